"""The server's guards and its care of answers, through plain HTTP to the test's own server."""

import csv
import http.client
import json
import os
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from urllib.parse import urlsplit

import pytest
from hypothesis import given
from hypothesis import strategies as st

from screenmatch import ScreenmatchError
from screenmatch.method.settings import Settings
from screenmatch.research.experiment.matching import BarsStudy
from screenmatch.research.experiment.natural import NaturalStudy
from screenmatch.research.experiment.screening import ScreenStudy
from screenmatch.research.experiment.server import open_server
from screenmatch.research.responses import read_responses
from screenmatch.research.sheets import read_rows
from screenmatch.serving import MAX_REQUEST
from screenmatch.spec.displays import DISPLAYS

MATCH = {"codes": [100, 110]}


class Client:
    """Makes the calls that the page does."""

    def __init__(self, url, observer="Simulated"):
        parts = urlsplit(url)
        self.port, self.root, self.origin = parts.port, parts.path, f"http://{parts.netloc}"
        self.sitting = {"observer": observer, "density": 25, "ratio": 1, "calibration": "typed"}
        self.sitting |= {"practised": True, "simulated": True, "seconds": 1}

    def send(self, method, path, body=None, **headers):
        headers = {"Origin": self.origin} | {k.replace("_", "-"): v for k, v in headers.items()}
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as link:
            link.request(method, path, body, {k: v for k, v in headers.items() if v is not None})
            reply = link.getresponse()
            return reply.status, reply.read()

    def call(self, name, **request):
        return self.send("POST", self.root + name, json.dumps(self.sitting | request))

    def next(self):
        status, body = self.call("next")
        assert status == 200, body
        return json.loads(body)

    def answer(self, value=MATCH):
        ticket = self.next()["trial"]["ticket"]
        assert self.call("answer", ticket=ticket, answer=value)[0] == 200
        return ticket


@pytest.fixture
def path(tmp_path):
    return tmp_path / "answers.csv"


@pytest.fixture
def client(serve, setup, path):
    return Client(serve(BarsStudy(setup), path).url)


def test_it_listens_on_loopback_and_serves_only_its_own_files(serve, setup, path):
    server = serve(BarsStudy(setup), path)
    assert server.socket.getsockname()[0] == "127.0.0.1"
    client = Client(server.url)
    for name in ("", "?x=1", "main.js", "experiment.css"):
        assert client.send("GET", client.root + name, Origin=None)[0] == 200
    for name in ("answers.csv", "../server.py", "%2e%2e/server.py", str(path), "next"):
        assert client.send("GET", client.root + name) == (404, b"There is no such file.")
    assert client.send("GET", client.root[:-1]) == (404, b"Add a / to the end of the address.")
    assert client.send("GET", "/")[0] == client.send("GET", "/main.js")[0] == 403


def test_an_answer_needs_the_right_host_origin_and_token(client, path):
    body = json.dumps(
        client.sitting | {"ticket": client.next()["trial"]["ticket"], "answer": MATCH}
    )
    address, other = client.root + "answer", f"elsewhere.invalid:{client.port}"
    for headers in (
        {"Origin": None},
        {"Origin": "null"},
        {"Origin": f"http://{other}"},
        {"Origin": "http://127.0.0.1"},
        {"Host": other},
        {"Host": other, "Origin": f"http://{other}"},
    ):
        assert client.send("POST", address, body, **headers)[0] == 403
    for wrong in ("/answer", "//answer", f"/{'0' * 32}/answer", client.root[:-2] + "/answer"):
        assert client.send("POST", wrong, body)[0] == 403
    assert read_responses(path) == []
    local = f"localhost:{client.port}"
    assert client.send("POST", address, body, Host=local, Origin=f"http://{local}")[0] == 200
    assert len(read_responses(path)) == 2


def test_a_request_is_limited_in_size_before_it_is_read(client):
    address = client.root + "next"
    assert client.send("POST", address, json.dumps(client.sitting).ljust(MAX_REQUEST))[0] == 200
    assert client.send("POST", address, Content_Length=str(MAX_REQUEST + 1))[0] == 413
    assert client.send("POST", address, Content_Length="-1")[0] == 411
    for body in (b"", b"[]", b"{", b"\xff", b"[" * MAX_REQUEST):
        assert client.send("POST", address, body) == (400, b"A request must be a JSON object.")


def test_a_bad_answer_is_refused_and_leaves_the_trial_open(client, path):
    ticket = client.next()["trial"]["ticket"]
    for change in (
        *({"answer": {"codes": codes}} for codes in ([1], [1, 256], [1, 0.5], [1, True], "12")),
        *({"ticket": each} for each in ("practice", "0" * 32, None, [])),
        *({"observer": each} for each in ("", "Another", "x" * 201, "a\0", "\ud800", 7)),
        {"density": float("nan")},
        {"calibration": "=1+1"},
        {"seconds": -1},
    ):
        assert client.call("answer", **{"ticket": ticket, "answer": MATCH} | change)[0] == 400
    assert read_responses(path) == []
    assert client.answer() == ticket


