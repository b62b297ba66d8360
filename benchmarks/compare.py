"""Time fuzzylin against its peers, check that the answers agree, and measure growth and memory.

    python benchmarks/compare.py [ROW ...]

It prints Markdown tables. A row may be a pattern, such as 'growth-*'. Rows are skipped if they need a
package that is not installed: pip install cobra intvalpy pandas pycddlib
The row `netlib` needs the variable NETLIB to name a folder of feasible .mps files.
On a busy machine, set BENCHMARK_CPU_TIME=1 and OPENBLAS_NUM_THREADS=1 to count CPU time instead of wall time.
The exit code is 1 if a row fails or disagrees.
"""

import argparse
import importlib.metadata
import importlib.util
import itertools
import os
import platform
import sys
import tempfile
import textwrap
import traceback
from fnmatch import fnmatchcase
from pathlib import Path

from catalogue import catalogue
from measuring import CAN_MEASURE_MEMORY
from rows import CommandGrowth, Growth, Memory

PACKAGES = [
    "fuzzylin",
    "numpy",
    "scipy",
    "highspy",
    "python-flint",
    "pycddlib",
    "intvalpy",
    "cobra",
    "pandas",
]


def chosen(rows):
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=textwrap.fill("rows: " + ", ".join(rows), break_on_hyphens=False),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("patterns", nargs="*", metavar="ROW", default=["*"], help="all, by default")
    patterns = parser.parse_args().patterns
    for pattern in patterns:
        if not any(fnmatchcase(name, pattern) for name in rows):
            parser.error(f"expected a row that --help lists, got {pattern!r}")
    return {name: row for name, row in rows.items() if any(fnmatchcase(name, p) for p in patterns)}


def setting():
    installed = {
        found.name.lower().replace("_", "-"): found.version for found in importlib.metadata.distributions()
    }
    versions = ", ".join(f"{name} {installed[name]}" for name in PACKAGES if name in installed)
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    threads = os.environ.get("OPENBLAS_NUM_THREADS", "unset")
    return f"{machine}, OPENBLAS_NUM_THREADS {threads}. Python {platform.python_version()}, {versions}."


def obstacle(row):
    """Why a row cannot run here, if it cannot."""
    if row.needs and not importlib.util.find_spec(row.needs):
        return f"the module {row.needs} is not installed"
    if isinstance(row, CommandGrowth | Growth | Memory) and not CAN_MEASURE_MEMORY:
        return "measuring memory needs Linux"
    return None


def print_cells(cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def print_tables(rows):
    """Run the rows, and return the names of those that do not hold."""
    failed = []
    for kind, names in itertools.groupby(rows, lambda name: type(rows[name])):
        print(f"\n{kind.TITLE}\n")
        print_cells(["Row", "Job", *kind.HEADINGS])
        print("|---" * (2 + len(kind.HEADINGS)) + "|")
        for name in names:
            try:
                cells, holds = rows[name].run()
            except Exception:  # the other rows are still worth having
                traceback.print_exc()
                cells, holds = ["FAILED"] + [""] * (len(kind.HEADINGS) - 1), False
            print_cells([f"`{name}`", rows[name].job, *cells])
            failed += [name] * (not holds)
    return failed


def main():
    with tempfile.TemporaryDirectory() as folder:
        rows = chosen(catalogue(Path(folder)))
        skipped = {name: reason for name, row in rows.items() if (reason := obstacle(row))}
        print(setting())
        failed = print_tables({name: row for name, row in rows.items() if name not in skipped})
    for reason in dict.fromkeys(skipped.values()):
        print(f"\nSkipped, as {reason}: {', '.join(name for name in skipped if skipped[name] == reason)}.")
    if failed:
        print(f"\nFailed or disagreed: {', '.join(failed)}.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
