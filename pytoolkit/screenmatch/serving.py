"""A server for one page and nobody else: every request must carry the page's token."""

import hmac
import json
import os
import re
import socket
import socketserver
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any

from screenmatch.errors import ScreenmatchError

__all__ = ["LOOPBACK", "MAX_REQUEST", "PageServer", "RefusalError", "Reply"]

LOOPBACK = "127.0.0.1"
MAX_REQUEST = 4096  # bytes of a request's body

Reply = tuple[str, bytes]  # a media type, and the body

_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class RefusalError(Exception):
    """A request that gets `status`, and the message as plain text."""

    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(message)
        self.status = status


# http.server's own class looks up the host's name, which can take seconds.
class PageServer(socketserver.ThreadingTCPServer):
    """Call `serve_forever`, and open `url` in a browser. A subclass gives `get` and `call`."""

    allow_reuse_address = os.name != "nt"  # on Windows it would let two servers share a port
    request_queue_size = 32
    command: str  # the one that prints the address
    policy: str  # the Content-Security-Policy header

    def __init__(self, port: int, token: str, host: str = LOOPBACK) -> None:
        self._connections: set[socket.socket] = set()
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        super().__init__((host, port), _Handler)
        self.host, self.port, self.token = host, self.server_address[1], token
        self.url = self.url_at(host)

    def url_at(self, host: str) -> str:
        """Return the page's address, under one of this computer's names."""
        return f"http://{_bracketed(host)}:{self.port}/{self.token}/"

    def get(self, name: str) -> Reply | None:
        """Return one of the page's files, if there is such a file. The page itself is ""."""
        raise NotImplementedError

    def call(self, name: str, request: dict[str, Any]) -> Reply | None:
        """Answer the page's script, if there is such a call."""
        raise NotImplementedError

    def process_request(self, request: Any, client_address: Any) -> None:
        self._connections.add(request)
        super().process_request(request, client_address)

    def shutdown_request(self, request: Any) -> None:
        self._connections.discard(request)
        super().shutdown_request(request)

    def server_close(self) -> None:
        """Wait for any answer that is being saved, but not for a browser's spare connections."""
        for connection in self._connections.copy():
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)
        super().server_close()


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host


class _Handler(BaseHTTPRequestHandler):
    server: PageServer
    timeout = 30  # seconds that a silent connection may hold a thread
    disable_nagle_algorithm = True

    def handle(self) -> None:
        with suppress(ConnectionError):  # a reload drops whatever was on its way
            super().handle()

    def log_message(self, format: str, *args: Any) -> None:
        """Log nothing: every path holds the token."""

    def do_GET(self) -> None:
        status, kind = HTTPStatus.OK, "text/plain; charset=utf-8"
        try:
            kind, body = self._reply(self._name())
        except (RefusalError, ScreenmatchError) as error:
            status = getattr(error, "status", HTTPStatus.BAD_REQUEST)
            body = str(error).encode(errors="replace")
        self.send_response(status)
        own = {"Content-Security-Policy": self.server.policy, "Content-Type": kind}
        for key, value in {**_HEADERS, **own, "Content-Length": len(body)}.items():
            self.send_header(key, str(value))
        self.end_headers()
        # The timeout holds for each write, and a phone may take longer over a whole page.
        for start in range(0, len(body), 1 << 18):
            self.wfile.write(body[start : start + (1 << 18)])

    do_POST = do_GET

    def _reply(self, name: str) -> Reply:
        if self.command == "GET":
            reply, what = self.server.get(name), "file"
        else:
            reply, what = self.server.call(name, self._body()), "call"
        if reply is None:
            raise RefusalError(HTTPStatus.NOT_FOUND, f"There is no such {what}.")
        return reply

    def _name(self) -> str:
        """Return what the request asks for, having checked where it comes from."""
        # Another site's name, pointed at this address, would show in Host.
        host, origin = self.headers.get("Host", ""), self.headers.get("Origin")
        port = "" if self.server.port == 80 else f":{self.server.port}"
        names = (self.connection.getsockname()[0], self.server.host.lower(), "localhost")
        ours = host in [_bracketed(name) + port for name in names]
        own = origin == f"http://{host}" or (origin is None and self.command == "GET")
        token, _, name = self.path.partition("?")[0].removeprefix("/").partition("/")
        known = hmac.compare_digest(token.encode(), self.server.token.encode())
        if not ours or not own or not known:
            raise RefusalError(
                HTTPStatus.FORBIDDEN, f"Open the address that `{self.server.command}` printed."
            )
        if self.path == f"/{token}":  # the page's own files are found relative to the slash
            raise RefusalError(HTTPStatus.NOT_FOUND, "Add a / to the end of the address.")
        return name

    def _body(self) -> dict[str, Any]:
        length = self.headers.get("Content-Length", "")
        if not re.fullmatch(r"[0-9]{1,18}", length):
            raise RefusalError(HTTPStatus.LENGTH_REQUIRED, "A request must state its length.")
        if int(length) > MAX_REQUEST:
            status = HTTPStatus.REQUEST_ENTITY_TOO_LARGE
            raise RefusalError(status, f"A request holds at most {MAX_REQUEST} bytes.")
        with suppress(ValueError, RecursionError):
            if isinstance(request := json.loads(self.rfile.read(int(length))), dict):
                return request
        raise RefusalError(HTTPStatus.BAD_REQUEST, "A request must be a JSON object.")
