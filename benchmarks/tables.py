"""Write rows as Markdown tables, and keep the look-up page that holds them all."""

import importlib
import os
import platform
import re
from pathlib import Path

from benchmarks.harness import Row

SCALES = {
    "s": [(1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")],
    "B": [(1e6, "MB"), (1e3, "kB"), (1, "B")],
}
HEADER = "| Work | Size | Peer | Ours | Peer's | Ratio | Target |\n|---|--:|---|--:|--:|--:|---|"
INTRODUCTION = """\
# All benchmarks

`make bench` writes this page, and `make bench ONLY="map vector"` renews the tables that it names.
[Performance](../performance.md) explains the method and sums up the results.

The ratio is our cost divided by the peer's, so less than 1x is a win. A target is the highest
ratio that we aim for.
"""


def run_benchmark(name: str) -> str:
    """Print a benchmark's section as its rows are measured, and return it."""
    module = importlib.import_module(f"benchmarks.bench_{name}")
    lines = [heading(name, module.__doc__ or ""), "", HEADER]
    print("", *lines, sep="\n", flush=True)
    for row in module.rows():
        lines.append(table_line(row))
        print(lines[-1], flush=True)
    return "\n".join(lines)


def heading(name: str, description: str) -> str:
    machine = f"{os.cpu_count()} cores of {processor()}, {platform.system()}"
    python = f"{platform.python_implementation()} {platform.python_version()}"
    return f"## {title(name)}\n\n{description.strip()}\n\n*Run on {machine}, {python}.*"


def title(name: str) -> str:
    return name.replace("_", " ").capitalize()


def processor() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", details.read_text()) if details.exists() else None
    return model[1] if model else platform.processor() or platform.machine()


def table_line(row: Row) -> str:
    target = "" if row.target is None else f"{row.target:g}x" + " **missed**" * row.missed
    amounts = [amount(row.ours, row.unit), amount(row.theirs, row.unit)]
    cells = [row.work, f"{row.size:,}", row.peer, *amounts, f"{significant(row.ratio)}x", target]
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def amount(value: float, unit: str) -> str:
    scales = SCALES.get(unit, [(1, unit)])
    scale, name = next((pair for pair in scales if value >= pair[0]), scales[-1])
    return f"{significant(value / scale)} {name}"


def significant(value: float) -> str:
    return f"{float(f'{value:.3g}'):.9f}".rstrip("0").rstrip(".")


def put_section(page: Path, section: str, names: list[str]) -> None:
    """Put one benchmark's section in the place of its last. The page keeps those of `names`."""
    old = re.split(r"(?m)^(?=## )", page.read_text("utf-8"))[1:] if page.exists() else []
    sections = {text.partition("\n")[0]: text.strip() + "\n" for text in [*old, section]}
    kept = [sections[key] for name in names if (key := f"## {title(name)}") in sections]
    page.write_text("\n".join([INTRODUCTION, *kept]), "utf-8")
