"""The studies in Chromium, with a simulated observer."""

import math
import signal
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

from browsers import screenshot
from screenmatch.method.settings import Settings
from screenmatch.research.experiment.matching import BarsStudy, RingsStudy
from screenmatch.research.experiment.natural import NaturalStudy
from screenmatch.research.experiment.screening import ScreenStudy, read_ratings
from screenmatch.research.means import summarise
from screenmatch.research.responses import read_responses
from screenmatch.research.sheets import read_rows
from screenmatch.research.stimuli import RING_SETS
from screenmatch.spec.displays import DISPLAYS
from scripted_observer import NAME, Observer, lab, runs


@pytest.fixture(autouse=True)
def _one_order_of_trials(monkeypatch):
    fixed = SimpleNamespace(token_hex=lambda size: "00" * size)
    monkeypatch.setattr("screenmatch.research.experiment.server.secrets", fixed)


def stage(page, ratio=1):
    """Return a screenshot without the help at the foot of the window."""
    return screenshot(page)[: math.floor(page.locator("#strip").bounding_box()["y"] * ratio)]


def extent(pixels):
    """Return the smallest part of a screenshot outside which all is black."""
    rows, columns = (np.flatnonzero(pixels.any(axis=(axis, 2))) for axis in (1, 0))
    return pixels[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]


def srgb(light):
    light = np.asarray(light)
    return np.rint(
        255 * np.where(light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, 12.92 * light)
    )


def test_simulated_answers_go_through_fit_to_apply(
    new_page, serve, setup, cli, tmp_path, photographs
):
    def seat(study, name):
        return Observer(new_page(720, 380), serve(study, tmp_path / name).url).sit(25)

    observer = seat(BarsStudy(setup), "bars.csv")
    seen = [observer.start()]
    while seen[-1]:
        observer.match_bars(thin_bar_shift=9)
        seen.append(observer.answer())
    assert seen == ["Practice", *(f"{n} of 15" for n in range(1, 16)), None]
    bars = read_responses(tmp_path / "bars.csv")
    cells = Counter((row.stimulus.name, row.extra["start"], row.surround) for row in bars)
    assert len(cells) == len(bars) == 5 * 3 * 2
    assert {(row.observer, row.extra["simulated"]) for row in bars} == {(NAME, "yes")}
    shifts = {mean.name: mean.shift[0] for mean in summarise(bars)}
    assert shifts.pop("bars-0.20 white") == pytest.approx(-2.4, abs=0.1)  # sRGB 105 to 96
    assert np.abs(list(shifts.values())).max() < 1e-9

    observer = seat(ScreenStudy(setup, count=4, seed=0), "screen.csv")
    observer.start()
    contrasts = {}
    for _ in range(4):
        (adjacent, _), (test, _) = observer.look()[4:6]
        contrasts[test] = np.linalg.norm(lab(adjacent) - lab(test))
        last = observer.answer("3" if contrasts[test] > 70 else "1")
    assert last is None
    picks = [each.rings for each in read_ratings(tmp_path / "screen.csv") if each.picked]
    tests = {tuple(round(255 * code) for code in each.test) for each in picks}
    assert tests == {test for test, contrast in contrasts.items() if contrast > 70}
    assert 0 < len(picks) < 4

    observer = seat(RingsStudy(setup, picks[:1]), "rings.csv")
    trial = observer.start()
    while trial:
        observer.match_rings(lambda width: 0.12 if width < 6 else 0.04)
        trial = observer.answer()
    rings = read_responses(tmp_path / "rings.csv")
    assert len({(row.shown_on, row.extra["start"]) for row in rings}) == len(rings) == 2 * 3
    towards = lab(np.multiply(picks[0].adjacent, 255)) - lab(np.multiply(picks[0].test, 255))
    assert summarise(rings)[0].shift == pytest.approx(-0.08 * towards[1:], abs=0.7)

    model, photograph = tmp_path / "simulated.toml", photographs / "astronaut.png"
    fitted = cli("fit", tmp_path / "bars.csv", tmp_path / "rings.csv", "--out", model)
    assert fitted.status == 0, fitted.err
    assert cli("apply", photograph, tmp_path / "own.png", "--model", model).status == 0
    assert cli("apply", photograph, tmp_path / "usual.png").status == 0
    versions = (photograph, tmp_path / "own.png", tmp_path / "usual.png")
    assert len({Image.open(path).tobytes() for path in versions}) == 3
    assert "bars.csv: 30 responses, 30 of them simulated" in model.read_text()
    assert "Simulated: 30 of the 30 rows" in cli("experiment", "summary", tmp_path / "bars.csv").out


