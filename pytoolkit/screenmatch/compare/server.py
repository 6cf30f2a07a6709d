"""The comparison page on a server, which passes messages between the desktop and a phone."""

import ipaddress
import json
import secrets
from http import HTTPStatus
from typing import Any

import ifaddr
import segno

from screenmatch.compare.page import page_html
from screenmatch.compare.seats import SIDES, Seats
from screenmatch.errors import ScreenmatchError
from screenmatch.serving import LOOPBACK, PageServer, RefusalError, Reply

__all__ = ["ComparisonServer", "network_addresses"]


class ComparisonServer(PageServer):
    """Serves the page that `share` is given, and nothing else. It writes no file."""

    command = "screenmatch compare"
    policy = "frame-ancestors 'none'; form-action 'none'"  # the page holds the rest of its own

    def __init__(self, host: str = LOOPBACK, port: int = 0) -> None:
        self._page = b""
        self._seats = Seats()
        try:
            super().__init__(port, secrets.token_hex(16), host)
        except (OSError, TypeError, ValueError) as error:
            own = ", ".join(network_addresses()) or LOOPBACK
            raise ScreenmatchError(
                f"cannot listen on {host}{f', port {port}' if port else ''} "
                f"({getattr(error, 'strerror', None) or error}). Give --host one of this "
                f"computer's addresses ({own}){', or choose another --port' if port else ''}."
            ) from error
        address = ipaddress.ip_address(self.socket.getsockname()[0])
        self.reachable = not address.is_loopback
        self.url = self.url_at(public_name(host, address.is_unspecified))
        self.phone_url = f"{self.url}?phone"
        self.qr = segno.make(self.phone_url, error="l", micro=False)

    def share(self, data: dict[str, Any]) -> None:
        """Start to serve the page for what `compare` gave."""
        qr = self.qr.svg_data_uri(light="white", omitsize=True)
        self._page = page_html(data | {"link": {"qr": qr, "reachable": self.reachable}}).encode()

    def get(self, name: str) -> Reply | None:
        return None if name else ("text/html; charset=utf-8", self._page)

    def call(self, name: str, request: dict[str, Any]) -> Reply | None:
        side, page, reply = request.get("side"), request.get("page"), {}
        if side not in SIDES or not isinstance(page, str):
            raise RefusalError(HTTPStatus.BAD_REQUEST, "Name the page, and 'desk' or 'phone'.")
        if name == "listen":
            reply = self._seats.listen(side, page, request.get("seen"))
        elif name == "tell":
            testing = bool(request.get("testing"))
            self._seats.tell(side, page, request.get("message"), testing=testing)
        elif name == "insist":
            self._seats.insist(side, page)
        elif name == "leave":
            self._seats.leave(side, page)
        else:
            return None
        return "application/json", json.dumps(reply).encode()

    def server_close(self) -> None:
        self._seats.close()
        super().server_close()


def network_addresses() -> list[str]:
    """Return this computer's IPv4 addresses that another could reach, the likeliest first."""
    own = (each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips)
    found = [ipaddress.IPv4Address(each) for each in own if isinstance(each, str)]
    usable = [each for each in found if not (each.is_loopback or each.is_link_local)]
    # Home and office networks are mostly 192.168 or 10; containers' bridges are mostly 172.
    return [str(each) for each in sorted(usable, key=lambda a: {192: 0, 10: 1}.get(a.packed[0], 2))]


def public_name(host: str, everywhere: bool) -> str:
    """Return the name to print. No browser can open the address that stands for all of them."""
    if not everywhere:
        return host
    return "::1" if ":" in host else next(iter(network_addresses()), LOOPBACK)
