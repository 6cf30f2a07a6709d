"""The comparison page in Chromium, with its fixed pictures. test_live_page.py has the rest."""

import json
import re
import runpy
import shlex
import sys
import tomllib
from pathlib import Path

import colour
import numpy as np
import pytest
from PIL import Image

from browsers import screenshot
from clips import ffmpeg, needs_ffmpeg, save_sequence
from pages import (
    NO_BLANK,
    NO_WEBGL,
    SEEDED,
    await_trial,
    codes,
    data_of,
    decode,
    frame,
    page_data,
    saved,
    saved_rows,
    settled,
    start_test,
    write_page,
)
from screenmatch import compensate
from screenmatch.compare.page import page_html
from screenmatch.method.settings import Settings

DOCS = Path(__file__).parents[2] / "docs"


def corrected(index=0, **options):
    return compensate(frame(index), display="srgb", model="acuity", **options)


@pytest.fixture(scope="module")
def shot(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shot")
    return write_page(save_sequence(folder, [frame(0), frame(1)], "png"))


@pytest.fixture
def visit(new_page):
    def open_page(path, *size, script="", **options):
        page = new_page(*(size or (1100, 480)), **options)
        page.add_init_script(NO_WEBGL + script)
        page.goto(path.as_uri())
        return settled(page)

    return open_page


def box(page, selector):
    return settled(page).locator(selector).bounding_box()


def test_strength_flip_and_frame_by_mouse_and_by_key(visit, shot):
    page = visit(shot)
    assert "no WebGL2" in page.inner_text("#fixed")
    assert page.locator("#panel :is(input, select):enabled:visible").count() == 4 + 1

    def check(index, strength, flipped=False):
        pair = [frame(index), corrected(index, strength=strength)][:: -1 if flipped else 1]
        assert np.array_equal(codes(page, "#source canvas"), frame(index))
        assert np.array_equal(
            [codes(page, f"#{each} canvas") for each in ("first", "second")], pair
        )
        first = "Corrected" if flipped else "Original"
        assert page.inner_text("#first figcaption") == f"{first} on mobile"
        assert page.get_attribute("#flip", "aria-pressed") == json.dumps(flipped)
        assert page.inner_text("#strengths label:has(:checked)") == f"{strength:g}"
        assert page.input_value("#picture") == f"Frame {1001 + index}"
        assert f"--strength {strength:g}" in page.text_content("#command")
        assert ("no observer" in page.inner_text("#caution")) == (strength > 1)

    check(0, 1)
    page.click("#strengths label:has-text('0.25')")
    check(0, 0.25)
    page.keyboard.press("ArrowRight")
    check(0, 0.5)
    page.click("#flip")
    check(0, 0.5, flipped=True)
    page.select_option("#picture", "Frame 1002")
    check(1, 0.5, flipped=True)
    for key in ("f", "]", "3", "9", "0", "Alt+1"):
        page.keyboard.press(key)
    check(0, 1)
    for key in ("[", "4"):
        page.keyboard.press(key)
    with pytest.warns(UserWarning, match="extrapolation"):
        check(1, 2)


def test_the_wipe_follows_the_mouse_the_slider_and_a_finger(visit, tmp_path):
    Image.new("RGB", (160, 90), (200, 120, 60)).save(tmp_path / "flat.png")
    # On a flat picture, the step is the same all the way down.
    page = visit(write_page(tmp_path / "flat.png", pivot=0.002), 800, 600, has_touch=True)
    target_width = box(page, "#first canvas")["width"]
    page.click("#views :text('Wipe')")
    wipe = page.locator("#layers")
    before, after = codes(page, "#left")[0, 0], codes(page, "#right")[0, 0]
    assert np.abs(before - after).max() > 1

    def step():
        """Return where the screen turns from the original to the corrected, as a share."""
        pixels = screenshot(settled(page).locator("#layers"))
        row = pixels[len(pixels) // 2, 1:-1]
        return (row == before).all(axis=1).mean(), (row == after).all(axis=1).mean()

    assert step() == pytest.approx((0.5, 0.5), abs=0.01)
    area = wipe.bounding_box()
    x, y, width = area["x"], area["y"] + area["height"] / 2, area["width"]
    page.mouse.move(x + 0.6 * width, y)
    page.mouse.down()
    page.mouse.move(x + 0.2 * width, y)
    page.mouse.up()
    page.mouse.move(x + 0.9 * width, y)
    assert step() == pytest.approx((0.2, 0.8), abs=0.01)
    page.touchscreen.tap(x + 0.75 * width, y)
    assert page.input_value("#position") == "75"
    page.press("#position", "PageDown")
    assert step() == pytest.approx((0.65, 0.35), abs=0.01)
    page.get_by_label("At the target’s size").check()
    assert box(page, "#left")["width"] == pytest.approx(target_width, rel=0.05)


def test_zoom_pan_and_full_screen(visit, shot):
    page = visit(shot, 1000, 600, has_touch=True)

    def shows(rows, columns):
        return np.array_equal(codes(page, "#source canvas"), frame()[slice(*rows), slice(*columns)])

    for key in "++":
        page.keyboard.press(key)
    assert shows((18, 54), (30, 90))
    page.press("#stage", "ArrowRight")
    page.press("#stage", "ArrowRight")
    assert shows((18, 54), (45, 105))
    x, y, width, height = box(page, "#source canvas").values()
    page.mouse.move(x + 1, y + 1)
    page.mouse.down()
    page.mouse.move(x + 1 + width, y + 1 + height)
    page.mouse.up()
    assert shows((0, 36), (0, 60))
    page.keyboard.press("0")
    page.mouse.move(x + width - 1, y + height - 1)
    for _ in range(3):
        page.mouse.wheel(0, -50)
    page.wait_for_selector("#zoom-value:text-is('2×')")
    assert shows((36, 72), (60, 120))
    page.fill("#zoom", "0")
    assert shows((0, 72), (0, 120))
    fingers = page.context.new_cdp_session(page)
    for kind, reach in (("touchStart", 20), ("touchMove", 80)):
        points = [{"x": x + width / 2 + side * reach, "y": y + height / 2} for side in (-1, 1)]
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    page.wait_for_selector("#zoom-value:text-is('4×')")
    fingers.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    before = box(page, "#stage")["width"]
    page.click("#full-screen")
    page.wait_for_selector("main:fullscreen")
    assert box(page, "#stage")["width"] > before + 300
    page.keyboard.press("Shift+F")
    page.wait_for_selector("main:not(:fullscreen):not(.filled)")
    assert box(page, "#stage")["width"] == before


def test_a_whole_blind_test_from_the_keyboard(visit, tmp_path):
    shot = save_sequence(tmp_path, [frame(0), frame(1)], "png")
    data = page_data(shot, strengths=[1]) | {"name": '=1+1,"x".png'}
    (tmp_path / "page.html").write_text(page_html(data), encoding="utf-8")
    page = visit(tmp_path / "page.html", script=NO_BLANK + SEEDED)
    for key in "vvvv":
        page.keyboard.press(key)
    assert page.locator("#start").is_disabled()  # no strength can be found with fixed pictures
    page.keyboard.press("v")
    page.press("#trials", "ArrowUp")
    page.press("#start", "Enter")
    for trial in range(10):
        await_trial(page, trial + 1)
        first_is_corrected = np.array_equal(codes(page, "#first canvas"), corrected(trial % 2))
        page.keyboard.press("f")  # which must not give the answer away
        page.keyboard.press("a" if first_is_corrected else "b")
    assert "10 of 10 trials: 100%, with a 95% interval of 72% to 100%" in page.inner_text(
        "#test-text"
    )
    assert page.get_attribute("#flip", "aria-pressed") == "false"
    page.press("#start", "Enter")  # Playwright declines to discard the answers
    rows = saved_rows(page)
    assert {row["corrected"] for row in rows} == {"A", "B"}
    assert [row["picture"] for row in rows] == ["Frame 1001", "Frame 1002"] * 5
    assert rows[0]["file"] == '\'=1+1,"x".png'


def test_no_input_changes_a_blind_trial_or_answers_it_by_the_way(visit, shot):
    page = visit(shot, 1000, 600, has_touch=True, script=NO_BLANK)
    start_test(page, "Blind test")
    await_trial(page, 1)
    page.click("#answer-a")
    await_trial(page, 2)
    before = screenshot(page.locator("main"))
    x, y, width, height = box(page, "#first canvas").values()
    x, y = x + width / 2, y + height / 2
    page.mouse.move(x, y)
    page.mouse.wheel(0, -50)
    fingers = page.context.new_cdp_session(page)
    for kind, reach in (("touchStart", 20), ("touchMove", 80), ("touchEnd", None)):
        points = [{"x": x + side * reach, "y": y} for side in (-1, 1)] if reach else []
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    for key in ("+", "f", "v", "1", "]", "Space", "Enter", "ArrowLeft"):
        page.keyboard.press(key)
    # A menu would offer to open a copy large, and a touchpad's pinch would enlarge the window.
    for event in ("MouseEvent('contextmenu'", "WheelEvent('wheel'"):
        made = f"new {event}, {{ bubbles: true, cancelable: true, ctrlKey: true }})"
        assert not page.eval_on_selector("#test-text", f"(text) => text.dispatchEvent({made})")
    rows = slice(0, round(box(page, "#test-running")["y"] - box(page, "main")["y"]) - 4)
    assert np.array_equal(screenshot(settled(page).locator("main"))[rows], before[rows])
    # The key B of a Russian keyboard.
    page.dispatch_event("#stage", "keydown", {"key": "\u0438", "code": "KeyB"})
    await_trial(page, 3)


def test_the_map_and_its_figures(visit, shot):
    page = visit(shot)
    page.click("#views :text('Difference')")
    maps = []
    for key, strength in (("2", 0.5), ("3", 1)):
        page.keyboard.press(key)
        pair = (frame() / 255, corrected(strength=strength) / 255)
        delta_e = colour.delta_E(*(colour.XYZ_to_Lab(colour.sRGB_to_XYZ(each)) for each in pair))
        figures = [float(settled(page).inner_text(name)) for name in ("#mean", "#p99")]
        assert figures == pytest.approx([delta_e.mean(), np.percentile(delta_e, 99)], abs=0.011)
        maps.append(codes(page, "#left") @ [0.3, 0.6, 0.1])
        assert np.corrcoef(maps[-1].ravel(), np.minimum(delta_e, 8).ravel())[0, 1] > 0.85
    assert maps[1].mean() > 1.3 * maps[0].mean()


@pytest.mark.parametrize("model", ["acuity", "fitted"])
def test_the_three_gain_curves(visit, tmp_path, model):
    Image.fromarray(frame()[:50]).save(tmp_path / "scope.png")
    options = {"model": model, "target": "tv", "lightness": 0.9, "colour": 0.7, "framing": "fit"}
    page = visit(write_page(tmp_path / "scope.png", strengths=[1], **options))
    assert ("not local" in page.inner_text("#fixed")) == (model == "fitted")
    gains = Settings.create(**options).framed(120, 50).gains(np.geomspace(1, 1000, 181))
    # Each curve is read off the chart's own axis.
    labels = page.locator("#gain text[text-anchor=end]").all()
    axis = [(float(each.get_attribute("y")) - 4, float(each.text_content())) for each in labels]
    for channel, name in enumerate(("achromatic", "chromatic", "blue-yellow")):
        points = page.get_attribute(f"#gain .{name}", "points").split()
        heights = [float(point.split(",")[1]) for point in points]
        curve = np.interp(heights, *zip(*sorted(axis), strict=True))
        assert curve == pytest.approx(gains[:, channel], abs=0.002)


def test_the_command_and_the_preset_give_the_pictures_shown(visit, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "-it's $title & $(x) `y`.png"
    Image.fromarray(frame()).save(name)
    options = "--to 55in@3m --strength 0.8 --pivot 0.2 --no-protect --model paper --tone 0.5"
    assert cli("compare", f"./{name}", "page.html", *options.split()).status == 0
    page = visit(tmp_path / "page.html", permissions=["clipboard-read", "clipboard-write"])
    page.click("#copy")
    page.wait_for_selector("#copied:has-text('Copied')")
    program, *words = shlex.split(page.evaluate("navigator.clipboard.readText()"))
    assert (program, cli(*words).status) == ("screenmatch", 0)
    applied = Image.open(Path(words[2], name))
    assert np.array_equal(codes(page, "#second canvas"), applied)
    preset = saved(page, "#save-preset").rename(tmp_path / "look.toml")
    assert tomllib.loads(preset.read_text())["protect"] is False
    assert cli("apply", f"./{name}", "again.png", "--preset", preset).status == 0
    assert np.array_equal(Image.open("again.png"), applied)

    page.evaluate("navigator.clipboard.writeText = () => Promise.reject(new Error()); 0")
    page.click("#copy")
    page.wait_for_selector("#copied:has-text('selected')")
    assert shlex.split(page.evaluate("getSelection().toString()"))[1:] == words


@pytest.mark.skipif(sys.platform == "win32", reason="Windows allows no such file name")
def test_names_stay_text_and_nothing_is_loaded(new_page, tmp_path):
    name = '<!--<script><img src=x onerror="alert(1)">.png'
    Image.fromarray(frame()).save(tmp_path / name, "png")
    path, page, requests = write_page(tmp_path / name), new_page(offline=True), []
    page.on("request", lambda request: requests.append(request.url))
    page.add_init_script(NO_WEBGL)
    page.goto(path.as_uri())
    assert settled(page).inner_text("h1") == name
    assert name in page.text_content("#command")
    assert page.locator("img").count() == 1
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [path.as_uri()]


@pytest.mark.parametrize(
    ("source", "target", "ratio"),
    [("cinema", "mobile", 0.39), ("20deg", "16deg", 0.8), ("10deg", "20deg", 2)],
)
def test_sizes_are_true_at_desktop_and_phone_width(visit, tmp_path, source, target, ratio):
    Image.fromarray(frame()).save(tmp_path / ("long" * 30 + ".png"))
    page = visit(write_page(next(tmp_path.iterdir()), source=source, target=target))
    for width, height in ((1440, 900), (390, 844), (844, 390)):
        page.set_viewport_size({"width": width, "height": height})
        page.evaluate("dispatchEvent(new Event('resize'))")
        first, *others = (box(page, f"#{name} canvas") for name in ("source", "first", "second"))
        for each in others:
            assert each["height"] / first["height"] == pytest.approx(
                ratio, abs=1 / first["height"] * max(ratio, 1)
            )
            assert each["width"] == pytest.approx(each["height"] * 120 / 72, abs=1.4)
        assert all(0 <= each["x"] <= width - each["width"] for each in (first, *others))
        assert page.evaluate("document.documentElement.scrollWidth") == width


@pytest.mark.parametrize("ratio", [1, 2])
def test_pictures_are_reduced_in_linear_light(visit, tmp_path, ratio):
    stripes = np.tile(np.array([0, 255], np.uint8), (100, 1000))
    Image.fromarray(stripes).convert("RGB").save(tmp_path / "stripes.png")
    page = visit(write_page(tmp_path / "stripes.png"), 390, 844, ratio)
    canvas = page.locator("#first canvas")
    assert codes(page, "#first canvas").shape[1] == round(canvas.bounding_box()["width"] * ratio)
    # Half the light is code 188. Averaging codes, as a browser does, would give 128.
    assert screenshot(canvas)[2:-2, 2:-2].mean() == pytest.approx(188, abs=1)


def test_wide_gamut_pictures_on_an_srgb_and_a_p3_screen(visit, tmp_path):
    Image.new("RGB", (160, 90), (200, 90, 60)).save(tmp_path / "p3.png")
    path = write_page(tmp_path / "p3.png", display="display-p3")
    wanted = 255 * colour.RGB_to_RGB(
        np.array([200, 90, 60]) / 255,
        "Display P3",
        "sRGB",
        apply_cctf_decoding=True,
        apply_cctf_encoding=True,
    )
    page = visit(path, 800, 600)
    assert screenshot(page.locator("#source canvas"))[9, 9] == pytest.approx(wanted, abs=1)
    page = visit(path, 800, 600, script="matchMedia = () => ({ matches: true })")
    assert codes(page, "#source canvas")[0, 0].tolist() == [200, 90, 60]
    space = "(canvas) => canvas.getContext('2d').getContextAttributes().colorSpace"
    assert page.locator("#source canvas").evaluate(space) == "display-p3"


def test_a_picture_that_cannot_be_decoded_is_reported(visit, shot, tmp_path):
    (tmp_path / "bad.html").write_bytes(shot.read_bytes().replace(b"base64,Ukl", b"base64,AAA"))
    page = visit(tmp_path / "bad.html", 390, 664)
    assert "cannot read" in page.locator("#problem:visible").inner_text()
    page.locator("footer").scroll_into_view_if_needed()
    problem = box(page, "#problem")
    assert 0 <= problem["y"] <= 664 - problem["height"]
    page.click("#dismiss")
    assert page.locator("#problem").is_hidden()


def test_the_ready_made_page_is_small_and_not_stale():
    """If this fails, run `python docs/live.py`."""
    kept = (DOCS / "live.html").read_text(encoding="utf-8")
    fresh = runpy.run_path(DOCS / "live.py")["ready_made"]()
    assert len(kept) < 1.1e6
    data = [data_of(text) for text in (kept, fresh)]
    markup = [re.sub('application/json">.*?</script>', "", text) for text in (kept, fresh)]
    assert markup[0] == markup[1]
    # Encoders and processors differ a little, so pictures are compared as pictures.
    old, new = (each["frames"][0] for each in data)
    assert np.array_equal(decode(old.pop("original")), decode(new.pop("original")))
    (old,), (new,) = old.pop("results"), new.pop("results")
    assert np.abs(decode(old["change"]).astype(int) - decode(new["change"])).max() <= 1
    assert old["mean"] == pytest.approx(new["mean"], abs=0.01)
    assert data[0] == data[1]


@needs_ffmpeg
def test_a_clip_with_one_key_frame_offers_four_frames(visit, tmp_path):
    clip = tmp_path / "clip.mp4"
    ffmpeg("-f lavfi -i testsrc2=s=64x36:d=10 -c:v libx264", clip)
    page = visit(write_page(clip, strengths=[1], matte="none"))
    labels = page.locator("#picture option").all_text_contents()
    numbers = [int(found[1]) for each in labels if (found := re.fullmatch(r"Frame (\d+)", each))]
    assert [number * 4 // 251 for number in numbers] == [0, 1, 2, 3]
