"""Start the editor, as `python -m examples.editor [FILE]` or `python examples/editor [FILE]`."""

import argparse
import runpy
import sys
from pathlib import Path


def main() -> int:
    parser = argparse.ArgumentParser(prog="editor", description="A drawing editor with undo.")
    parser.add_argument("file", nargs="?", type=Path, help="a drawing to open")
    arguments = parser.parse_args()
    try:
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        sys.exit(f"The editor needs Qt (pip install pyside6-essentials), which fails: {error}")
    from .window import Window

    application = QApplication.instance() or QApplication()
    window = Window()
    window.show()
    if arguments.file is not None:
        window.open_file(arguments.file)
    return application.exec()


if __name__ == "__main__":
    if __spec__ is not None and __spec__.parent:
        sys.exit(main())
    # A folder that is run by its path is no package, so run it again as one.
    sys.path[0] = str(Path(__file__).resolve().parent.parent)
    runpy.run_module("editor", run_name="__main__")
