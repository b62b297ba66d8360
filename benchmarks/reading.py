"""From a CSV file to the height: fuzzylin's reader against pandas, in one run.

python benchmarks/reading.py [--rows 100000]
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import fuzzylin as fl

UNKNOWNS = [f"x{column + 1}" for column in range(10)]
RHS = ["low", "peak", "high"]
MOST_RATIO = 5


def write_table(path: Path, rows: int, digits: int | None, named: bool) -> None:
    random = np.random.default_rng(0)
    A = random.normal(size=(rows, len(UNKNOWNS)))
    peaks = A @ random.normal(size=len(UNKNOWNS)) + random.uniform(-0.5, 0.5, rows)
    table = pd.DataFrame(np.column_stack([A, peaks - 1, peaks, peaks + 1]), columns=UNKNOWNS + RHS)
    table = table if digits is None else table.round(digits)
    if named:
        table.insert(0, "name", [f"meter {row}" for row in range(rows)])
    table.to_csv(path, index=False)


def with_pandas(path: Path) -> float:
    table = pd.read_csv(path)
    return float(fl.solve(table[UNKNOWNS].to_numpy(), table[RHS].to_numpy()).height)


def with_fuzzylin(path: Path) -> float:
    return float(fl.solve(fl.read(path)).height)


def seconds(work: Callable[[Path], object], path: Path) -> float:
    """The best of three runs, in processor time, which other programs disturb least."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work(path)
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    rows = parser.parse_args().rows
    print(f"{'table':<34}{'read':>8}{'× pandas':>10}{'to height':>11}{'× pandas':>10}")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for count, digits, named in (
            (rows // 10, None, False),
            (rows, None, False),
            (rows, 4, False),
            (rows, 4, True),
        ):
            write_table(path, count, digits, named)
            np.testing.assert_allclose(with_fuzzylin(path), with_pandas(path), atol=1e-7)
            read, whole = seconds(fl.read, path), seconds(with_fuzzylin, path)
            ratios.append(whole / seconds(with_pandas, path))
            title = f"{count:,} rows, {digits or 'all'} decimals{', names' * named}"
            reading = f"{read:>7.3f}s{read / seconds(pd.read_csv, path):>10.1f}"
            print(f"{title:<34}{reading}{whole:>10.3f}s{ratios[-1]:>10.1f}")
    if max(ratios) > MOST_RATIO:
        raise SystemExit(f"Expected at most {MOST_RATIO}× the time with pandas, got {max(ratios):.1f}×.")


if __name__ == "__main__":
    main()
