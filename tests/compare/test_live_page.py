"""The comparison page with WebGL2. Opening a page takes seconds, so each test does much on one."""

import time
from contextlib import ExitStack
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from scipy import stats

from browsers import FLAGS
from clips import save, save_sequence
from pages import (
    FIT_STAGE,
    SMALL_WINDOW,
    alone,
    assert_shows,
    await_trial,
    codes,
    corrected,
    decode,
    frame,
    page_data,
    saved_rows,
    served,
    settled,
    start_test,
)
from pictures import delta_e, mosaic
from players import assert_matches, through_chromium
from screenmatch.compare.page import page_html
from screenmatch.method.model_file import load_model
from screenmatch.method.models import Kernel
from screenmatch.method.settings import Settings
from screenmatch.shaders.web import web_obstacle

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")

# As a busy browser can, this reports a seek well before it has the frame.
SEEK_LATE = """() => {
  const { get, set } = Object.getOwnPropertyDescriptor(HTMLMediaElement.prototype, "currentTime");
  Object.defineProperty(HTMLMediaElement.prototype, "currentTime", {
    get() { return this.wanted ?? get.call(this); },
    set(time) {
      this.wanted = time;
      this.dispatchEvent(new Event("seeked"));
      window.finishSeek = () => set.call(this, time);
    },
  });
}"""
GREYS = np.arange(40, 220, 15)
BLUE = (40, 60, 220)


@pytest.fixture
def visit(new_page, tmp_path):
    def open_page(data):
        path, page = tmp_path / "page.html", new_page(*SMALL_WINDOW)
        path.write_text(page_html(data), encoding="utf-8")
        page.goto(path.as_uri())
        assert settled(page).locator("#fixed").is_hidden()
        return page

    return open_page


@pytest.fixture(scope="module")
def film(tmp_path_factory):
    """Return the data of a shot whose frames can be told by their grey, with stripes below it."""
    frames = [np.full((36, 64, 3), grey, np.uint8) for grey in GREYS]
    for each in frames:
        each[18:, ::2] = each[:, 48:] = BLUE
    return page_data(save_sequence(tmp_path_factory.mktemp("film"), frames, "png"), strengths=[1])


def frame_on(page, selector="#source canvas"):
    """Return the number of the film's frame that a canvas shows."""
    shown = decode(page.eval_on_selector(selector, "(canvas) => canvas.toDataURL()"))
    return 1001 + int(np.abs(GREYS - shown[2, 2, :3].mean()).argmin())


def test_chromium_gives_the_reference_before_rounding(new_page):
    page, acuity = new_page(), load_model("acuity")
    rectified = Kernel((-0.4,), (0.04,), c1=0.1, d2=1.2, rectify=True)
    other = replace(acuity, update="linear", n_source=0.8, n_target=0.75, achromatic=rectified)
    for size, options in (
        ((360, 200), {}),
        ((2160, 24), {"source": "mobile", "target": "cinema"}),
        ((700, 40), {"model": other, "display": "hlg", "protect": False}),
        ((60, 60), {"display": "dcdm"}),
    ):
        picture, options = mosaic(*size), {"model": acuity, "display": "srgb", **options}
        settings = Settings.create(**options)
        assert web_obstacle(settings) is None
        result = through_chromium(page, settings, picture)
        assert_matches(result, corrected(picture, **options), options["display"])


