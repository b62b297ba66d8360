"""A real `dask scheduler` and real `dask worker`s on loopback, each in a folder of its own."""

import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import psutil
import pytest
from commands import EXAMPLES, fuzzylin, started, strict_json, until
from distributed import Client
from scipy import sparse

import fuzzylin as fl

# Dask would otherwise serve its status pages on every interface.
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# Dask then gives up on the jobs of a dead worker at once, and the batch has to try them again itself.
IMPATIENT = {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"}


class Cluster:
    def __init__(self, folder, stack):
        self.folder, self.stack, self.workers = folder, stack, {}
        note = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", note)
        until(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
        self.address = json.loads(note.read_text())["address"]
        self.client = stack.enter_context(Client(self.address, set_as_default=False))

    def start(self, *arguments):
        home = self.folder / f"{arguments[0]}{len(self.workers)}"
        home.mkdir()
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        process = subprocess.Popen(
            command,
            cwd=home,
            env=os.environ | IMPATIENT,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.stack.callback(process.wait)
        self.stack.callback(process.kill)
        return process

    def add_worker(self, name):
        options = ["--no-nanny", "--nthreads", 2, "--name", name, "--local-directory", "."]
        self.workers[name] = self.start("worker", self.address, *options)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """Its tests run in order: the last ones kill parts of it."""
    with ExitStack() as stack:
        cluster = Cluster(tmp_path_factory.mktemp("cluster"), stack)
        cluster.add_worker("first")
        cluster.add_worker("second")
        cluster.client.wait_for_workers(2, timeout=90)
        yield cluster


def files(count):
    for peak in range(count):
        Path(f"s{peak}.fls").write_text(f"x = {peak} +- 1")
    return [f"s{peak}.fls" for peak in range(count)]


def test_ranges_that_a_cluster_splits_by_variable_are_right(cluster):
    # x0 is 0 ± 1 and each step is 1 ± 1, so xk is k ± (k + 1). The bounds force linear programs.
    count = 120
    A = sparse.eye(count, format="csr") - sparse.eye(count, k=-1, format="csr")
    X = fl.solve(A, [(-1, 0, 1)] + [(0, 1, 2)] * (count - 1), bounds=(-1e4, 1e4))
    k = np.arange(count)[:, None]
    expected = [k + (1 - level) * (k + 1) * [-1, 1] for level in (0, 0.5)]
    before = len(cluster.client.get_task_stream())
    np.testing.assert_allclose(X.ranges([0, 0.5], client=cluster.client), expected, atol=1e-7)
    until(lambda: len(cluster.client.get_task_stream()) >= before + 2)


def test_curves_given_as_lambdas_travel_to_the_workers(cluster):
    bent = fl.parametric(lambda r: r * r, lambda r: 3 - 2 * r * r)
    X = fl.solve([[1, 0], [-1, 1], [0, 1]], [bent, 1, (-9, 9)])
    np.testing.assert_allclose(X.ranges([0.5], client=cluster.client), [[[0.25, 2.5], [1.25, 3.5]]])


def test_solve_gives_exact_ranges_from_the_cluster(cluster):
    answer = fuzzylin("solve", EXAMPLES / "example5.fls", "--exact", "--json", "--scheduler", cluster.address)
    assert answer.json["ranges"]["x"] == [["23/11", "4"], ["12/5", "73/22"], None]


@pytest.mark.parametrize("flags", [[], ["--json"], ["--levels", "0.5"]])
@pytest.mark.parametrize("is_plant", [True, False])
def test_solve_computes_no_range_again_that_the_cluster_gave(cluster, monkeypatch, is_plant, flags):
    # Either has more unknowns than the text prints.
    streams = "".join(f"s{k},n{k},n{k + 1},10,1\n" for k in range(102))
    equations = "".join(f"x{k} = 10 ± 1\nx{k} - x{k + 1} = 0\n" for k in range(102))
    text = f"Stream,From,To,Value,Tolerance\n{streams}" if is_plant else equations
    alone = fuzzylin("solve", "-", *flags, stdin=text)
    monkeypatch.setattr("fuzzylin.solution.solution.ranges", lambda *_: pytest.fail("computed locally"))
    shared = fuzzylin("solve", "-", *flags, "--scheduler", cluster.address, stdin=text)
    assert shared.code == 0 and shared.out == alone.out


def test_solve_refuses_a_worker_of_another_version(cluster):
    def pretend(version):
        import fuzzylin

        fuzzylin.__version__ = version

    cluster.client.run(pretend, "0.0.1")
    try:
        code, out, err = fuzzylin("solve", EXAMPLES / "example5.fls", "--scheduler", cluster.address)
    finally:
        cluster.client.run(pretend, fl.__version__)
    assert (code, out) == (1, "") and f"expected fuzzylin {fl.__version__}" in err and "got 0.0.1" in err


def test_a_batch_needs_no_shared_disk_and_outlives_a_worker(cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("bad.fls").write_text("x + = 1")
    arguments = ["batch", "bad.fls", *files(30), "-o", "out", "--scheduler", cluster.address]
    workers = cluster.client.scheduler_info()["workers"]
    (victim,) = (address for address, worker in workers.items() if worker["name"] == "first")
    # A suspended worker is sure to be holding jobs when it dies.
    psutil.Process(cluster.workers["first"].pid).suspend()
    with started(*arguments) as process:
        until(lambda: cluster.client.processing().get(victim))
        cluster.workers["first"].kill()
        out, err = process.communicate()
    assert process.returncode == 2 and "30 solved, 0 skipped, 1 failed" in out and "Traceback" not in err
    assert [strict_json(Path(f"out/s{k}.json").read_text())["best"]["x"] for k in range(30)] == [*range(30)]
    assert "its worker died" in err
    assert "30 skipped" in fuzzylin(*arguments).out


def test_a_batch_says_when_the_last_worker_is_gone(cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    psutil.Process(cluster.workers["second"].pid).suspend()
    with started("batch", *files(1), "-o", "out", "--scheduler", cluster.address) as process:
        until(lambda: any(cluster.client.processing().values()))
        cluster.workers["second"].kill()
        assert any("last worker is gone" in line for line in process.stderr)
        process.kill()


def test_a_batch_waits_for_a_worker_and_reports_a_lost_scheduler(cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for worker in cluster.workers.values():
        worker.kill()
    until(lambda: not cluster.client.nthreads())
    with started("batch", *files(3), "-o", "out", "--scheduler", cluster.address) as process:
        assert "no worker yet" in process.stderr.readline()
        until(Path("out/summary.csv").exists)
        cluster.client.close()
        cluster.scheduler.kill()
        err = process.stderr.read()
    assert process.returncode == 1 and "was lost" in err and err.count("\n") == 1


def test_an_unreachable_scheduler_is_one_clear_error(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        code, out, err = fuzzylin(
            "batch", EXAMPLES / "example5.fls", "-o", tmp_path / "out", "--scheduler", address
        )
    assert (code, out, err.count("\n")) == (2, "", 1) and f"no Dask scheduler answers at {address}" in err
    assert not (tmp_path / "out").exists()
