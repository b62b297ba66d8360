import csv
import os
import signal
import sys
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import psutil
import pytest
from commands import fuzzylin, started, strict_json, until

from fuzzylin.cli.batching import local
from fuzzylin.cli.batching.job import Job, Settings, WorkerDied, outcome_of


class InProcess:
    """Workers with no start-up time, for the tests that are about the folder."""

    def __init__(self, count):
        pass

    def capacity(self):
        return 2

    def submit(self, job):
        future = Future()
        if job.file == "deadly.fls":
            future.set_exception(WorkerDied())
        else:
            future.set_result(outcome_of(job))
        return future

    def close(self):
        pass


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(local, "LocalWorkers", InProcess)


def system(name, peak):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(f"2x = {2 * peak} +- 2")
    return name


def summary(folder="out"):
    lines = Path(folder, "summary.csv").read_text("utf-8-sig").splitlines()
    return {row["file"]: row for row in csv.DictReader(lines)}


def statuses():
    return [row["status"] for row in summary().values()]


def peaks(folder="out"):
    results = {file: Path(folder, row["result"]) for file, row in summary(folder).items() if row["result"]}
    return {file: strict_json(path.read_text())["best"]["x"] for file, path in results.items()}


def test_bad_files_are_reported_and_the_others_finish_without_dask(monkeypatch):
    for name in ("dask", "distributed"):
        monkeypatch.setitem(sys.modules, name, None)
    Path("bad.fls").write_text("x + = 1")
    answer = fuzzylin("batch", system("a.fls", 1), "bad.fls", "gone.fls", system("b.fls", 2), "-o", "out")
    assert answer.code == 2 and "2 solved, 0 skipped, 2 failed" in answer.out and "[4/4]" in answer.err
    assert peaks() == {"a.fls": 1, "b.fls": 2}
    assert "line 1" in summary()["bad.fls"]["message"]
    single = fuzzylin("solve", "a.fls", "--json").json
    assert strict_json(Path("out/a.json").read_text()).items() > single.items()
    assert "extra 'cluster'" in fuzzylin("batch", "a.fls", "-o", "out", "--scheduler", "127.0.0.1:0").err


def test_only_results_of_unchanged_input_and_options_are_skipped(quick):
    files = [system("a.fls", 1), system("b.fls", 2), system("c.fls", 3)]
    assert fuzzylin("batch", *files, "-o", "out").code == 0
    before = os.stat("b.fls")
    os.utime(system("b.fls", 4), ns=(before.st_atime_ns, before.st_mtime_ns))  # same size and time
    os.utime("a.fls")
    Path("out/c.json").write_text('{"format": 1, "vari')
    fuzzylin("batch", *files, "-o", "out")
    assert statuses() == ["skipped", "solved", "solved"] and list(peaks().values()) == [1, 4, 3]
    assert sorted(os.listdir("out")) == ["a.json", "b.json", "c.json", "summary.csv"]
    for options in (["--levels", "1/3"], ["--levels", "1/3", "--exact"]):
        fuzzylin("batch", *files, "-o", "out", *options)
        assert statuses() == ["solved"] * 3
    assert strict_json(Path("out/a.json").read_text())["ranges"] == {"x": [["1/3", "5/3"]]}


def test_a_changed_table_of_right_hand_sides_is_a_changed_input(quick):
    Path("A.mtx").write_text("%%MatrixMarket matrix array real general\n1 1\n2\n")
    for value in (4, 6):
        Path("b.csv").write_text(f"value,tolerance\n{value},1\n")
        assert fuzzylin("batch", "A.mtx", system("a.fls", 1), "--rhs", "b.csv", "-o", "out").code == 0
        assert strict_json(Path("out/A.json").read_text())["best"] == {"x1": value / 2}


def test_fuzzy_coefficients_give_the_united_solution(quick):
    Path("a.fls").write_text("[1, 2] x = [4, 6]")
    assert fuzzylin("batch", "a.fls", "-o", "out", "--exact").code == 0
    assert strict_json(Path("out/a.json").read_text())["ranges"]["x"][0] == ["2", "6"]


def test_an_input_that_turns_bad_leaves_no_stale_result(quick):
    fuzzylin("batch", system("a.fls", 1), "-o", "out")
    Path("a.fls").write_text("x =")
    assert fuzzylin("batch", "a.fls", "-o", "out").code == 2
    assert os.listdir("out") == ["summary.csv"]


