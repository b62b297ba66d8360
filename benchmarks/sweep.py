"""Times a sweep beside one warm HiGHS model and a loop over `with_rhs`, and runs a year of minute readings.

    python benchmarks/sweep.py [ratios] [sizes] [year] [long] [--rows N]

`ratios` compares the sweep with its baselines, and `sizes` gives the cost of a row as the plant grows. `year`
runs the command from file to file on a tenth of a year and on a whole one, each as a process of its own, and
`long` does so for the long form. It exits with 1 if a year takes over 500 MB, or ten times the rows take over
twelve times as long.

The plant is examples/concentrator.csv, with a meter on each of its 30 streams. One meter drifts in the last
quarter of the log, and one cell in a thousand is empty.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import highspy
import numpy as np
import polars as pl
from measuring import command_usage
from scipy import sparse

import fuzzylin as fl

PLANT = Path(__file__).parents[1] / "examples/concentrator.csv"
DRIFTING = "rougher_tails"
ROWS, LOOPED, SIZED_ROWS = 20_000, 100, 300
MOST_MEGABYTES, MOST_GROWTH = 500, 12


def readings(system, rng, times):
    """The rows of the meters, and their readings at times from 0 to 1."""
    true = system.A @ fl.solve(system.without(DRIFTING)).best
    meters, tolerances = np.flatnonzero(system.b.spreads[0]), system.b.spreads[0]
    values = true + tolerances * rng.uniform(-0.7, 0.7, (len(times), len(true)))
    values[:, system.equations.index(DRIFTING)] += 200 * (times - 0.75).clip(0)
    return meters, values[:, meters]


def warm_heights(system, bs):
    """One model with the level as a last column, whose limits change from row to row."""
    A, (count, width), spreads = system.A, system.shape, system.b.spreads[0][:, None]
    lifted, model, never = (
        sparse.csr_array(np.block([[A, -spreads], [A, spreads]])),
        highspy.Highs(),
        np.full(count, np.inf),
    )
    model.silent()
    model.addVars(width + 1, np.zeros(width + 1), np.append(np.full(width, np.inf), 1))
    model.addRows(
        2 * count,
        np.zeros(2 * count),
        np.zeros(2 * count),
        lifted.nnz,
        lifted.indptr[:-1],
        lifted.indices,
        lifted.data,
    )
    model.changeColCost(width, -1)
    heights, every = [], np.arange(2 * count)
    for b in bs:
        model.changeRowsBounds(2 * count, every, np.append(b[:, 0], -never), np.append(never, b[:, 2]))
        model.run()
        is_solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
        heights.append(-model.getObjectiveValue() if is_solved else 0)
    return np.array(heights)


def per_row(work, bs):
    start = time.process_time()
    found = work(bs)
    return (time.process_time() - start) / len(bs), found


def ratios(system, rng):
    X, (meters, values) = fl.solve(system), readings(system, rng, np.linspace(0, 1, ROWS))
    bs = np.zeros((ROWS, system.shape[0], 3))
    bs[:, meters] = values[..., None] + np.outer(system.b.spreads[0, meters], [-1, 0, 1])
    some = bs[: LOOPED * 20]
    X.sweep(some).heights.sum()
    rows = {
        "heights, against warm HiGHS": (
            lambda bs: warm_heights(system, bs),
            bs,
            lambda bs: X.sweep(bs).heights,
            bs,
        ),
        "best points, against with_rhs": (
            lambda bs: [X.with_rhs(b).best for b in bs],
            bs[:LOOPED],
            lambda bs: X.sweep(bs).best,
            some,
        ),
        "ranges, against with_rhs": (
            lambda bs: [X.with_rhs(b).ranges([0]) for b in bs],
            bs[:LOOPED],
            lambda bs: X.sweep(bs).ranges([0]),
            some,
        ),
    }
    for title, (peer, theirs, ours, own) in rows.items():
        (slow, expected), (fast, found) = per_row(peer, theirs), per_row(ours, own)
        np.testing.assert_allclose(found[: len(expected)], expected, 1e-6, 1e-6)
        print(f"{title}: {slow / fast:.0f}x ({1e6 * fast:.0f} µs a row)")


def chain_of_splitters(streams):
    """Each node passes on what it gets, less a side stream. Every stream has a meter of ±5%."""
    nodes = streams // 2
    flows = np.append(np.arange(nodes + 1.0, 0, -1), np.ones(nodes))
    balances = np.hstack([np.eye(nodes, nodes + 1) - np.eye(nodes, nodes + 1, 1), -np.eye(nodes)])
    return np.vstack([balances, np.eye(len(flows))]), np.append(np.zeros(nodes), flows)


def sizes(rng):
    for streams in (30, 60, 120, 150, 180, 210, 300):
        A, true = chain_of_splitters(streams)
        peaks = true * (1 + 0.04 * rng.uniform(-1, 1, (SIZED_ROWS, len(true))))
        bs = peaks[..., None] + np.outer(0.05 * true, [-1, 0, 1])
        X = fl.solve(A, bs[0], bounds=(0, None))
        seconds = per_row(lambda bs, X=X: X.sweep(bs).best, bs)[0]
        print(f"{A.shape[1]} streams: {1e3 * seconds:.1f} ms a row, with its best point")


def with_every_meter(system):
    """The plant's stream table, in which each unmeasured stream has a meter of ±2% too."""
    table, true = pl.read_csv(PLANT, infer_schema=False), fl.solve(system.without(DRIFTING)).best
    value, tolerance = (
        next(name for name in table.columns if word in name.lower()) for word in ("value", "toler")
    )
    return table.with_columns(
        table[value].fill_null(pl.Series(true).cast(str)), table[tolerance].fill_null("2%")
    )


