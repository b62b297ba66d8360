"""Made-up plants with assays, and their solution by plain bisection over one linear program a level.

The reference shares no code with fuzzylin. It writes the balances out itself, and counts every unknown in
units of its true value.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

OUTSIDE = -1
COMPONENTS = {"Cu %": (0.01, 60, 0.01), "Au g/t": (0.1, 100, 1), "Zn %": (0.1, 30, 0.01)}
"""For each header: the least and the greatest grade, and the flow of metal per unit of flow and of grade."""


@dataclass
class Plant:
    """Row 0 of the arrays is about the flows, and each later row about one component. NaN is no reading."""

    streams: list
    headers: list
    true: np.ndarray
    readings: np.ndarray
    tolerances: np.ndarray

    @property
    def names(self):
        suffixes = ["", *(f".{header.split()[0]}" for header in self.headers)]
        return [f"s{stream}{suffix}" for suffix in suffixes for stream in range(len(self.streams))]

    def table(self):
        """The stream table, as the text of a CSV file."""
        header = ["stream", "from", "to", "value", "tolerance"]
        for name in self.headers:
            header += [name, f"{name.split()[0]} tolerance"]
        lines = [header]
        for at, ends in enumerate(self.streams):
            cells = [f"s{at}", *("" if node == OUTSIDE else f"node {node}" for node in ends)]
            for reading, tolerance in zip(self.readings[:, at].tolist(), self.tolerances[:, at], strict=True):
                cells += ["", ""] if np.isnan(reading) else [repr(reading), f"{100 * tolerance:.0f}%"]
            lines.append(cells)
        return "\n".join(map(",".join, lines))

    def program(self, level):
        """The arguments of linprog for the cut at a level."""
        count, parts = len(self.streams), len(self.true)
        nodes = sorted({node for ends in self.streams for node in ends} - {OUTSIDE})
        starts, ends = np.array(self.streams).T
        incidence = (ends == np.c_[nodes]) * 1.0 - (starts == np.c_[nodes])
        balances = [incidence * true / (abs(incidence) @ true)[:, None] for true in self.true]
        give = self.tolerances * (1 - level)
        low, high = self.readings * (1 - give), self.readings * (1 + give)
        bounds = np.tile([0, np.inf], (parts * count, 1))
        metered = np.flatnonzero(~np.isnan(low[0]))
        bounds[metered] = (np.stack([low[0], high[0]]) / self.true[0]).T[metered]
        unit, sides = sparse.eye_array(parts * count, format="csr"), []
        for part, header in enumerate(self.headers, 1):
            grades = self.true[part] / self.true[0] / COMPONENTS[header][2]
            limits = [(-1, low[part]), (1, high[part])] + [(1, np.full(count, 100.0))] * header.endswith("%")
            for sign, limit in limits:
                read = np.flatnonzero(~np.isnan(limit))
                flows = unit[read].multiply((limit / grades)[read, None])
                sides.append(sign * (unit[part * count + read] - flows))
        upper, equal = sparse.vstack(sides), sparse.block_diag([sparse.coo_array(own) for own in balances])
        return {
            "A_ub": upper,
            "b_ub": np.zeros(upper.shape[0]),
            "A_eq": equal,
            "b_eq": np.zeros(equal.shape[0]),
            "bounds": bounds,
        }

    def has_point(self, level):
        return _solved(np.zeros(self.true.size), self.program(level)).status == 0

    def height(self, halvings=24):
        """None if even the support is empty."""
        if not self.has_point(0):
            return None
        level = 0.0
        for step in 0.5 ** np.arange(1, halvings + 1):
            level += step * self.has_point(level + step)
        return level

    def range_of(self, unknown, level):
        """The range of an unknown, given by its place in `names`."""
        costs = np.eye(1, self.true.size, unknown)[0] * self.true.flat[unknown]
        return _both_ends(costs, self.program(level))

    def ratio_range(self, numerator, denominator, level):
        """The range of the ratio of two unknowns, by Charnes and Cooper's change of variables."""
        cut, size = self.program(level), self.true.size
        unit, (low, high) = sparse.eye_array(size, format="csr"), cut["bounds"].T
        closed = np.flatnonzero(high < np.inf)
        upper = sparse.bmat(
            [
                [cut["A_ub"], None],
                [-unit, sparse.csr_array(low[:, None])],
                [unit[closed], sparse.csr_array(-high[closed, None])],
            ]
        )
        equal = sparse.vstack([cut["A_eq"], unit[[denominator]]], format="csr")
        equal.resize(equal.shape[0], size + 1)
        lifted = {
            "A_ub": upper,
            "b_ub": np.zeros(upper.shape[0]),
            "A_eq": equal,
            "b_eq": np.eye(1, equal.shape[0], equal.shape[0] - 1)[0],
        }
        costs = np.eye(1, size + 1, numerator)[0] * self.true.flat[numerator] / self.true.flat[denominator]
        return _both_ends(costs, lifted)


