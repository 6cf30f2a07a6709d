"""Threads, memory, missing features, and what the binary shows to its host."""

import platform
import shutil
import subprocess
import sys

import pytest

from ofx_plugin.frames import DEPTHS, LARGE, assert_same, picture
from ofx_plugin.ofx_host import (
    DEFAULT,
    MISSING_FEATURE,
    NO_MEMORY,
    OK,
    blank,
    numbers,
    status_of,
)
from pictures import mosaic
from screenmatch import compensate
from screenmatch.method.arrays import from_float
from screenmatch.plugin import bundle_path

NO_THREADS = "without OfxMultiThreadSuite 1"


@pytest.mark.parametrize("quirks", [[], ["busy threads"], [NO_THREADS]])
def test_the_hosts_threads_are_used_where_it_has_any(start_host, quirks):
    host = start_host(*quirks)
    host.prepare(mosaic(*LARGE))
    assert (numbers(host.render(), "thread calls") > [0]) == (NO_THREADS not in quirks)
    assert_same(host.output(), compensate(mosaic(*LARGE)))


@pytest.mark.parametrize("quirks", [[], [NO_THREADS]])
@pytest.mark.parametrize("questions", [0, 1])
def test_abort_stops_the_render_and_spoils_no_later_one(start_host, quirks, questions):
    host = start_host(*quirks)
    source = mosaic(*LARGE)
    host.ask("abort after", questions)
    assert (host.apply(source) == blank(source.shape, source.dtype)).mean() > 0.5
    host.ask("abort after", -1)
    assert_same(host.result(), compensate(source))
    assert not host.messages


@pytest.mark.parametrize(
    ("nodes", "quirks"), [("one node", []), ("one node", [NO_THREADS]), ("a node a frame", [])]
)
def test_eight_threads_render_different_frames_and_sizes(start_host, nodes, quirks):
    host = start_host(*quirks)
    sources = [
        from_float(mosaic(100 + 37 * time, 420 - 29 * time), DEPTHS[time % 4]) for time in range(8)
    ]
    strengths = [(time + 1) / 8 if nodes == "one node" else 1 for time in range(8)]
    for time, source in enumerate(sources):
        host.set(time, strength=strengths[time])
        host.prepare(source, time)
        host.stage_render(time)
        host.ask("queue")
    assert numbers(host.ask("together", 5, nodes), "status") == [OK] * 40
    for time, source in enumerate(sources):
        assert_same(host.output(time), compensate(source, strength=strengths[time]))


def test_a_thousand_lives_leak_nothing(host):
    def heap_after(cycles):
        host.ask("cycle", cycles)
        return numbers(host.ask("heap"), "bytes")[0]

    host.prepare(picture()[:18, :32])
    host.stage_render()
    before = heap_after(30)
    # The smallest block takes 32 bytes. Where the heap cannot be read, a sanitizer watches it.
    assert heap_after(1000) - before < 8 * 1000
    assert_same(host.output(), compensate(picture()[:18, :32]))


def test_scratch_memory_is_given_back(host):
    host.prepare(mosaic(*LARGE))
    [before] = numbers(host.ask("heap"), "bytes")
    if before < 0:
        pytest.skip("only glibc's heap can be read")
    for release in (lambda: host.act("OfxActionPurgeCaches"), host.reopen):
        host.render()
        assert numbers(host.ask("heap"), "bytes")[0] - before > 1e6
        release()
        assert numbers(host.ask("heap"), "bytes")[0] - before < 1e5


def test_any_failed_allocation_gives_a_status(start_host):
    host = start_host(context=None)
    host.ask("describe", "OfxImageEffectContextFilter")
    host.prepare(mosaic(*LARGE))
    host.stage_render()
    statuses = numbers(host.ask("starve"), "status")
    if not statuses:
        pytest.skip("only glibc's heap can be made to fail")
    assert len(statuses) > 20
    assert statuses == [NO_MEMORY] * (len(statuses) - 1) + [OK]
    assert_same(host.output(), compensate(mosaic(*LARGE)))


def test_the_hosts_own_lack_of_memory_is_passed_on(start_host):
    host = start_host("no memory for images")
    host.prepare(picture())
    assert status_of(host.render()) == NO_MEMORY


def test_a_host_with_nothing_optional(start_host):
    missing = """
        OfxSetHost OfxPropVersionLabel OfxParamPropGroupOpen OfxParamPropEnabled OfxParamPropHint
        OfxImageEffectPropRenderScale OfxImagePropPixelAspectRatio
        OfxImageEffectPropPreMultiplication
    """
    quirks = [f"without {name}" for name in missing.split()]
    no_messages = ["without OfxMessageSuite 1", "without OfxMessageSuite 2"]
    host = start_host("no pages", NO_THREADS, *no_messages, *quirks)
    host.load_model(b"nonsense")
    assert_same(host.apply(picture(channels=4)), compensate(picture(channels=4)))


@pytest.mark.parametrize("lacking", [1, 2])
def test_either_message_suite_will_do(start_host, lacking):
    host = start_host(f"without OfxMessageSuite {lacking}")
    host.touch("loadModel")
    host.set(strength=9)
    host.render(window=(0, 0, 1, 1))
    assert [level for _, level, _ in host.messages] == ["OfxMessageError"] * 2


def test_a_host_without_a_necessary_suite_is_turned_down(start_host):
    host = start_host("without OfxParameterSuite 1", context=None)
    assert status_of(host.opened) == MISSING_FEATURE


def test_ten_loads_for_one_unload_and_unknown_actions(host):
    assert [status_of(host.act("OfxActionLoad")) for _ in range(9)] == [OK] * 9
    assert status_of(host.act("OfxImageEffectActionOfTheFuture")) == DEFAULT
    assert_same(host.apply(picture()), compensate(picture()))


def test_the_binary_lies_where_hosts_look():
    linux = f"Linux-{platform.machine().replace('x86_64', 'x86-64')}"
    folder = {"win32": "Win64", "darwin": "MacOS"}.get(sys.platform, linux)
    assert (bundle_path() / "Contents" / folder / "ScreenMatch.ofx").is_file()


def test_the_binary_exports_three_functions_and_brings_its_own_runtime():
    binaries = list(bundle_path().glob("Contents/Linux-*/ScreenMatch.ofx"))
    if not binaries or not shutil.which("readelf"):
        pytest.skip("needs Linux and readelf")
    command = ["readelf", "--wide", "--dyn-syms", "--dynamic", *binaries]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    rows = [line.split() for line in text.splitlines()]
    symbols = [row for row in rows if len(row) > 7 and row[0].endswith(":")]
    exported = {row[7] for row in symbols if row[6].isdigit() and row[4] != "LOCAL"}
    assert exported == {"OfxGetNumberOfPlugins", "OfxGetPlugin", "OfxSetHost"}
    needed = " ".join(row[-1] for row in rows if "(NEEDED)" in row)
    assert "libc.so" in needed
    assert not any(name in needed for name in ("c++", "libgcc", "python"))
