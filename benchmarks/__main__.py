"""Run the benchmarks, and print them as Markdown tables."""

import argparse
import importlib
from pathlib import Path

import persist
from benchmarks.harness import Row

SCALES = {
    "s": [(1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")],
    "B": [(1e6, "MB"), (1e3, "kB"), (1, "B")],
}


def amount(value: float, unit: str) -> str:
    scales = SCALES.get(unit, [(1, unit)])
    scale, name = next((pair for pair in scales if value >= pair[0]), scales[-1])
    return f"{significant(value / scale)} {name}"


def significant(value: float) -> str:
    return f"{float(f'{value:.3g}'):.9f}".rstrip("0").rstrip(".")


def table_line(row: Row) -> str:
    target = "" if row.target is None else f"{row.target:g}x" + " **missed**" * row.missed
    amounts = [amount(row.ours, row.unit), amount(row.theirs, row.unit)]
    cells = [row.work, f"{row.size:,}", row.peer, *amounts, f"{significant(row.ratio)}x", target]
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def main() -> None:
    known = sorted(p.stem.removeprefix("bench_") for p in Path(__file__).parent.glob("bench_*.py"))
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(known)}; all by default")
    names = parser.parse_args().names or known
    if unknown := set(names) - set(known):
        parser.error(f"no benchmark is called {', '.join(sorted(unknown))}")
    if not persist.COMPILED:
        print("This build is interpreted. The targets are for the compiled one.")
    for name in names:
        module = importlib.import_module(f"benchmarks.bench_{name}")
        print(f"\n### {name.replace('_', ' ').capitalize()}\n\n{module.__doc__}\n")
        print("| Work | Size | Peer | Ours | Peer's | Ratio | Target |")
        print("|---|--:|---|--:|--:|--:|---|")
        for row in module.rows():
            print(table_line(row), flush=True)


if __name__ == "__main__":
    main()