def test_inputs_of_one_name_keep_their_own_results_from_run_to_run(quick):
    files = {"may/p.fls": 1, "june/p.fls": 2, "may/p.txt": 3, "july/P.fls": 4}
    for name, peak in files.items():
        system(name, peak)
    fuzzylin("batch", "may/p.fls", "-o", "out")
    fuzzylin("batch", "june/p.fls", "may/p.txt", "july/P.fls", "./june/p.fls", "-o", "out")
    fuzzylin("batch", *reversed(files), "-o", "out")
    assert statuses() == ["skipped"] * 4 and peaks() == files
    assert len({name.casefold() for name in os.listdir("out")}) == 5


def test_no_input_and_no_stranger_in_the_folder_is_written_over(quick):
    kept = {"s.json": '{"variables": ["x"], "A": [[1]], "b": [7]}', "a.json": "my notes"}
    for name, text in kept.items():
        Path(name).write_text(text)
    for _ in range(2):
        assert fuzzylin("batch", "s.json", system("a.fls", 1), "-o", ".").code == 0
    assert peaks(".") == {"s.json": 7, "a.fls": 1}
    Path("summary.csv").write_text("mine")
    assert fuzzylin("batch", "a.fls", "-o", ".").code == 2
    assert all(Path(name).read_text() == text for name, text in (kept | {"summary.csv": "mine"}).items())


def test_a_file_name_is_no_formula_in_the_summary(quick):
    fuzzylin("batch", system("=1+1.fls", 1), "-o", "out")
    assert summary()["'=1+1.fls"]["result"] == "'=1+1.json"


def test_a_file_that_kills_every_worker_fails_alone(quick):
    answer = fuzzylin("batch", system("deadly.fls", 1), system("a.fls", 2), "-o", "out")
    assert answer.code == 1 and statuses() == ["failed", "solved"] and "3 tries" in answer.err


def test_a_worker_of_another_version_refuses_the_job():
    settings = Settings(("0",), False, None, None, None)
    assert "0.0.1" in outcome_of(Job("a.fls", b"x = 1", replace(settings, version="0.0.1"))).message


def workers_of(process):
    """Not every child is a worker: NumPy 1.26 starts lscpu."""
    workers = []
    for child in psutil.Process(process.pid).children():
        with suppress(psutil.NoSuchProcess):
            workers += [child] * (local._START in child.cmdline())
    return workers


def test_a_killed_worker_loses_nothing():
    files = {system(f"s{k}.fls", k): k for k in range(6)}
    with started("batch", *files, "-o", "out", "--workers", 1) as process:
        until(lambda: workers_of(process))[0].kill()
        _, err = process.communicate()
    assert process.returncode == 0 and "its worker died" in err and peaks() == files


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and named pipes")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_a_stopped_run_leaves_no_worker_and_resumes(stop, quick):
    os.mkfifo("b.fls")  # reading it waits, which holds the run between two files
    arguments = ["batch", system("a.fls", 1), "b.fls", "-o", "out", "--workers", 1]
    with started(*arguments) as process:
        assert "a.fls: solved" in process.stderr.readline()
        (worker,) = psutil.Process(process.pid).children()
        process.send_signal(getattr(signal, stop))
        assert "Traceback" not in process.stderr.read()

    def has_ended():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    until(has_ended)
    os.unlink("b.fls")
    system("b.fls", 2)
    assert fuzzylin(*arguments).code == 0
    assert statuses() == ["skipped", "solved"] and peaks() == {"a.fls": 1, "b.fls": 2}


def test_a_guessed_code_page_is_named_in_the_result(tmp_path):
    (table := tmp_path / "t.csv").write_bytes("расход,rhs\n1,2\n".encode("cp1251"))
    assert fuzzylin("batch", table, "-o", tmp_path / "out", "--workers", 1).code == 0
    result = strict_json((tmp_path / "out" / "t.json").read_text())
    assert result["best"] == {"расход": 2} and "cp1251" in result["warnings"][0]


def test_added_equations_and_softening_reach_every_file_and_a_change_in_them_is_noticed(quick):
    Path("a.fls").write_text("x <= 10")
    for reading, height in ((12, 0.5), (11, 0.75)):
        Path("more.fls").write_text(f"x = {reading}")
        fuzzylin("batch", "a.fls", "-o", "out", "--with", "more.fls", "--soften", "4")
        assert float(summary()["a.fls"]["height"]) == pytest.approx(height)


def test_a_tolerance_and_the_outside_reach_every_file(quick):
    Path("plant.csv").write_text("stream,from,to,value\nin,air,pipe,100\nout,pipe,air,104\nrain,,air,9\n")
    options = ["--tolerance", "4", "--outside", "air"]
    assert fuzzylin("batch", "plant.csv", "-o", "out", *options).code == 0
    assert strict_json(Path("out/plant.json").read_text())["height"] == pytest.approx(0.5)
