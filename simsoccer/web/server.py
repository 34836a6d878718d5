"""Serves one page on a thread of its own, to this machine's browsers unless it is told otherwise."""

import asyncio
import logging
import os
import socket
import sys
import threading
import webbrowser
from collections.abc import Awaitable, Callable
from contextlib import suppress
from http import HTTPStatus
from ipaddress import ip_address
from typing import Self
from urllib.parse import urlsplit

from websockets.asyncio.server import ServerConnection, serve
from websockets.datastructures import Headers
from websockets.exceptions import ConnectionClosed
from websockets.http11 import Request, Response

from simsoccer.core.addresses import LOOPBACK, parse_address
from simsoccer.core.errors import InputError

USUAL_PORT = 7301
_MOST_VIEWERS = 100
_LONGEST_MESSAGE = 1000  # bytes, from a page
_GOODBYE = 0.5  # s for a page to answer the close
_QUIET = logging.Logger("simsoccer.web", logging.CRITICAL)  # Browsers open connections that they never use.


def listener(listen: str | int | None) -> socket.socket:
    """At `[HOST:]PORT`. Without one, at the usual port of 127.0.0.1, or a free one if that is taken."""
    if listen is None:
        with suppress(OSError):
            return socket.create_server((LOOPBACK, USUAL_PORT))
    host, port = parse_address(str(listen or 0))
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, UnicodeError) as error:
        raise InputError(f"--listen {listen}: cannot listen there ({error}). Choose another port.") from None


class PageServer:
    """`files` gives the bytes at any other path, or None. `talk` serves a page's WebSocket, at /live."""

    def __init__(
        self,
        listen: str | int | None,
        files: Callable[[str], bytes | None] | None = None,
        talk: Callable[[ServerConnection], Awaitable[None]] | None = None,
    ) -> None:
        self.page = b""
        self._files, self._talk, self._listener = files, talk, listener(listen)
        self._viewers = 0
        bound, port, *_ = self._listener.getsockname()
        self._public, own = not ip_address(bound).is_loopback, socket.gethostname().lower()
        host = bound if listen is None else parse_address(str(listen))[0].lower()
        self._names = {"localhost", host, *([own, f"{own}.local"] if self._public else [])}
        host = own if ip_address(bound).is_unspecified else host
        self.url = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
        self._stopping = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self, page: str, each_turn: Callable[[], None] = lambda: None, interval: float = 0.1) -> None:
        """`each_turn` is called on the server's thread, every `interval` seconds."""
        self.page = page.encode()
        work = self._serve(each_turn, interval)
        self._thread = threading.Thread(target=asyncio.run, args=(work,), name="simsoccer page", daemon=True)
        self._thread.start()

    def announce(self, fragment: str = "") -> bool:
        """Print the address. For somebody at this machine's desktop, also open it, and return True."""
        warning = " Anybody who can reach this machine can watch." * self._public
        print(f"Watch at {self.url}{fragment}{warning}", file=sys.stderr, flush=True)
        if not (sys.stderr.isatty() and _has_desktop()):
            return False
        threading.Thread(target=webbrowser.open, args=(self.url + fragment,), daemon=True).start()
        return True

    def close(self) -> None:
        self._stopping.set()
        if self._thread is not None:
            self._thread.join(4 * _GOODBYE)
        else:
            self._listener.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    async def _serve(self, each_turn: Callable[[], None], interval: float) -> None:
        server = await serve(
            self._converse, sock=self._listener, process_request=self._answer, compression=None,
            max_size=_LONGEST_MESSAGE, ping_timeout=None, close_timeout=_GOODBYE, logger=_QUIET,
            server_header=None,
        )  # fmt: skip
        try:
            while not self._stopping.is_set():
                each_turn()
                await asyncio.sleep(interval)
        finally:
            server.close()
            with suppress(TimeoutError):  # A connection that never asked for anything would hold it up.
                await asyncio.wait_for(server.wait_closed(), _GOODBYE)

    async def _converse(self, connection: ServerConnection) -> None:
        assert self._talk is not None
        self._viewers += 1
        try:
            with suppress(ConnectionClosed):
                await self._talk(connection)
        finally:
            self._viewers -= 1
            if self._stopping.is_set():
                connection.transport.abort()

    async def _answer(self, connection: ServerConnection, request: Request) -> Response | None:
        path = request.path.partition("?")[0]
        if (refusal := self._refusal(request.headers)) is not None:
            return connection.respond(HTTPStatus.FORBIDDEN, refusal)
        if path == "/":
            return _response(self.page, "text/html; charset=utf-8")
        if path == "/live" and self._talk is not None:
            full = self._viewers >= _MOST_VIEWERS
            return connection.respond(HTTPStatus.SERVICE_UNAVAILABLE, "Too many watch.\n") if full else None
        if self._files is not None and (body := await asyncio.to_thread(self._files, path)) is not None:
            return _response(body, "application/octet-stream")
        return connection.respond(HTTPStatus.NOT_FOUND, "There is only the page at /.\n")

    def _refusal(self, headers: Headers) -> str | None:
        """Another site's page can ask a browser to come here, also under a name of that site's own."""
        hosts = [each.lower() for each in headers.get_all("Host")]
        if len(hosts) != 1 or not self._is_ours(hosts[0]):
            return "This server does not go by that name. Use its address, or give the name in --listen.\n"
        own = f"http://{hosts[0]}", f"https://{hosts[0]}"
        foreign = any(each.lower() not in own for each in headers.get_all("Origin"))
        elsewhere = not {"same-origin", "none"}.issuperset(headers.get_all("Sec-Fetch-Site"))
        if foreign or (
            elsewhere and headers.get_all("Sec-Fetch-Dest") != ["document"]
        ):  # Links may lead here.
            return "Other sites' pages may not use this server.\n"
        return None

    def _is_ours(self, host: str) -> bool:
        """At any port, since a tunnel may change that. No other site can go by a numeric address."""
        try:
            name = urlsplit(f"//{host}").hostname or ""
            return name in self._names or bool(ip_address(name))
        except ValueError:
            return False


def _response(body: bytes, kind: str) -> Response:
    headers = {
        "Content-Type": kind,
        "Content-Length": str(len(body)),
        "Connection": "close",
        "Cache-Control": "no-store",
        "Content-Security-Policy": "frame-ancestors 'none'",
        "X-Content-Type-Options": "nosniff",
    }
    return Response(HTTPStatus.OK, "OK", Headers(headers), body)


def _has_desktop() -> bool:
    if os.environ.get("SSH_CONNECTION"):
        return False
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