@pytest.mark.parametrize("ratio", [1, 1.5, 2])
def test_bars_have_the_papers_pixels_and_codes(new_page, serve, setup, tmp_path, ratio):
    page = new_page(round(1500 / ratio), round(660 / ratio), ratio)
    observer = Observer(page, serve(BarsStudy(setup), tmp_path / "a.csv").url).sit(51)
    observer.start()
    before = observer.look()[-2][0][0]
    observer.turn(("s", "w"), 3)
    observer.turn(("ArrowDown", "ArrowUp"), -10)
    shown = extent(stage(page, ratio))
    grey, white = srgb(np.array([0.412, 0.8915]) ** 2.2)
    assert before in srgb([0.04, 0.081, 0.22])
    # Nothing is blended, and nothing is tinted.
    assert (shown == shown[..., :1]).all()
    assert set(np.unique(shown)) == {0, grey, white, before + 3, before - 10}
    assert len(shown) == 540
    stretches = runs(shown[270, :, :1].tolist())
    width = stretches[0][1]
    periods = 480 // (width + 10)
    assert width in (10, 19, 27, 39, 48)
    assert (
        stretches[: 4 * periods - 1]
        == (
            [((grey,), width), ((white,), 10)] * periods + [((grey,), width), ((0,), 10)] * periods
        )[:-1]
    )
    small = extent(shown[:, 2 * periods * (width + 10) :])
    assert small.shape[0] == pytest.approx(0.39 * 540, abs=1)
    assert small.shape[1] == pytest.approx(0.39 * (2 * periods * (width + 10) - 10), abs=2)
    assert (small[0, 0, 0], small[0, -1, 0]) == (before + 3, before - 10)


