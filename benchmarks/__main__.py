"""Run the benchmarks, and print them as Markdown tables."""

import argparse
import sys
import traceback
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import persist
from benchmarks.tables import put_section, run_benchmark

NAMES = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(NAMES)}; all by default")
    parser.add_argument("--write", type=Path, metavar="PAGE", help="renew the tables in this page")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"no benchmark is called {', '.join(sorted(unknown))}")
    page: Path | None = arguments.write
    if not persist.COMPILED:
        print("This build is interpreted. The targets and the page are for the compiled one.")
        page = None
    failed = []
    for name in arguments.names or NAMES:
        # A new process for each, so that none inherits the scattered heap of the last.
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            try:
                section = process.submit(run_benchmark, name).result()
            except Exception:
                traceback.print_exc()
                failed.append(name)
                continue
        if page:
            put_section(page, section, NAMES)
    if failed:
        sys.exit(f"These benchmarks failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