def test_any_request_gets_a_reply_and_the_file_stays_readable(client, path):
    values = st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=9),
        lambda inner: st.lists(inner, max_size=2) | st.fixed_dictionaries({"codes": inner}),
        max_leaves=3,
    )
    keys = st.sampled_from([*client.sitting, "ticket", "answer"])

    @given(st.dictionaries(keys, values, min_size=1, max_size=2))
    def check(change):
        trial = client.next()["trial"] or {"ticket": None}
        for name in ("next", "pixels", "answer"):
            request = {"ticket": trial["ticket"], "answer": MATCH} | change
            assert client.call(name, **request)[0] in (200, 400)

    check()
    assert len(read_responses(path)) == 2 * client.next()["done"]


def test_an_answer_sent_several_times_at_once_counts_once(client, path):
    ticket = client.next()["trial"]["ticket"]
    with ThreadPoolExecutor(8) as pool:
        replies = pool.map(lambda _: client.call("answer", ticket=ticket, answer=MATCH), range(8))
    assert {status for status, _ in replies} == {200}
    assert len(read_responses(path)) == 2


def test_an_answer_that_the_disk_refuses_is_not_acknowledged(client, path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    ticket = client.next()["trial"]["ticket"]
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        status, body = client.call("answer", ticket=ticket, answer=MATCH)
    assert (status, b"No space" in body, read_responses(path)) == (400, True, [])
    assert client.answer() == ticket
    assert len(read_responses(path)) == 2


def test_each_observer_has_their_own_order(serve, setup, path):
    url = serve(BarsStudy(setup), path).url
    for name in ("A", "B"):
        for _ in range(15):
            Client(url, name).answer()
    first, second = ([row.text("trial_id") for row in read_rows(path)][i::2] for i in (0, 1))
    assert first == second  # a row for each side
    assert first[:15] != first[15:]
    assert sorted(set(first)) == sorted(first[:15]) == sorted(first[15:])
    assert Client(url, " a ").next()["trial"] is None


def test_names_stay_text_in_a_spreadsheet_and_still_resume(serve, path, photographs):
    study = NaturalStudy([photographs], Settings.create(), DISPLAYS["srgb"])
    names = ("=1+1", "@x", "007", 'a,"b";c', "'quoted", "Zoë 李")
    with ExitStack() as first_run:
        server = first_run.enter_context(open_server(study, path, report=lambda _: None))
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        first_run.callback(server.shutdown)
        for name in names:
            for _ in range(3):
                Client(server.url, name).answer({"choice": "maybe"})
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["observer"] for row in rows} == {
        *("'=1+1", "'@x", "'007", 'a,"b";c', "''quoted", "Zoë 李")
    }
    assert {row["stimulus"] for row in rows} == {"astronaut.png", "'=SUM(1,2)<b>.png"}
    # Without its hidden files, the study resumes from the answers alone.
    for hidden in path.parent.glob(".*"):
        hidden.unlink()
    url = serve(study, path).url
    assert url != server.url
    assert [Client(url, name).next()["done"] for name in names] == [3] * len(names)


def test_deleting_a_row_asks_its_trial_again(serve, setup, path):
    study = ScreenStudy(setup, 3, 0)
    with open_server(study, path, report=print) as server:
        sitting, tickets = Client(server.url).sitting | {"answer": {"choice": "none"}}, []
        while trial := server.session.next(sitting)["trial"]:
            server.session.answer(sitting | trial)
            tickets.append(trial["ticket"])
    header, first, _, third = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(header + first + third)
    client = Client(serve(study, path).url)
    assert client.answer({"choice": "none"}) == tickets[1]
    assert client.next()["trial"] is None


def test_one_file_takes_one_server(client, serve, setup, path):
    with pytest.raises(ScreenmatchError, match="another experiment"):
        serve(BarsStudy(setup), path)
    other = open_server(BarsStudy(setup), path.with_name("b.csv"), port=client.port, report=print)
    with pytest.raises(ScreenmatchError, match="another --port"), other:
        pass
    client.answer()


def test_closing_does_not_wait_for_an_idle_connection(setup, path):
    with socket.socket() as idle:
        idle.settimeout(10)
        threads = set(threading.enumerate())
        with open_server(ScreenStudy(setup, 1, 0), path, report=print) as server:
            idle.connect(("127.0.0.1", server.port))
            server.handle_request()
        assert set(threading.enumerate()) <= threads
        assert idle.recv(1) == b""


def test_a_kill_among_busy_observers_loses_no_acknowledged_answer(serve, setup, path):
    command = [sys.executable, "-m", "screenmatch", "experiment", "bars", path]
    acknowledged, enough = [], threading.Event()

    def work(url, name):
        with suppress(OSError, http.client.HTTPException):
            for _ in range(15):
                Client(url, name).answer()
                acknowledged.append(name)
                if len(acknowledged) >= 20:
                    enough.set()

    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        url = server.stdout.readline().strip()
        threads = [threading.Thread(target=work, args=(url, name)) for name in "ABCDEF"]
        for thread in threads:
            thread.start()
        enough.wait(120)
        server.kill()
    for thread in threads:
        thread.join()
    assert 20 <= len(acknowledged) < 6 * 15
    saved = [row.observer for row in read_responses(path)]
    url = serve(BarsStudy(setup), path).url
    for name in "ABCDEF":
        done = Client(url, name).next()["done"]
        assert done - acknowledged.count(name) in (0, 1)  # one may be saved with its reply lost
        assert saved.count(name) == 2 * done
