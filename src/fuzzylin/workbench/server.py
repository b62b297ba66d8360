"""The server: the page, its uploads, and a route for each job. It keeps everything in memory."""

import errno
import json
import os
import secrets
import socket
import threading
from collections import defaultdict
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, Response, StreamingResponse
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import MAX_FILE_BYTES
from fuzzylin.workbench.guard import Guard
from fuzzylin.workbench.workers import Lane

_HOST = "127.0.0.1"
_MOST_REQUEST_BYTES = 16 * 2**20  # of a document, as JSON
_HERE = files("fuzzylin.workbench")
# A job cancels the one before it in its lane. The quick jobs of the user's clicks share the answer's process.
_LANES = {
    "open": "answer",
    "answer": "answer",
    "revise": "answer",
    "details": "details",
    "ask": "ask",
    "log": "log",
    "download": "download",
}
_UPLOADS = ("open", "log")  # the jobs that read a file


class Workbench:
    """What the server remembers: the files that were uploaded, and the document that it last answered.

    `file` is the name and the contents of the file to start with, and `settings` are its reading options.
    """

    def __init__(self, file: tuple[str, bytes] | None, settings: dict[str, str]) -> None:
        self.token = secrets.token_urlsafe(24)
        self._uploads = {"open": file} if file else {}
        self._start: dict[str, Any] = {"hasFile": file is not None, "settings": settings, "document": None}
        self.lanes: dict[str, Lane] = defaultdict(Lane)

    def app(self, port: int) -> Guard:
        routes = [
            Route("/start", self._starting_point),
            Route("/uploads/{job}", self._upload, methods=["POST"]),
            Route("/jobs/{job}", self._job, methods=["POST"]),
            Route("/stop", self._stop, methods=["POST"]),
            Mount("/examples", StaticFiles(packages=[("fuzzylin.workbench", "examples")])),
            Mount("/report", StaticFiles(packages=[("fuzzylin.views.report", "templates/assets")])),
            Mount("/page", StaticFiles(packages=[("fuzzylin.workbench", "page")])),
        ]
        return Guard(
            Starlette(routes=[Route("/", self._page), Mount(f"/{self.token}", routes=routes)]),
            self.token,
            port,
        )

    async def _page(self, _: Request) -> Response:
        return HTMLResponse((_HERE / "page" / "index.html").read_text("utf-8").replace("TOKEN", self.token))

    async def _starting_point(self, _: Request) -> Response:
        return Response(json.dumps(self._start), media_type="application/json")

    async def _upload(self, request: Request) -> Response:
        if (job := request.path_params["job"]) not in _UPLOADS:
            raise HTTPException(404)
        self._uploads[job] = request.query_params.get("name", ""), await _body(request, MAX_FILE_BYTES)
        return Response(status_code=204)

    async def _job(self, request: Request) -> Response:
        if (job := request.path_params["job"]) not in _LANES:
            raise HTTPException(404)
        try:
            values = dict(json.loads(await _body(request, _MOST_REQUEST_BYTES)))
        except (ValueError, TypeError, RecursionError):
            raise HTTPException(400, "Expected a JSON object.") from None
        sent = values["sent"] if isinstance(values.get("sent"), int) else 0
        if job == "answer":
            self._start["document"] = values.get("document")
        messages = self.lanes[_LANES[job]].run(job, values, self._uploads.get(job), sent)
        return StreamingResponse(
            (json.dumps(one) + "\n" for one in messages), media_type="application/x-ndjson"
        )

    async def _stop(self, _: Request) -> Response:
        self.stop()
        return Response(status_code=204)

    def stop(self, even_if_idle: bool = False) -> None:
        """Cancel every job that is running. With `even_if_idle`, end the idle processes too."""
        for lane in list(self.lanes.values()):
            lane.stop(even_if_idle=even_if_idle)


async def _body(request: Request, most: int) -> bytes:
    """The body of a request. One that is too long is refused before it is read, if it states its length."""
    too_long = HTTPException(413, f"Expected at most {most // 2**20} MiB, got more. Use a smaller file.")
    if int(request.headers.get("content-length", 0)) > most:
        raise too_long
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > most:
                raise too_long
    except ClientDisconnect:
        raise HTTPException(400) from None
    return bytes(body)


class _Server(uvicorn.Server):
    """Cancels the jobs when it is told to end, because it would otherwise wait for their replies."""

    workbench: Workbench

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self.workbench.stop(even_if_idle=True)
        await super().shutdown(sockets)


def serve(workbench: Workbench, port: int, on_ready: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. `on_ready` gets the address of the page. Port 0 is any port that is free."""
    with _listening(port) as listener:
        port = listener.getsockname()[1]
        config = uvicorn.Config(
            workbench.app(port),
            log_config=None,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
        )
        server = _Server(config)
        server.workbench = workbench
        threading.Thread(target=workbench.lanes["answer"].prepare, daemon=True).start()
        on_ready(f"http://{_HOST}:{port}/?token={workbench.token}")
        server.run([listener])


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_HOST, port))
    except OSError as error:
        cause = (
            "is taken by another program"
            if error.errno == errno.EADDRINUSE
            else f"cannot be used: {os.strerror(error.errno or 0)}"
        )
        raise InputError(
            f"--port: port {port} {cause}. Choose another, or give --port 0 for any that is free."
        ) from None
    # A reply comes in several small pieces, each of which would otherwise wait for the one before.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
