"""A sequence and a video on a real Dask scheduler and two workers, all on loopback."""

import json
import pickle
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import ANY

import pytest

from clips import contents, save_sequence, small_photo, wait_for
from films import make_film, packets_of
from screenmatch import ScreenmatchError, __version__
from screenmatch.delivery.plan.planning import make_plan
from screenmatch.delivery.plan.routes import find_routes
from screenmatch.delivery.request.request import Request
from screenmatch.delivery.run import farm
from screenmatch.delivery.run.loop import Outcome, Pass, Version
from screenmatch.delivery.sinks.choosing import plan_sink

FRAMES = 24
# Preloaded by one worker, which then stalls with a file half written.
STALLING = """
import itertools, os, pathlib, time
rename, count = pathlib.Path.replace, itertools.count(1)
def stall(partial, path):
    if partial.suffix == ".partial" and next(count) == {nth}:
        os.truncate(partial, 999)
        pathlib.Path("stalled").touch()
        time.sleep(600)
    return rename(partial, path)
pathlib.Path.replace = stall
"""


@pytest.fixture(autouse=True)
def shot():
    return save_sequence(Path("in"), [small_photo(each) for each in range(FRAMES)], "png")


@pytest.fixture
def dask(tmp_path):
    """Start a `dask` command, in another folder than the job's."""
    pytest.importorskip("distributed")
    (home := tmp_path / "cluster").mkdir()
    with ExitStack() as stack, (home / "log").open("w") as log:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1"]
            command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            process = subprocess.Popen(command, cwd=home, stdout=log, stderr=log)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


def test_a_cluster_that_loses_a_worker_and_then_its_scheduler(cli, dask, monkeypatch):
    monkeypatch.setattr(farm, "WINDOW", 10)
    scheduler = dask("scheduler", "--port", "0", "--scheduler-file", "address.json")
    record = Path("cluster/address.json")
    wait_for(lambda: record.exists() and record.read_text().endswith("}"))
    address = json.loads(record.read_text())["address"]
    Path("cluster/stalling.py").write_text(STALLING.format(nth=3))
    worker = ["worker", address, "--no-nanny", "--nthreads", "1"]
    doomed, other = dask(*worker, "--preload", "stalling.py"), dask(*worker)
    wait_for(lambda: Path("cluster/log").read_text().count("Registered to") == 2)

    def kill(process, when):
        try:
            wait_for(when)
        finally:
            process.kill()

    cli("apply", "in", "whole")
    whole = contents(Path("whole"))
    with ThreadPoolExecutor() as pool:
        killing = pool.submit(kill, doomed, Path("cluster/stalled").exists)
        result = cli("apply", "in", "out", "--scheduler", address, "--json")
        killing.result()
    assert (result.status, json.loads(result.out)["written"]) == (0, FRAMES)
    assert contents(Path("out")) == whole
    assert not list(Path("out").glob("*.partial"))

    Path("cluster/stalled").unlink()
    Path("cluster/stalling.py").write_text(STALLING.format(nth=1))
    doomed = dask(*worker, "--preload", "stalling.py")
    wait_for(lambda: Path("cluster/log").read_text().count("Registered to") == 3)
    film = make_film(Path("in.mp4")) if shutil.which("ffmpeg") else "in"
    options = ["--fps", 1] * (film == "in")
    cli("apply", film, "whole.mkv", *options)
    with ThreadPoolExecutor() as pool:
        killing = pool.submit(kill, doomed, Path("cluster/stalled").exists)
        assert cli("apply", film, "out.mkv", *options, "--scheduler", address).status == 0
        killing.result()
    assert packets_of("out.mkv") == packets_of("whole.mkv")
    assert not list(Path().glob(".*"))

    Path("in/shot.1009.png").write_text("not a picture")
    result = cli("apply", "in", "bad", "--scheduler", address)
    assert "frame 1009" in result.failure()
    assert len(contents(Path("bad"))) == FRAMES - 1

    other.kill()
    with ThreadPoolExecutor() as pool:
        killing = pool.submit(kill, scheduler, lambda: contents(Path("lost")))
        monkeypatch.setattr(farm, "CONNECT_SECONDS", 2)
        assert "out of reach" in cli("apply", "in", "lost", "--scheduler", address).failure()
        killing.result()


def test_no_scheduler_at_the_address(cli, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(farm, "CONNECT_SECONDS", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        result = cli("apply", "in", "out", "--scheduler", f"127.0.0.1:{silent.getsockname()[1]}")
    assert "no Dask scheduler answers" in result.failure()
    assert "is empty" in cli("apply", "in", "out", "--scheduler", "").failure()
    assert not Path("out").exists()


def test_without_dask_the_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "dask[distributed]" in cli("apply", "in", "out", "--scheduler", "any").failure()


def test_a_worker_that_cannot_do_the_job_says_why(cli):
    request = Request.create({}, {})
    plan = make_plan(*find_routes(["in"], "out", request), request)
    (output,) = plan.outputs
    version = Version("out", output.timeline, plan_sink(plan, output, None))
    packed = pickle.dumps(Pass(plan.source, None, (version,)))
    spans = pickle.dumps([()])
    with pytest.raises(ScreenmatchError, match="Mount the storage"):
        farm.make_part(packed, "1002", __version__, spans)
    cli("apply", "in", "out", "--frames", 1001)
    assert farm.make_part(packed, "1002", __version__, spans) == (
        [Outcome(1002, origin=ANY, notes=ANY)],
        [],
    )
    with pytest.raises(ScreenmatchError, match="Install the same"):
        farm.make_part(packed, "1002", "0.0", spans)