@pytest.mark.parametrize("ratio", [1, 2])
def test_rings_have_the_papers_size_and_codes(new_page, serve, setup, tmp_path, ratio):
    page = new_page(1400 // ratio, 760 // ratio, ratio)
    rings = RING_SETS[1]
    observer = Observer(page, serve(RingsStudy(setup, [rings]), tmp_path / "a.csv").url).sit(51)
    observer.start()
    colours = (rings.test, rings.adjacent, rings.second, [rings.field] * 3)
    test, adjacent, second, field = (tuple(srgb(np.array(each) ** 2.2)) for each in colours)
    scales = set()
    while len(scales) < 2:
        shown = extent(stage(page, ratio))
        scale = 1 if len(shown) > 400 else 0.39
        scales.add(scale)
        # The paper's Table 2, in degrees: 11.0 across, a hole of 4.39, and 15.6 between centres.
        assert len(shown) / 51 == pytest.approx(11.0 * scale, abs=0.06)
        assert (shown.shape[1] - len(shown)) / 51 == pytest.approx(15.6 * scale, abs=0.04)
        stretches = runs(shown[len(shown) // 2].tolist())
        inducers = [second, adjacent] * 2
        assert [colour for colour, _ in stretches[:9]] == [*inducers, test, *inducers[::-1]]
        assert stretches[9][1] / 51 == pytest.approx(4.39 * scale, abs=0.05)
        assert stretches[-1][0] == field
        assert len(np.unique(shown @ [65536, 256, 1])) <= 6
        observer.answer()


def test_ring_keys_move_one_axis_each_and_stop_at_the_gamuts_edge(new_page, serve, setup, tmp_path):
    page, path = new_page(720, 380), tmp_path / "a.csv"
    rings = RING_SETS[0].on_display("srgb")
    rings = type(rings)(
        display="srgb", test=(0.5,) * 3, adjacent=rings.adjacent, second=rings.second
    )
    observer = Observer(page, serve(RingsStudy(setup, [rings]), path).url).sit(25)
    observer.start()
    observer.answer()
    for axis, key in enumerate(("W", "ArrowRight", "ArrowUp")):
        before = lab(observer.look()[-3][0])
        page.keyboard.press(f"Shift+{key}")
        assert lab(observer.look()[-3][0]) - before == pytest.approx(4 * np.eye(3)[axis], abs=0.8)
    assert page.inner_text("#edge") == ""
    observer.turn(("ArrowLeft", "ArrowRight"), -8 * 20)
    codes = observer.look()[-3][0]
    assert "gamut" in page.inner_text("#edge")
    assert lab(codes)[0] == pytest.approx(before[0], abs=0.5)
    assert codes[0] < 25
    observer.answer()
    (row,) = read_responses(path)
    assert row.match == pytest.approx(lab(codes), abs=1e-3)
    assert row.extra["gamut_edge"] == "yes"


@pytest.mark.parametrize("ratio", [1, 2])
def test_natural_pictures(new_page, serve, cli, tmp_path, photographs, ratio):
    page, path = new_page(600 // ratio, 500 // ratio, ratio), tmp_path / "natural.csv"
    study = NaturalStudy([photographs], Settings.create(), DISPLAYS["srgb"])
    traffic = []
    page.on("response", lambda response: traffic.append(response))
    observer = Observer(page, serve(study, path).url).sit(200 / 18.92)
    trial = observer.start()

    shown = extent(stage(page, ratio))
    assert shown.shape[:2] == (200, 200 + 21 + 78)
    originals = [np.asarray(Image.open(each)) for each in photographs.iterdir()]
    assert any(np.array_equal(shown[:, :200], each) for each in originals)
    for milliseconds, visible in ((4999, True), (1, False), (1999, False), (1, True), (4999, True)):
        page.keyboard.press("1")  # too early to count
        page.clock.run_for(milliseconds)
        assert (len(observer.look()) > 1) == visible
    assert not list(read_rows(path))
    page.clock.run_for(1)
    assert len(observer.look()) == 1
    observer.click("2 They may have been altered")
    page.clock.run_for(2000)
    trial = observer.wait()
    while trial:
        page.clock.run_for(12_000)
        trial = observer.answer("3", rest=2000)

    rows = list(read_rows(path))
    assert [row.text("answer") for row in rows] == ["maybe", "unaltered", "unaltered", "unaltered"]
    assert len({(row.text("stimulus"), row.text("condition")) for row in rows}) == 4
    pixels = [each.body() for each in traffic if each.url.endswith("/pixels")]
    assert len(set(pixels)) == 4
    assert len(set(map(len, pixels))) == 1
    told = b"".join(each.body() for each in traffic if each.url.endswith(("/next", "/answer")))
    assert b"correct" not in told
    assert b"astronaut" not in told
    assert "58%" in cli("experiment", "summary", path).out


def test_an_unseen_showing_starts_again_and_observers_take_turns(
    new_page, serve, tmp_path, photographs
):
    page, path = new_page(600, 500), tmp_path / "natural.csv"
    study = NaturalStudy([photographs / "astronaut.png"], Settings.create(), DISPLAYS["srgb"])
    observer = Observer(page, serve(study, path).url).sit(10)
    observer.start()
    page.clock.run_for(11_000)
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    page.clock.run_for(2000)
    assert observer.wait() == "1 of 2"
    page.clock.run_for(11_000)
    assert page.locator("#question").is_hidden()
    for _ in range(2):
        page.clock.run_for(12_000)
        observer.answer("1", rest=2000)
    observer.click("Next observer")
    page.get_by_label("Your name or code").fill("Second")
    page.keyboard.press("Enter")
    observer.sit(10)
    assert page.locator("#so-far:visible").inner_text() == "Second: 0 of 2 trials done."
    page.locator("#instructions").get_by_text("Full screen").click()
    assert page.evaluate("document.fullscreenElement === document.documentElement")
    assert len(list(read_rows(path))) == 2


@pytest.mark.parametrize("ratio", [1, 2])
def test_the_virtual_chin_rest_finds_a_known_distance(new_page, serve, setup, tmp_path, ratio):
    page, per_mm, distance = new_page(1300, 700, ratio), 4, 500
    observer = Observer(page, serve(BarsStudy(setup), tmp_path / "a.csv").url)
    observer.click("Use a bank card and my blind spot")
    page.fill("[name=size]", "342")
    page.keyboard.press("ArrowRight")
    assert page.locator("#card-shape").bounding_box()["width"] == pytest.approx(
        85.6 * per_mm, abs=0.2
    )
    page.keyboard.press("Enter")

    def sweep(millimetres):
        page.keyboard.press("Space")
        page.clock.fast_forward(round((millimetres - 30) / 25 * 1000))
        square, dot = (page.locator(name).bounding_box()["x"] for name in ("#square", "#dot"))
        assert (square - dot) / per_mm == pytest.approx(millimetres, abs=1)
        page.keyboard.press("Space")

    if ratio == 1:
        for millimetres in (50, 80, 110, 140, 170):
            sweep(millimetres)
        assert "disagreed" in page.inner_text("#sweeps")
    blind_spot = distance * math.tan(math.radians(13.5))
    for error in (0, 2, -2, 60, -1):  # one slip of the hand does no harm
        sweep(blind_spot + error)
    density = per_mm * ratio * distance * math.radians(1)
    assert (
        f"You are 50 cm from the screen, where one degree covers {density:.1f}"
        in page.inner_text("#measurement")
    )
    observer.click("Yes, continue")
    observer.start()
    observer.answer()
    observer.answer()
    row = read_responses(tmp_path / "a.csv")[0]
    assert row.pixels_per_degree == pytest.approx(density, rel=2e-3)
    assert (row.extra["calibration"], row.extra["device_pixel_ratio"]) == ("chin-rest", str(ratio))


def test_the_page_says_when_the_stimuli_cannot_be_shown(new_page, serve, setup, tmp_path):
    page = new_page(390, 700)
    name = "<img src=x onerror=alert(1)>"
    observer = Observer(page, serve(BarsStudy(setup), tmp_path / "a.csv").url, name).sit(8)
    assert "thinner than a pixel" in page.locator("#reason:visible").inner_text()
    observer.click("Measure again")
    observer.sit(25)
    assert page.locator("#so-far:visible").inner_text() == f"{name}: 0 of 15 trials done."
    observer.click("Start")
    assert "this window has 390 × 616 pixels" in page.locator("#room:visible").inner_text()
    assert page.inner_text("#closer") == "20 cm"  # from 36.4 cm, the bars are 703 pixels wide
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.set_viewport_size({"width": 720, "height": 380})
    assert observer.wait() == "Practice"
    page.set_viewport_size({"width": 720, "height": 200})
    assert "this window has 720 × 116" in page.locator("#room:visible").inner_text()
    page.evaluate("devicePixelRatio = 1.25; dispatchEvent(new Event('resize'))")
    assert "zoom" in page.locator("#moved:visible").inner_text()


def test_the_keys_and_the_gamut_sign_fit_a_narrow_window(new_page, serve, setup, tmp_path):
    page = new_page(390, 500, 2)
    observer = Observer(page, serve(RingsStudy(setup, RING_SETS[:1]), tmp_path / "a.csv").url)
    observer.sit(25).start()
    observer.turn(("ArrowLeft", "ArrowRight"), -80)
    assert "gamut" in page.inner_text("#edge")
    top = page.locator("#strip").bounding_box()["y"]
    for part in page.locator("#strip span").all():
        x, y, width, height = part.bounding_box().values()
        assert 0 <= x <= 390 - width
        assert top <= y <= 500 - height


def test_killing_the_server_loses_nothing_and_the_open_page_carries_on(new_page, tmp_path):
    path = tmp_path / "bars.csv"
    command = [sys.executable, "-m", "screenmatch", "experiment", "bars", path]

    def heed_ctrl_c():  # tests run in the background inherit a shell's order to ignore it
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with ExitStack() as stack:

        def start():
            server = stack.enter_context(
                subprocess.Popen(command, stdout=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c)
            )
            stack.callback(server.kill)
            return server, server.stdout.readline().strip()

        server, url = start()
        page = new_page(720, 380)
        observer = Observer(page, url).sit(25)
        observer.start()
        assert [observer.answer() for _ in range(3)][-1] == "3 of 15"
        third = observer.look()
        page.reload()
        assert observer.start() == "3 of 15"
        assert observer.look() == third
        with page.expect_response("**/answer"):
            page.keyboard.press("Enter")
        server.kill()
        server.wait()
        assert len(read_responses(path)) == 2 * 3

        server, same_url = start()
        assert same_url == url
        page.clock.resume()
        assert observer.wait() == "4 of 15"
        server.send_signal(signal.SIGINT)
        assert "shift +/- 95%" in server.stdout.read()
        assert server.wait() == 0

        # An answer given while no server runs waits in the page.
        page.keyboard.press("Enter")
        page.wait_for_selector("#offline:visible")
        start()
        assert observer.wait() == "5 of 15"
    assert [row.extra["trial"] for row in read_responses(path)] == list("11223344")