def write_log(path, system, rng, count, is_long):
    with path.open("wb") as stream:
        for minutes in np.array_split(np.arange(count), count // 5000 + 1):
            meters, values = readings(system, rng, minutes / count)
            values[rng.random(values.shape) < 0.001] = np.nan
            stamps = (np.datetime64("2025-01-01T00:00") + minutes).astype(str)
            names = [system.equations[row] for row in meters]
            if is_long:
                columns = {
                    "time": stamps.repeat(len(names)),
                    "tag": names * len(stamps),
                    "value": values.ravel().round(3),
                }
            else:
                columns = {"time": stamps} | dict(zip(names, values.round(3).T, strict=True))
            pl.DataFrame(columns, nan_to_null=True).write_csv(stream, include_header=not minutes[0])


def year(system, rng, count, is_long):
    """Whether the time and the memory stay within their limits."""
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        plant, log, out = (Path(folder, name) for name in ("plant.csv", "log.csv", "out.csv"))
        with_every_meter(system).write_csv(plant)
        for rows in (count // 10, count):
            write_log(log, fl.read(plant), rng, rows, is_long)
            taken, megabytes = command_usage(["-m", "fuzzylin", "solve", plant, "--readings", log, "-o", out])
            seconds.append(taken)
            print(f"{rows:,} {'long' if is_long else 'wide'} rows: {taken:.1f} s, {megabytes:.0f} MB")
    print(f"Ten times the rows take {seconds[1] / seconds[0]:.1f} times as long.")
    return megabytes < MOST_MEGABYTES and seconds[1] < MOST_GROWTH * seconds[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", default=["year", "long", "ratios", "sizes"])
    parser.add_argument("--rows", type=int, default=525_600)
    arguments, system, rng = parser.parse_args(), fl.read(PLANT), np.random.default_rng(0)
    held = [
        year(system, rng, arguments.rows, job == "long") for job in ("year", "long") if job in arguments.jobs
    ]
    if "ratios" in arguments.jobs:
        ratios(system, rng)
    if "sizes" in arguments.jobs:
        sizes(rng)
    return not all(held)


if __name__ == "__main__":
    sys.exit(main())
