"""Every row by name: its problem, our answer, the peer's, and how the two are compared."""

import os
from functools import partial

import agreement
import answers
import numpy as np
import peers
import problems
import structures
import whole_jobs
from measuring import printed_number
from problems import readings
from routes import routes
from rows import CommandGrowth, Growth, Memory, Race

_NEEDS = {"conflict": "cobra"}
LEVEL = 0.25
LEVELS = np.linspace(0, 0.5, 11)  # readings have a height of at least 1/2


def catalogue(folder):
    """The rows, in the order of the tables. Those that need a file write it in `folder`."""
    races = (
        _structured() | _whole_jobs(folder) | _dense() | _exact() | _sparse() | _intervals() | _tables(folder)
    )
    return races | routes() | _growth(folder) | _command_growth(folder) | _memory()


def _users_jobs():
    """For each row: its job, its size, the input for a size, our answer, and the peer's name and answer."""

    def ranges(job, size, make):
        return (
            job,
            size,
            lambda n: (make(n), [0, 0.25, 0.5]),
            answers.ranges,
            "warm HiGHS",
            structures.highs_ranges,
        )

    def beside_height(job, size, make, ours):
        return job, size, lambda n: (make(n),), ours, "one HiGHS run", structures.highs_height

    return {
        "table": ranges("Ranges of a table of {:,} cells, from its margins", 168, structures.table),
        "mixing": ranges("Ranges of {:,} shares, from 8 tracers", 100, structures.mixing),
        "network": ranges("Ranges of a network of {:,} nodes", 120, structures.network),
        "periods": ranges("Ranges of a plant with stocks, over {:,} periods", 60, structures.periods),
        "best": (
            "The best point of a network of {:,} nodes",
            600,
            lambda n: (structures.network(n),),
            partial(structures.misses, answers.best),
            "warm HiGHS",
            partial(structures.misses, structures.highs_best),
        ),
        "conflict": beside_height(
            "The conflict in {:,} × iJO1366", 1, structures.starved_genome, answers.height_after_conflict
        ),
        "chain-marginal": beside_height(
            "A marginal of a bounded chain of {:,} fuzzy rows",
            10_000,
            structures.fuzzy_chain,
            answers.height_after_marginal,
        ),
        "chain-repair": beside_height(
            "The repair of a bounded chain of {:,} fuzzy rows",
            10_000,
            structures.fuzzy_chain,
            answers.height_after_repair,
        ),
        "sweep": (
            "Heights of {:,} sets of readings",
            20_000,
            structures.log,
            answers.swept_heights,
            "warm HiGHS",
            structures.highs_heights,
        ),
        "point": (
            "Membership of {:,} points, one by one",
            2000,
            problems.readings_and_points,
            answers.each_membership,
            "NumPy",
            peers.numpy_each_membership,
        ),
        "outliers": (
            "Height without 3 of {:,} readings",
            200,
            lambda n: (structures.with_outliers(n), 3),
            answers.relaxed_height,
            "HiGHS MIP",
            structures.mixed_integer_height,
        ),
    }


def _structured():
    rows, close = {}, partial(agreement.same_values, tolerance=1e-5)
    for name, (job, size, make, ours, peer, theirs) in _users_jobs().items():
        # The stages of the peer for `best` each give up 1e-9 of a level, which later stages magnify.
        check = partial(agreement.same_values, tolerance=1e-3) if name == "best" else close
        rows[name] = Race(job.format(size), peer, partial(make, size), ours, theirs, check, _NEEDS.get(name))
    rows["tomography"] = Race(
        "Ranges of a tomogram, 450×225",
        "warm HiGHS",
        lambda: (structures.tomography(225), [0]),
        answers.ranges,
        structures.highs_ranges,
        close,
    )
    if "NETLIB" in os.environ:
        sides = answers.heights, lambda *systems: [*map(structures.highs_height, systems)], close
        rows["netlib"] = Race(
            "Heights of Netlib's programs, softened", "one HiGHS run", lambda: [*structures.netlib()], *sides
        )
    return rows


def _whole_jobs(folder):
    return {
        "predict": Race(
            "A cubic fit to 200 rows, and its band at 1,000 points",
            "warm HiGHS",
            partial(whole_jobs.fit_data, 1000),
            whole_jobs.band,
            whole_jobs.highs_band,
        ),
        "assays": Race(
            "The height of a plant of 100 nodes with assays, from its file",
            "linprog bisection",
            partial(whole_jobs.assayed_plant, folder, 100),
            whole_jobs.height_of_file,
            whole_jobs.height_by_bisection,
            partial(agreement.same_values, tolerance=1e-5),
        ),
        "log": Race(
            "A log of 50,000 rows, from file to file",
            "pandas and least squares",
            lambda: (whole_jobs.PlantFiles(folder, 10, 50_000),),
            whole_jobs.by_command,
            whole_jobs.by_least_squares_script,
            whole_jobs.has_heights_of_highs,
            needs="pandas",
        ),
        "start": Race(
            "The whole command on a plant of 10 nodes",
            "importing NumPy, SciPy and HiGHS",
            lambda: (whole_jobs.PlantFiles(folder, 10),),
            whole_jobs.by_command,
            whole_jobs.only_imports,
            whole_jobs.says_that_readings_agree,
        ),
    }


