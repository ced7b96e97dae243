"""Version 1 of the editor's classes. `python -m examples.editor.version1 FILE` writes its file.

Version 2 does not import this module: `migration.py` needs only the names of the old fields.
"""

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path

from persist import Store, Vector, focus


@dataclass(frozen=True)
class Circle:
    x: int  # of the centre
    y: int
    radius: int
    color: str  # "red", "yellow", "green" or "blue"


@dataclass(frozen=True)
class Box:
    x: int  # of the top left corner
    y: int
    width: int
    height: int
    color: str


@dataclass(frozen=True)
class Picture:
    items: Vector[Circle | Box]


TYPES = (Picture, Circle, Box)
SCHEMA = 1


def write_sample(path: Path) -> None:
    """Write a new file whose history has a branch, and a step that waits to be redone."""
    with Store(Picture(Vector())) as store:

        def draw(label: str, item: Circle | Box) -> None:
            store.update(lambda picture: Picture(picture.items.append(item)), label)

        draw("Draw box", Box(40, 300, 520, 90, "green"))
        draw("Draw circle", Circle(460, 110, 50, "yellow"))
        store.commit(focus(store.state, lambda p: p.items[1].color).set("red"), "Fill circle")
        store.undo()
        draw("Draw box", Box(120, 190, 150, 110, "blue"))
        store.commit(focus(store.state, lambda p: p.items[2].x).set(200), "Move box")
        store.undo()
        store.save_as(path, TYPES, schema=SCHEMA)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write a drawing as version 1 did.")
    parser.add_argument("file", type=Path, help="a file that does not exist yet")
    path = parser.parse_args().file
    try:
        write_sample(path)
    except OSError as error:
        sys.exit("That file exists already." if path.exists() else str(error))