def test_each_setting(visit, tmp_path, cli):
    picture = frame()[:50]
    page = visit(page_data(save(tmp_path / "scope.png", picture), strengths=[0.5]))
    alone(page, 50)
    assert_shows(page, corrected(picture))
    page.fill("#strength", "1.4")
    page.press("#strength", "ArrowLeft")
    page.fill("#lightness", "0.3")
    page.fill("#tone", "2")
    page.fill("#colour-value", "0.8")
    page.press("#colour-value", "Enter")
    page.select_option("#target-screen", "tv")
    page.locator("#source-angle").evaluate("(s) => { s.value = 3.98; s.oninput(); }")
    options = {"strength": 1.39, "lightness": 0.3, "colour": 0.8, "tone": 2}
    options |= {"source": "15.78deg", "target": "tv"}
    wanted = corrected(picture, **options)
    assert_shows(page, wanted)
    angle = Settings.create(target="tv", model="acuity").framed(120, 50).target.angle
    assert page.input_value("#target-degrees") == f"{angle:.2f}°"
    assert "no observer" in page.inner_text("#caution")

    difference = delta_e(picture / 255, corrected(picture / 255, **options), "srgb")
    figures = [float(page.inner_text(name)) for name in ("#mean", "#p99")]
    assert figures == pytest.approx([difference.mean(), np.percentile(difference, 99)], abs=0.05)
    flags = page.text_content("#command").split()[4:]
    assert cli("apply", tmp_path / "scope.png", tmp_path / "out.png", *flags).status == 0
    assert_shows(page, np.asarray(Image.open(tmp_path / "out.png")))

    page.click("#flip")
    assert np.array_equal(codes(page, "#left"), picture)
    page.keyboard.press("v")
    brightness = codes(page, "#left") @ [0.3, 0.6, 0.1]
    assert np.corrcoef(brightness.ravel(), np.minimum(difference, 8).ravel())[0, 1] > 0.98
    page.fill("#strength-value", "9")
    page.press("#strength-value", "Enter")
    assert "will refuse it" in settled(page).inner_text("#caution")
    assert "only roughly" in page.inner_text("#caution")


def test_hdr_is_shown_as_the_fixed_pictures_are_and_survives_the_loss_of_webgl(visit, tmp_path):
    path = save(tmp_path / "pq.tif", np.rint(frame() * (0.75 * 257)).astype(np.uint16))
    data = page_data(path, strengths=[1], display="pq", out_display="p3-pq", engine="reference")
    page = visit(data)
    alone(page, 72)
    live = codes(page, "#left")
    assert "tone mapped" in page.inner_text("#notes")
    page.evaluate("""() => {
      const real = WebGL2RenderingContext.prototype.drawArrays;
      WebGL2RenderingContext.prototype.drawArrays = function (...values) {
        real.apply(this, values);
        this.getExtension("WEBGL_lose_context")?.loseContext();
      };
    }""")
    page.fill("#strength", "0.5")
    page.wait_for_selector("#fixed:visible")
    assert page.input_value("#strength") == "1"
    assert delta_e(live / 255, codes(page, "#left") / 255, "srgb").mean() < 0.5


def test_the_excerpt_plays_and_a_phone_keeps_step_and_answers_both_tests(chromium, new_page, film):
    with ExitStack() as stack:
        server = stack.enter_context(served(film))
        second = chromium.browser_type.launch(executable_path=chromium.program, args=FLAGS)
        stack.callback(second.close)
        phone = second.new_page(viewport={"width": 320, "height": 180}, has_touch=True)
        phone.goto(server.phone_url)
        phone.wait_for_selector("#handset-text:has-text('Waiting')")
        desk = new_page(*SMALL_WINDOW)
        desk.goto(server.url)
        desk.wait_for_selector("#link-status:has-text('joined')")
        check_playing(desk, phone)
        check_blind_test(desk, phone)
        check_matches(desk, phone)
    desk.wait_for_selector("#link-status:has-text('stopped')")


def test_a_frame_that_comes_after_its_seek_is_drawn(visit, film):
    page = visit(film)
    page.evaluate(SEEK_LATE)
    page.fill("#scrub", "5")
    assert frame_on(settled(page)) == 1001
    page.evaluate("finishSeek()")
    assert_comes(1006, page)


def assert_comes(number, page, selector="#source canvas"):
    deadline = time.monotonic() + 30
    while frame_on(settled(page), selector) != number and time.monotonic() < deadline:
        page.wait_for_timeout(50)
    assert frame_on(page, selector) == number
    assert page.text_content("#clock") == f"Frame {number}"


def assert_in_step(number, desk, phone):
    assert_comes(number, desk)
    phone.wait_for_selector(f"#clock:text-is('Frame {number}')", state="attached")
    assert_comes(number, phone, "#left")


