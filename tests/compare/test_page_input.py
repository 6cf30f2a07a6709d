"""What a user drops on the page, or types into it. The tests share one live page."""

import base64
import shlex
import tomllib

import colour
import numpy as np
import pytest
from PIL import Image

from browsers import page_opener
from clips import ffmpeg, needs_ffmpeg, save
from pages import (
    SMALL_WINDOW,
    alone,
    assert_shows,
    codes,
    corrected,
    frame,
    saved,
    settled,
    write_page,
)

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")

DROP = """async ([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
# Frame n is a grey of (n + 1) / 10.
COUNTING = "-f lavfi -i color=s=48x32:r={},format=yuv420p,geq=lum=38+N*21.9:cb=128:cr=128"
NOISE = "-f lavfi -i testsrc2=s=48x32:d=1,noise=alls=60:allf=t -pix_fmt yuv420p"
VP9 = "-c:v libvpx-vp9 -deadline realtime"


@pytest.fixture(scope="module")
def shared(chromium, tmp_path_factory):
    scope = save(tmp_path_factory.mktemp("page") / "scope.png", frame()[:50])
    with page_opener(chromium) as open_page:
        page = open_page(*SMALL_WINDOW)
        page.goto(write_page(scope, strengths=[1]).as_uri())
        yield page


@pytest.fixture
def page(shared, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if shared.is_enabled("#picture"):
        shared.select_option("#picture", index=0)
    shared.select_option("#target-screen", "tv")
    shared.fill("#strength", "1")
    alone(shared, 67)
    return shared


def drop(page, path):
    page.evaluate(DROP, [path.name, base64.b64encode(path.read_bytes()).decode()])


def show(page, path):
    drop(page, path)
    page.wait_for_selector(f"h1:text-is('{path.name}')")
    settled(page)


def command_of(page):
    return shlex.split(page.text_content("#command"))[1:]


def type_in(page, selector, text):
    page.locator(selector).select_text()
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def test_numbers_are_read_as_people_type_them(page):
    for text, wanted in (("0,5", "0.5"), (" −,25", "-0.25"), ("1.5x", "-0.25"), ("500", "-0.25")):
        type_in(page, "#strength-value", text)
        assert f"--strength {wanted} " in page.text_content("#command") + " "
        assert page.input_value("#strength-value") == wanted
        assert (f"not “{text}”" in page.text_content("#problem")) == (text[0] in "15")


def test_another_angle_is_the_one_on_show_and_can_be_typed(page):
    angle = settled(page).input_value("#target-degrees")
    page.select_option("#target-screen", label="Another angle")
    assert settled(page).input_value("#target-degrees") == angle
    for text, wanted in (("9,5", "9.5deg"), ("2.25°", "2.25deg"), ("0", "2.25deg")):
        type_in(page, "#target-degrees", text)
        assert f"--to {wanted}" in page.text_content("#command")
    type_in(page, "#target-degrees", "9")
    alone(page, 50)
    assert_shows(page, corrected(frame()[:50], target="9deg"))


def test_bars_belong_to_their_picture_and_only_a_choice_is_saved(page, tmp_path):
    boxed = np.pad(np.tile(frame()[:67], (1, 2, 1))[:, :160], ((11, 11), (0, 0), (0, 0)))
    show(page, save(tmp_path / "my still.png", boxed))
    assert "matte" not in tomllib.loads(saved(page, "#save-preset").read_text())
    page.select_option("#matte", "2.39")
    wanted = corrected(boxed, matte=2.39, target="tv")[11:-11]
    assert_shows(page, wanted)
    assert command_of(page)[:3] == ["apply", "my still.png", "tv/"]
    assert command_of(page)[-2:] == ["--matte", "2.39"]

    show(page, save(tmp_path / "next.png", frame()[:67]))
    assert_shows(page, corrected(frame()[:67], target="tv"))
    assert (page.input_value("#matte"), "--matte" in command_of(page)) == ("", False)
    page.keyboard.press("[")
    assert_shows(page, wanted)
    assert page.input_value("#matte") == "2.39"


@needs_ffmpeg
@pytest.mark.parametrize("name", ["a.avif", "a.bmp", "a.webm"])
def test_the_command_works_for_what_apply_only_reads(page, cli, tmp_path, name):
    if name == "a.webm":
        ffmpeg(COUNTING.format(24), "-frames 2", VP9, name)
    else:
        Image.fromarray(frame()).save(name)
    show(page, tmp_path / name)
    result = cli(*command_of(page))
    assert result.status == 0, result.err
    assert [path.stem for path in (tmp_path / "tv").glob("[!.]*")] == ["a"]


@needs_ffmpeg
@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.avif", "a.mp4", "a.webm", "a.exr"])
def test_half_a_file_is_refused(page, tmp_path, name):
    path = tmp_path / f"half {name}"
    if path.suffix in (".mp4", ".webm"):
        ffmpeg(NOISE, VP9 if name == "a.webm" else "-movflags faststart", path)
    elif name == "a.exr":
        path.write_text("no picture")
    else:
        Image.fromarray(frame()).save(path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    drop(page, path)
    page.wait_for_selector(f"#problem:has-text('{path.name}'), h1:text-is('{path.name}')")
    assert page.inner_text("h1") == "scope.png"
    assert "cut short" in page.inner_text("#problem")


@needs_ffmpeg
@pytest.mark.parametrize("name", ["a.webp", "a.avif", "a.webm"])
def test_a_copy_that_is_still_zeros_at_its_end_is_refused(page, tmp_path, name):
    whole, half = tmp_path / name, tmp_path / f"unfilled {name}"
    if name == "a.webm":
        ffmpeg(NOISE, VP9, whole)
    else:
        Image.fromarray(frame()).save(whole, quality=95)
    data = whole.read_bytes()
    half.write_bytes(data[: len(data) * 3 // 4].ljust(len(data), b"\0"))
    show(page, whole)
    drop(page, half)
    page.wait_for_selector(f"#problem:has-text('{half.name}'), h1:text-is('{half.name}')")
    assert page.inner_text("h1") == name


@needs_ffmpeg
def test_damage_inside_a_clip_is_said_and_leaves_no_other_frame_on_show(page, tmp_path):
    path = tmp_path / "holed.mp4"
    ffmpeg(NOISE, "-g 2 -movflags faststart", path)
    data = np.fromfile(path, np.uint8)
    data[len(data) * 4 // 10 : len(data) * 7 // 10] = 0
    data.tofile(path)
    show(page, path)
    page.locator("#scrub").evaluate("(s) => { s.value = 0.5; s.oninput({ target: s }); }")
    assert "holed.mp4 is damaged" in settled(page).inner_text("#problem")
    assert page.get_attribute("#left", "width") == "0"


@needs_ffmpeg
@pytest.mark.parametrize(
    ("name", "rate", "options", "numbers"),
    [
        ("film.mp4", 24, "", [0, 1, 2, 3, 4]),
        ("sixty.webm", 60, VP9, [0, 1, 2, 3]),
        ("varying.mp4", 120, r"-vf select=eq(n\,0)+gt(n\,4) -vsync vfr", [0, 5, 6, 7]),
    ],
)
def test_a_step_is_one_frame_at_any_rate(page, tmp_path, name, rate, options, numbers):
    ffmpeg(COUNTING.format(rate), options, f"-frames {len(numbers)}", name)
    show(page, tmp_path / name)
    greys = 255 * colour.cctf_encoding((np.arange(1, 10) / 10) ** 2.4, "sRGB")
    # Past the last frame, and back by the slider's own keys.
    steps = [*((".", n) for n in numbers[1:]), (".", None), ("ArrowLeft", numbers[-2])]
    for key, number in steps:
        clock = page.inner_text("#clock")
        page.press("#scrub", key)
        if number is not None:
            page.wait_for_selector(f"#clock:not(:text-is('{clock}'))")
            assert float(page.inner_text("#clock")[:-2]) == pytest.approx(number / rate, abs=0.002)
            assert_comes_to(page, greys[number])


def assert_comes_to(page, grey):
    for _ in range(600):  # a frame may come after its seek
        if abs(codes(page, "#left").mean() - grey) < 8:
            return
        page.wait_for_timeout(50)
    pytest.fail(f"the page never showed the grey {grey}")


@needs_ffmpeg
def test_a_turned_clip_is_opened_and_space_plays_it_whatever_was_clicked_last(page, tmp_path):
    page.select_option("#target-screen", "phone")
    ffmpeg("-f lavfi -i testsrc2=s=48x36:d=0.5 -vf setsar=4/3 -pix_fmt yuv420p a.mp4")
    ffmpeg("-i a.mp4 -c copy -metadata:s:v rotate=90 turned.mp4")
    with page.expect_file_chooser() as chooser:
        page.press("#open", "Enter")
    chooser.value.set_files(tmp_path / "turned.mp4")
    page.wait_for_selector("h1:text-is('turned.mp4')")
    assert codes(page, "#left").shape == (67, 38, 3)
    assert page.input_value("#target-degrees") == "18.85°"
    page.keyboard.press("Tab")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Space")
    page.wait_for_selector("#play:text-is('Pause')")
    page.click("#flip")
    page.keyboard.press("Space")
    page.wait_for_selector("#play:text-is('Play')")
    assert page.get_attribute("#flip", "aria-pressed") == "true"
    page.keyboard.press("Tab")
    page.press("#flip", "Space")
    assert page.get_attribute("#flip", "aria-pressed") == "false"
