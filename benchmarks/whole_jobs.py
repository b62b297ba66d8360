"""Jobs that run from a user's data or file to the answer: their inputs, our answers and the peers'."""

import subprocess
import sys
from pathlib import Path

import highspy
import numpy as np
import polars as pl
import structures
from agreement import same_values
from problems import Triangular
from scipy import sparse

import fuzzylin as fl

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from assayed_plants import random_plant

FIT_SPREAD = 0.1

# What a user writes without fuzzylin: weighted least squares for every row, with no ranges and no suspects.
LEAST_SQUARES_SCRIPT = """
import sys, numpy, pandas
readings, balances = pandas.read_csv(sys.argv[1], index_col=0), numpy.load(sys.argv[2])
gains = balances * readings.mean().to_numpy() ** 2
imbalances = readings.to_numpy() @ balances.T
(readings - numpy.linalg.solve(gains @ balances.T, imbalances.T).T @ gains).to_csv(sys.argv[3])
"""


def fit_data(points):
    """200 noisy values of a sine, and the new points at which a cubic's band is wanted."""
    random = np.random.default_rng(0)
    t = random.uniform(0, 2, 200)
    return t, np.sin(t) + random.uniform(-0.08, 0.08, len(t)), np.sort(random.uniform(0, 2, points))


def band(t, y, new):
    curve = fl.fit("y = a + b*t + c*t^2 + d*t^3", {"t": t, "y": y}, spread=FIT_SPREAD)
    return np.array([number.support for number in curve.predict({"t": new})])


def highs_band(t, y, new):
    """The new points are in order, and one end goes first, so the basis stays warm."""
    A, model, ends = sparse.csr_array(np.vander(t, 4)), highspy.Highs(), []
    model.silent()
    model.addVars(4, np.full(4, -np.inf), np.full(4, np.inf))
    model.addRows(len(t), y - FIT_SPREAD, y + FIT_SPREAD, A.nnz, A.indptr[:-1], A.indices, A.data)
    for sign in (1, -1):
        for row in np.vander(new, 4):
            model.changeColsCost(4, np.arange(4), sign * row)
            model.run()
            ends.append(sign * model.getObjectiveValue())
    return np.reshape(ends, (2, -1)).T


def assayed_plant(folder, nodes):
    """The file of a plant with assays, and the same plant in memory for the peer."""
    plant, path = random_plant(11, nodes=nodes, gross_errors=0), folder / f"assays{nodes}.csv"
    path.write_text(plant.table())
    return path, plant


def height_of_file(path, _):
    return fl.solve(fl.read(path)).height


def height_by_bisection(_, plant):
    return plant.height(23)


class PlantFiles:
    """A stream table with a meter of ±5% on every stream and, with `rows`, a log of that many minutes.

    In the last fifth of the log, the first meter reads 30% high.
    """

    def __init__(self, folder, nodes, rows=0):
        random, stem = np.random.default_rng(0), folder / f"plant{nodes}-{rows}"
        self.table, self.log, self.results, self.matrix = (
            stem.with_suffix(suffix) for suffix in (".csv", ".log.csv", ".out.csv", ".npy")
        )
        self.A, true = structures.plant(random, nodes, 1)
        count = self.A.shape[1]
        balances, self.flows, names = (
            self.A[:-count].toarray(),
            true[-count:],
            [f"s{j}" for j in range(count)],
        )
        starts, ends = (
            [f"node {np.argmax(at)}" if at.any() else None for at in sign == balances.T] for sign in (-1, 1)
        )
        columns = {"stream": names, "from": starts, "to": ends, "value": self.flows, "tolerance": "5%"}
        pl.DataFrame(columns).write_csv(self.table)
        np.save(self.matrix, balances)
        self.readings = self.flows * random.uniform(0.96, 1.04, (rows, count))
        self.readings[rows * 4 // 5 :, 0] *= 1.3
        self.readings = self.readings.round(3)
        minutes = (np.datetime64("2025-01-01T00:00") + np.arange(rows)).astype(str)
        pl.DataFrame({"time": minutes} | dict(zip(names, self.readings.T, strict=True))).write_csv(self.log)

    @property
    def command(self):
        """The arguments to Python that reconcile the log, or the table if there is none."""
        of_log = ["--readings", self.log, "-o", self.results] if len(self.readings) else []
        return ["-m", "fuzzylin", "solve", self.table, *of_log]

    def height_at(self, row):
        """The height of one row of the log, by HiGHS."""
        b = np.zeros((self.A.shape[0], 3))
        b[-len(self.flows) :] = self.readings[row, :, None] + np.outer(self.flows, [-0.05, 0, 0.05])
        return structures.highs_height(Triangular(self.A, b, (0, np.inf)))


def _python(*arguments):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, check=True).stdout


def by_command(files):
    return files, _python(*files.command)


def by_least_squares_script(files):
    return _python("-c", LEAST_SQUARES_SCRIPT, files.log, files.matrix, files.results.with_suffix(".peer"))


def only_imports(_):
    return _python("-c", "import numpy, scipy.sparse, highspy")


def has_heights_of_highs(ours, _):
    """The peer gives no heights, so twenty of ours are compared with HiGHS's."""
    files, _ = ours
    rows = np.linspace(0, len(files.readings) - 1, 20).astype(int)
    heights = pl.read_csv(files.results, columns=["height"], infer_schema_length=None)["height"].to_numpy()
    return same_values(heights[rows], [files.height_at(row) for row in rows], 1e-4)


def says_that_readings_agree(ours, _):
    """The table holds the true flows, so its height is 1."""
    return same_values(float(ours[1].startswith(b"The readings agree: the height is 1,")), 1.0)