def _small_systems(count):
    return [readings(5, 2, seed) for seed in range(count)]


def _heights_and_vertices(*systems):
    return [answers.height_and_vertices(system, LEVEL) for system in systems]


def _dense():
    def ranges(job, shape, ours):
        sides = ours, peers.linprog_ranges
        return Race(job, "linprog at 11 levels", lambda: (readings(*shape), LEVELS), *sides)

    def height(job, make):
        return Race(job, "linprog", lambda: (make(),), answers.height, peers.linprog_height)

    def vertices(job, make):
        sides = answers.vertices, peers.qhull_vertices
        return Race(job, "linprog + Qhull", lambda: (make(), LEVEL), *sides, agreement.same_points)

    return {
        "membership": Race(
            "Membership of 1,000,000 points, 50×5",
            "NumPy",
            partial(problems.readings_and_points, 1_000_000),
            answers.membership,
            peers.numpy_membership,
        ),
        "height": height("Height, 100,000×10", partial(readings, 100_000, 10)),
        "height-wide": height("Height, 400×200", partial(readings, 400, 200)),
        "height-crisp": height("Height, 6×5 with crisp rows and bounds", problems.splitter),
        "vertices": vertices("Vertices of a cut, 100,000×3", partial(readings, 100_000, 3)),
        "vertices-many": vertices("Vertices of a cut, 30×8", partial(readings, 30, 8)),
        "ranges": ranges("Ranges at 11 levels, 2,000×10", (2000, 10), answers.ranges),
        "ranges-wide": ranges("Ranges at 11 levels, 200×20", (200, 20), answers.ranges),
        "marginals": ranges("All exact marginals, 2,000×10", (2000, 10), answers.marginal_cuts),
        "square": Race(
            "Ranges at 11 levels, 1,000×1,000",
            "NumPy, one inverse",
            lambda: (readings(1000, 1000), 2 * LEVELS),
            answers.ranges,
            peers.numpy_square_ranges,
        ),
        "matrix": Race(
            "Ranges of A X B = C, 200×200",
            "NumPy, two inverses",
            partial(problems.matrix_equation, 200),
            answers.matrix_ranges,
            peers.numpy_matrix_ranges,
        ),
        "small": Race(
            "Height and vertices of 200 systems, 5×2",
            "linprog + Qhull",
            partial(_small_systems, 200),
            _heights_and_vertices,
            lambda *systems: [(peers.linprog_height(s), peers.qhull_vertices(s, LEVEL)) for s in systems],
            agreement.same_heights_and_points,
        ),
        "first-answer": Race(
            "Start Python, import, and find a height, 3×2",
            "linprog",
            tuple,
            partial(printed_number, answers.FIRST_ANSWER),
            partial(printed_number, peers.FIRST_ANSWER),
        ),
    }


def _exact():
    def row(job, make):
        sides = answers.exact_vertices, peers.cddlib_vertices, agreement.same_fractions
        return Race(f"Exact vertices, {job}", "cddlib", lambda: (make(),), *sides, needs="cdd")

    return {
        "exact": row("300×3", partial(problems.whole_readings, 300, 3)),
        "exact-tiny": row("3×2", partial(problems.whole_readings, 3, 2)),
        "exact-cube": row("cube in 10 dimensions", partial(problems.cube, 10)),
        "exact-cross": row("cross-polytope in 6 dimensions", partial(problems.cross_polytope, 6)),
    }


def _genome():
    return problems.genome(), [0.5]


def _sparse():
    return {
        "chain": Race(
            "Height of a sparse chain, 20,000 unknowns",
            "linprog",
            lambda: (problems.chain(20_000),),
            answers.height,
            peers.linprog_height,
        ),
        "genome": Race(
            "Ranges of the 2,583 fluxes of iJO1366",
            "cobra",
            _genome,
            answers.ranges,
            lambda *_: [peers.cobra_ranges()],
            partial(agreement.same_values, tolerance=1e-4),
            needs="cobra",
        ),
        "workers": Race(
            "The ranges of iJO1366 with two workers",
            "fuzzylin, one worker",
            _genome,
            partial(answers.ranges, workers=2),
            answers.ranges,
            needs="cobra",
        ),
    }


def _intervals():
    def hull(job, system):
        sides = answers.hull, partial(peers.intvalpy_box, method="PPS"), partial(agreement.same_hull, system)
        return Race(f"Interval hull, {job}", "IntvalPy PPS", lambda: (system,), *sides, needs="intvalpy")

    def members(kind, reach):
        return Race(
            f"500 points in the {kind} set, 2×2",
            "IntvalPy",
            lambda: (
                problems.barth_nuding(),
                np.random.default_rng(0).uniform(-reach, reach, (500, 2)),
                kind,
            ),
            answers.members,
            peers.intvalpy_members,
            needs="intvalpy",
        )

    return {
        "hull-barth": hull("Barth and Nuding, 2×2", problems.barth_nuding()),
        "hull-hansen": hull("Hansen, 2×2", problems.hansen()),
        "hull-neumaier": hull("Neumaier, 4×4", problems.neumaier(4)),
        "hull-shary": hull("Shary, 7×7", problems.shary(7)),
        "hull-around": hull("strong diagonal, around 0, 6×6", problems.dominant(6)),
        "hull-away": hull("strong diagonal, away from 0, 10×10", problems.dominant(10, 3)),
        "united": members("united", 4),
        "tolerable": members("tolerable", 0.6),
    }