def _solved(costs, program, verdicts=(0, 2)):
    """The answer of linprog. With tight tolerances its simplex method may stall, so others are tried too."""
    options = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10, "maxiter": 20_000}
    for method, presolve in (("highs-ds", True), ("highs-ds", False), ("highs-ipm", True)):
        found = linprog(
            costs, method=method, options=options | {"presolve": presolve, "time_limit": 30}, **program
        )
        if found.status in verdicts:
            break
    return found


def _both_ends(costs, program):
    """The least and the greatest value. NaN stands for a program that HiGHS did not solve."""
    scale, ends = abs(costs).max(), []
    for sign in (1, -1):
        found = _solved(sign * costs / scale, program, (0, 3))
        if found.status not in (0, 3) and _has_ray(sign * costs / scale, program):
            found.status = 3
        ends.append({0: sign * scale * (found.fun or 0), 3: -sign * np.inf}.get(found.status, np.nan))
    return ends


def _has_ray(costs, program):
    """Whether some direction that the program allows lowers the costs. Its rows are homogeneous."""
    bounds = program.get("bounds")
    if bounds is None:
        return False
    directions = np.column_stack([np.zeros(len(bounds)), bounds[:, 1] == np.inf])
    return linprog(costs, **program | {"bounds": directions}).fun < -1e-9


def random_plant(seed, most_nodes=200, nodes=None, gross_errors=0.15):
    """A plant with recycles, missing meters and assays, and sometimes one gross error.

    Material follows paths from outside to outside, and loops, each with a size and with grades of its own.
    """
    rng = np.random.default_rng(seed)
    nodes = nodes or int(np.exp(rng.uniform(np.log(2), np.log(most_nodes + 1))))
    headers = list(COMPONENTS)[: rng.integers(1, 4)]
    routes = [
        [OUTSIDE, *rng.choice(nodes, min(nodes, rng.integers(1, 5)), replace=False), OUTSIDE]
        for _ in range(nodes + 1)
    ]
    for _ in range(1 + nodes // 8):
        loop = rng.choice(nodes, min(nodes, rng.integers(2, 5)), replace=False).tolist()
        routes.append([*loop, loop[0]])
    carried = {}
    for route in routes:
        grades = [
            unit * np.exp(rng.uniform(np.log(low), np.log(high)))
            for low, high, unit in map(COMPONENTS.get, headers)
        ]
        amounts = 10 ** rng.uniform(0, 3) * np.array([1, *grades])
        for ends in pairwise(map(int, route)):
            carried[ends] = carried.get(ends, 0) + amounts
    true = np.array(list(carried.values())).T
    units = np.array([COMPONENTS[header][2] for header in headers])
    values = np.vstack([true[0], true[1:] / true[0] / units[:, None]])
    tolerances = rng.choice([0.02, 0.05, 0.1], values.shape)
    readings = values * (1 + tolerances * rng.uniform(0.2, 1.1) * rng.uniform(-1, 1, values.shape))
    if rng.random() < gross_errors:
        readings.flat[rng.integers(readings.size)] *= rng.uniform(0.6, 1.4)
    chances = np.array([rng.uniform(0.2, 1), *rng.uniform(0.6, 1, len(headers))])
    is_missing = rng.random(values.shape) > chances[:, None]
    is_missing[:, 0] = False
    return Plant(list(carried), headers, true, np.where(is_missing, np.nan, readings), tolerances)


def faults(plant, X, rng):
    """How a solution differs from the reference: in its height, a range, a ratio or its best point.

    The best point of a large plant takes seconds, and so does the reference for a ratio. Those two are
    checked only up to a size.
    """
    found = []
    if X.is_empty:
        return ["the support has a point"] * plant.has_point(0)
    height = float(X.height)
    if not plant.has_point(max(height - 1e-5, 0)):
        found.append(f"no point just below the height {height}")
    if height < 1 - 1e-5 and plant.has_point(height + 1e-5):
        found.append(f"a point above the height {height}")
    if plant.true.size <= 60 and not X.membership(X.best) >= height - 1e-6:
        found.append(f"the best point has the membership {X.membership(X.best)}, for {height}")
    level, names, count = height * rng.uniform(0, 0.9), plant.names, len(plant.streams)
    unknown, stream = rng.integers(len(names)), rng.integers(count)
    pairs = [
        (
            names[unknown],
            X.ranges([level], variables=[names[unknown]])[0, 0],
            plant.range_of(unknown, level),
            plant.true.flat[unknown],
        )
    ]
    if plant.true.size <= 300 and X.marginal(names[stream]).cut(level)[1] > 1e-6 * plant.true[0, stream]:
        text = f"{names[count + stream]} / {names[stream]}"
        pairs.append(
            (
                text,
                X.marginal(text).cut(level),
                plant.ratio_range(count + stream, stream, level),
                plant.true[1, stream] / plant.true[0, stream],
            )
        )
    for name, got, expected, size in pairs:
        if not np.allclose(got, expected, rtol=1e-6, atol=1e-6 * size):
            found.append(f"{name} at level {level}: {got}, for {expected}")
    return found
