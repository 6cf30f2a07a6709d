"""`compare --serve`, through plain HTTP to the test's own server on loopback."""

import http.client
import json
import re
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace
from urllib.parse import urlsplit

import ifaddr
import numpy as np
import pytest
import segno

from clips import save, small_photo
from pages import data_of
from screenmatch.compare.server import ComparisonServer, public_name


@pytest.fixture
def server():
    with ComparisonServer() as server:
        server.share({"name": "photo.png"})
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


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
    root, tell = urlsplit(server.url).path, {"side": "desk", "message": {}}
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
    assert json.loads(ask(server, f"{root}listen", {"side": "desk", "seen": -1})[1])["count"] == 0


def test_a_listener_waits_for_the_next_message(server):
    root = urlsplit(server.url).path
    with ThreadPoolExecutor() as pool:
        heard = pool.submit(ask, server, f"{root}listen", {"side": "desk", "seen": 0})
        ask(server, f"{root}tell", {"side": "phone", "message": "not for it"})
        ask(server, f"{root}tell", {"side": "desk", "message": {"time": 1.5}})
        assert json.loads(heard.result()[1]) == {"count": 1, "message": {"time": 1.5}}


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