def _tables(folder):
    def row(style, **options):
        return Race(
            f"Height from a CSV file, 100,000×10, {style}",
            "pandas, then fuzzylin",
            lambda: (problems.readings_table(folder / "table.csv", 100_000, **options),),
            answers.table_height,
            lambda path: answers.height(peers.pandas_table(path)),
            needs="pandas",
        )

    return {"csv": row("17 digits"), "csv-named": row("4 decimals, named rows", decimals=4, named=True)}


def _growth(folder):
    def table(size):
        return (problems.readings_table(folder / f"{size}.csv", size),)

    rows = {
        "height": ("Height, by rows of 10", 100_000, lambda m: (readings(m, 10),), answers.height),
        "vertices": ("Vertices, by rows of 3", 100_000, lambda m: (readings(m, 3), LEVEL), answers.vertices),
        "ranges": ("Ranges, by rows of 10", 20_000, lambda m: (readings(m, 10), LEVELS), answers.ranges),
        "ranges-wide": ("Ranges, by rows of 20", 200, lambda m: (readings(m, 20), LEVELS), answers.ranges),
        "marginals": (
            "Marginals, by rows of 10",
            2000,
            lambda m: (readings(m, 10), LEVELS),
            answers.marginal_cuts,
        ),
        "square": (
            "Ranges of a square system, by unknowns",
            100,
            lambda n: (readings(n, n), LEVELS),
            answers.ranges,
        ),
        "small": ("Height and vertices, by systems of 5×2", 200, _small_systems, _heights_and_vertices),
        "exact": (
            "Exact vertices, by rows of 3",
            300,
            lambda m: (problems.whole_readings(m, 3),),
            answers.exact_vertices,
        ),
        "tomography": (
            "Ranges of a tomogram, by pixels",
            22,
            lambda n: (structures.tomography(max(n, 9)), [0]),
            answers.ranges,
        ),
        "membership": ("Membership, by points", 500_000, problems.readings_and_points, answers.membership),
        "predict": ("A fit's band, by new points", 1000, whole_jobs.fit_data, whole_jobs.band),
        "assays": (
            "Height of a plant with assays, by nodes",
            100,
            partial(whole_jobs.assayed_plant, folder),
            whole_jobs.height_of_file,
        ),
        "genome": (
            "Ranges of n copies of cobra's textbook model, of 95 fluxes each",
            3,
            lambda n: (structures.side_by_side(problems.genome("textbook"), n), [0.5]),
            answers.ranges,
            "cobra",
        ),
        "csv": ("Height from a CSV file, by rows of 10", 10_000, table, answers.table_height),
        "chain": (
            "Height and a marginal of a sparse chain, by unknowns",
            10_000,
            lambda n: (problems.chain(n),),
            answers.height_and_marginal,
        ),
    }
    for name, (job, size, make, ours, *_) in _users_jobs().items():
        rows[name] = job.replace("{:,}", "n"), size, make, ours, _NEEDS.get(name)
    if "NETLIB" in os.environ:
        rows["netlib"] = (
            "Heights of Netlib's programs of up to 300 rows, each as n copies side by side",
            1,
            lambda n: [structures.side_by_side(one, n) for one in structures.netlib() if len(one.b) <= 300],
            answers.heights,
        )
    return {f"growth-{name}": Growth(*parts) for name, parts in rows.items()}


def _command_growth(folder):
    files = partial(whole_jobs.PlantFiles, folder)
    return {
        "growth-log": CommandGrowth("A log, by rows", 50_000, lambda rows: files(10, rows).command),
        "growth-start": CommandGrowth("A stream table, by nodes", 10, lambda nodes: files(nodes).command),
    }


def _memory():
    rows = {
        "memory-genome": Memory("Ranges of iJO1366", _genome, answers.ranges, False, "cobra"),
        "memory-membership": Memory(
            "Membership of 1,000,000 points, 50×5",
            partial(problems.readings_and_points, 1_000_000),
            answers.membership,
            whole_process=False,
        ),
        "memory-chain": Memory(
            "Height and a marginal of a sparse chain, 100,000 unknowns",
            lambda: (problems.chain(100_000),),
            answers.height_and_marginal,
        ),
        "memory-matrix": Memory(
            "Ranges of A X B = C, 200×200",
            partial(problems.matrix_equation, 200),
            answers.matrix_ranges,
        ),
    }
    if "NETLIB" in os.environ:
        rows["memory-netlib"] = Memory(
            "Heights of Netlib's programs", lambda: [*structures.netlib()], answers.heights, False
        )
    return rows
