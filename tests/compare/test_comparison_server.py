"""`compare --serve`, through plain HTTP to the test's own server on loopback."""

import http.client
import json
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace
from urllib.parse import urlsplit

import ifaddr
import numpy as np
import pytest
import segno

from clips import save, small_photo
from pages import data_of, served
from screenmatch.compare.seats import Seats
from screenmatch.compare.server import ComparisonServer, public_name


@pytest.fixture
def server():
    with served({"name": "photo.png"}) as server:
        yield server


@pytest.fixture
def adapters(monkeypatch):
    ips = ["127.0.0.1", "172.17.0.1", ("fe80::1", 0, 2), "169.254.0.9", "192.168.1.20"]
    found = [SimpleNamespace(ips=[SimpleNamespace(ip=ip) for ip in ips])]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: found)


def ask(server, path, request=None, **headers):
    with closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=20)) as connection:
        if request is None:
            connection.request("GET", path, headers=headers)
        else:
            origin = {"Origin": f"http://127.0.0.1:{server.port}"}
            connection.request("POST", path, json.dumps(request), origin | headers)
        response = connection.getresponse()
        return response.status, response.read().decode()


def test_it_serves_one_page_on_loopback_and_only_with_the_token(server):
    root, tell = urlsplit(server.url).path, {"side": "desk", "page": "1", "message": {}}
    assert server.socket.getsockname()[0] == "127.0.0.1"
    status, page = ask(server, f"{root}?phone")
    assert (status, data_of(page)["name"]) == (200, "photo.png")
    assert [ask(server, root + name)[0] for name in ("photo.png", "compare.js", "tell")] == [
        404
    ] * 3
    assert [ask(server, path)[0] for path in ("/", f"/{'0' * 32}/")] == [403] * 2
    assert ask(server, "/tell", tell)[0] == 403
    assert ask(server, root, Host=f"another.test:{server.port}")[0] == 403
    assert ask(server, f"{root}tell", tell, Origin="http://another.test")[0] == 403
    assert ask(server, f"{root}tell", {"side": ["desk"]})[0] == 400
    assert ask(server, f"{root}tell", tell | {"message": "x" * 5000})[0] == 413
    news = json.loads(ask(server, f"{root}listen", {"side": "phone", "page": "2"})[1])
    assert (news["other"], news["message"]) == ("none", None)


def test_a_listener_waits_for_the_next_message():
    seats = Seats()
    seats.listen("desk", "d", None)
    seen = seats.listen("phone", "p", None)
    del seen["message"]
    with ThreadPoolExecutor() as pool:
        heard = pool.submit(seats.listen, "phone", "p", seen)
        seats.tell("phone", "p", "not for it", testing=False)
        seats.tell("desk", "another tab", "not from its desktop", testing=False)
        seats.tell("desk", "d", {"time": 1.5}, testing=False)
        assert heard.result()["message"] == {"time": 1.5}


@pytest.mark.parametrize("side", ["desk", "phone"])
@pytest.mark.parametrize("testing", [False, True])
def test_a_page_that_falls_silent_has_gone_but_keeps_its_seat_in_a_test(monkeypatch, side, testing):
    seats, clock = Seats(), SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr("screenmatch.compare.seats.time", clock)
    other = "phone" if side == "desk" else "desk"
    for each in (side, other):
        seats.listen(each, "first", None)
    seats.tell("desk", "first", {}, testing=testing)
    assert not seats.listen(side, "second", None)["seated"]
    clock.monotonic = lambda: 8
    assert seats.listen(other, "first", None)["other"] == "gone"
    assert seats.listen(side, "second", None)["seated"] != testing
    seats.insist(side, "second")
    assert seats.listen(side, "second", None)["seated"]


def test_the_command_prints_a_qr_code_and_keeps_its_token_out_of_the_file(
    cli, tmp_path, monkeypatch, adapters
):
    def interrupt(_server):
        raise KeyboardInterrupt

    monkeypatch.setattr(ComparisonServer, "serve_forever", interrupt)
    photo = save(tmp_path / "photo.png", small_photo())
    result = cli("compare", photo, tmp_path / "page.html", "--serve", "--strengths", "1")
    assert result.status == 0
    url, token = re.search(r"(http://127.0.0.1:\d+/(\w{32})/\?phone)", result.out).groups()
    assert token not in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "--host 192.168.1.20" in result.err
    lines = [line for line in result.err.splitlines() if "█" in line or "▀" in line]
    dark = np.array([[c in half for c in line] for line in lines for half in (" ▄", " ▀")])
    wanted = np.array(segno.make(url, error="l").matrix, bool)
    assert np.array_equal(dark[2 : 2 + len(wanted), 2:-2], wanted)


def test_a_port_in_use_is_refused_before_the_input_is_read(cli, adapters):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        line = cli("compare", "absent.png", "--serve", "--port", taken.getsockname()[1]).failure()
    assert "another --port" in line


def test_listening_everywhere_prints_an_address_that_a_phone_can_open(adapters):
    assert public_name("0.0.0.0", everywhere=True) == "192.168.1.20"
    assert public_name("studio.local", everywhere=False) == "studio.local"
