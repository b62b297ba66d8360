"""The workbench's server: whom it answers, its limits, and its workers."""

import signal
import socket
from importlib.resources import files

import psutil
import pytest
from commands import EXAMPLES, fuzzylin, until

from fuzzylin.cli.commands import serve

SMALL = {"name": "a.fls", "text": "x = 10 ± 1\nx = 11 ± 1"}


def test_it_listens_on_the_loopback_address_only(served):
    assert served.request("GET", f"/?token={served.token}").status == 200
    sockets = psutil.Process(served.process.pid).net_connections("inet")
    assert {one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    assert len(served.token) >= 32


@pytest.mark.parametrize(
    "path",
    ["/", "/?token=", "/?token=wrong", "/?token=%C3%A9", "/start", "/page/main.js", "/wrong/start", "//"],
)
def test_a_request_without_the_token_is_refused(served, path):
    for method in ("GET", "POST"):
        response = served.request(method, path)
        assert response.status == 403 and served.token.encode() not in response.read()


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "site.example"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://site.example"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(served, headers):
    assert served.request("GET", f"/?token={served.token}", **headers).status == 403
    assert served.request("POST", f"/{served.token}/stop", **headers).status == 403


def test_its_own_origin_is_answered_and_only_its_own_scripts_may_run(served):
    response = served.request("GET", f"/{served.token}/start", Origin=f"http://127.0.0.1:{served.port}")
    assert response.status == 200 and "script-src 'self';" in response.headers["Content-Security-Policy"]


def test_no_file_outside_the_page_is_served(served):
    assert served.request("GET", f"/{served.token}/page/main.js").status == 200
    assert served.request("GET", f"/{served.token}/page/../server.py").status == 404


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(served):
    response = served.request("POST", f"/{served.token}/uploads/open?name=a.csv", Content_Length=str(2**30))
    assert response.status == 413 and b"256 MiB" in response.read()


def test_a_request_that_is_no_document_gets_an_error(served):
    assert served.request("POST", f"/{served.token}/jobs/answer", "[1").status == 400
    for document in (None, {"name": "a.csv", "rows": [[1]]}, {"name": "a.csv", "other": 1}):
        assert served.job("answer", document=document)["error"].startswith("expected a document")


def test_the_file_that_it_was_started_with_opens_as_a_grid(served):
    document = served.job("open")["document"]
    assert document["name"] == "mill.csv" and document["rows"][3] == ["grain", "cleaner", "rolls", "88", "2"]
    assert served.job("answer", document=document)["suspects"] == [{"grain": "97.3571"}]


def test_a_newer_request_and_stop_each_cancel_a_long_solve(served, slow_text):
    slow = {"name": "slow.fls", "text": slow_text, "options": {"exact": "on"}}
    for cancel in (
        lambda: served.job("answer", document=SMALL),
        lambda: served.request("POST", f"/{served.token}/stop"),
    ):
        served.job("answer", document=SMALL)
        waiting = served.begin("answer", document=slow)
        until(lambda: any(one.status() == psutil.STATUS_RUNNING for one in served.workers))
        cancel()
        assert served.reply(waiting) == {"stopped": True}
    assert served.job("answer", document=SMALL)["height"] == "0.5"


def test_an_older_request_that_arrives_late_does_not_cancel_a_newer_one(own_server, slow_text):
    slow = {"name": "slow.fls", "text": slow_text, "options": {"exact": "on"}}
    newer = own_server.begin("answer", document=slow, sent=2)
    # Until the newer job has its process, an older one is simply answered.
    until(lambda: own_server.job("answer", document=SMALL, sent=1) == {"stopped": True})
    assert own_server.job("answer", document=SMALL, sent=3)["height"] == "0.5"
    assert own_server.reply(newer) == {"stopped": True}


def test_a_worker_that_dies_is_reported_and_replaced(served, slow_text):
    served.job("answer", document=SMALL)
    waiting = served.begin(
        "answer", document={"name": "slow.fls", "text": slow_text, "options": {"exact": "on"}}
    )
    (busy, *_) = until(lambda: [one for one in served.workers if one.status() == psutil.STATUS_RUNNING])
    busy.kill()
    assert "ended unexpectedly" in served.reply(waiting)["error"]
    assert served.job("answer", document=SMALL)["height"] == "0.5"


def test_ctrl_c_ends_the_server_and_its_workers(own_server):
    own_server.job("answer", document=SMALL)
    workers = own_server.workers
    own_server.process.send_signal(signal.SIGINT)
    assert own_server.process.wait(60) == 130 and workers
    until(lambda: all(not one.is_running() or one.status() == psutil.STATUS_ZOMBIE for one in workers))


def test_a_port_that_is_taken_gets_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        answer = fuzzylin("serve", "--port", port, "--no-browser")
    assert answer.code == 2 and f"port {port} is taken" in answer.err


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setattr(serve, "find_spec", lambda _: None)
    answer = fuzzylin("serve")
    assert answer.code == 2 and 'pip install ".[web]"' in answer.err


def test_a_missing_file_is_an_error_before_anything_listens():
    answer = fuzzylin("serve", "missing.csv", "--no-browser")
    assert (answer.code, answer.out) == (2, "") and "no such file" in answer.err


def test_its_examples_are_those_of_the_project():
    own = {file.name: file.read_bytes() for file in (files("fuzzylin.workbench") / "examples").iterdir()}
    assert own and own == {name: (EXAMPLES / name).read_bytes() for name in own}