def check_playing(desk, phone):
    assert frame_on(settled(desk)) == 1001
    assert codes(desk, "#source canvas")[2, -3] == pytest.approx(BLUE, abs=3)
    desk.fill("#scrub", "7")
    desk.keyboard.press(",")
    assert desk.locator("#transport").is_visible()
    assert_in_step(1007, desk, phone)
    assert list(phone.locator("#left").bounding_box().values()) == [0, 0, 320, 180]

    desk.click("#play")
    for page in (desk, phone):
        page.wait_for_selector("#clock:not(:text-is('Frame 1007'))", state="attached")
    desk.keyboard.press("Space")
    number = int(settled(desk).inner_text("#clock").split()[1])
    phone.wait_for_selector("#play:text-is('Play')", state="attached")
    assert_in_step(number, desk, phone)

    before = codes(phone, "#left")
    desk.fill("#strength", "2")
    desk.click("#flip")
    phone.wait_for_selector("#left[aria-label=Original]")
    original = codes(phone, "#left")
    desk.click("#flip")
    phone.wait_for_selector("#left[aria-label=Corrected]")
    moved = [np.abs(each - original).mean() for each in (before, codes(phone, "#left"))]
    assert moved[1] > 1.5 * moved[0] > 0


def check_blind_test(desk, phone):
    """The observer knows the corrected copy by its pixels, and chooses it four times in five."""
    # A test's buttons take their room from the pictures, so those are held to one size.
    desk.evaluate(FIT_STAGE, 160)
    phone.set_viewport_size({"width": 320, "height": 480})
    known = {page: codes(page, each) for page, each in ((desk, "#second canvas"), (phone, "#left"))}
    start_test(desk, "Blind test", 10)
    assert desk.locator("#strength").is_hidden()
    sides = []
    for trial in range(1, 6):
        await_trial(desk, trial)
        blues = [codes(desk, f"#{each} canvas")[-4].mean() for each in ("first", "second")]
        assert blues[0] != blues[1]
        sides.append("AB"[np.abs(np.array(blues) - known[desk][-4].mean()).argmin()])
        answer = sides[-1] if trial > 1 else "AB".replace(sides[-1], "")
        if trial <= 3:
            desk.click(f"#answer-{answer.lower()}") if trial == 1 else desk.keyboard.press(answer)
            continue
        await_trial(phone, trial, "#left")
        phone.tap(f"#show-{answer.lower()}")
        phone.wait_for_selector(f"#left[aria-label={answer}]:not([width='0'])")
        assert np.array_equal(codes(phone, "#left"), known[phone])
        phone.tap("#choose")
    desk.wait_for_selector("#test-text:has-text('Trial 6')")
    desk.click("#stop")
    low, high = stats.binomtest(4, 5).proportion_ci(method="wilson")
    tally = f"4 of 5 trials: 80%, with a 95% interval of {low:.0%} to {high:.0%}. That could be"
    assert tally in desk.inner_text("#test-text")
    rows = saved_rows(desk)
    assert [row["corrected"] for row in rows] == sides
    assert [row["chose"] for row in rows] == ["original"] + 4 * ["corrected"]
    assert [row["answered_on"] for row in rows] == 3 * ["desktop"] + 2 * ["phone"]
    assert (rows[0]["strength"], rows[0]["target_angle"]) == ("2", "7.38")


def check_matches(desk, phone):
    """A finger turns the dial to its end, while the desktop shows the original alone."""
    start_test(desk, "Find my strength")
    await_trial(phone, 1, "#left")
    assert settled(desk).locator("canvas:visible").get_attribute("aria-label") == "Original"
    assert phone.locator("#matched").is_disabled()
    desk.keyboard.press("ArrowRight")
    desk.keyboard.press("Enter")
    before, box = codes(phone, "#left"), phone.locator("#ridges").bounding_box()
    finger = phone.context.new_cdp_session(phone)
    for kind, reach in (("touchStart", 9), ("touchMove", 800), ("touchEnd", None)):
        points = [{"x": box["x"] + reach, "y": box["y"] + 9}] if reach else []
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    phone.wait_for_selector("#dial-end:has-text('Turn back')")
    phone.tap("#dial-back")
    assert not np.array_equal(codes(phone, "#left"), before)
    phone.tap("#matched")
    desk.wait_for_selector("#test-text:has-text('Trial 2')")
    desk.click("#stop")
    assert "at least 6" in desk.inner_text("#test-text")
    assert desk.locator("#save-match").is_hidden()
    (row,) = saved_rows(desk)
    low, high, matched = (float(row[key]) for key in ("lowest", "highest", "matched"))
    assert min(high - matched, matched - low) == pytest.approx((high - low) / 70, abs=0.002)
    assert row["answered_on"] == "phone"
