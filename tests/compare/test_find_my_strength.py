"""Simulated observers take "Find my strength" in Chromium. They see nothing but its pixels."""

import re
import tomllib
from importlib.resources import files
from urllib.parse import quote

import numpy as np
import pytest
from PIL import Image
from scipy import stats

from clips import save
from pages import (
    NO_BLANK,
    SEEDED,
    SMALL_WINDOW,
    await_trial,
    codes,
    corrected,
    frame,
    saved,
    saved_rows,
    settled,
    start_test,
    write_page,
)

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")

PICTURE = frame()[:48, 30:94]
SCREENS = {"source": "20deg", "target": "8deg"}
# At which the small copy has the picture's own 64 x 48 pixels.
STAGE = "#stage { flex: none; width: 236px; height: 146px; }"
STRENGTHS = np.linspace(-3, 3, 25)
SLIPS = (-0.15, 0.1, 0.2, -0.1, 0.05, -0.05)  # no observer matches alike every time


def make_eye():
    """Return a function that tells the strength of a copy, by the reference's pictures."""
    looks = np.array([corrected(PICTURE, strength=each, **SCREENS) for each in STRENGTHS], float)
    change = (looks[16] - looks[8]).ravel()
    return lambda copy: np.interp(copy.ravel() @ change, looks.reshape(25, -1) @ change, STRENGTHS)


def match(page, eye, wanted):
    """Drag the dial until the copy looks as `wanted`, and return which way it turns."""
    box, gain = page.locator("#ridges").bounding_box(), None
    x, y = box["x"] + box["width"] / 2, box["y"] + 9
    seen, pixels = eye(codes(page, "#first canvas")), 30
    page.mouse.move(x, y)
    page.mouse.down()
    for _ in range(8):
        page.mouse.move(x := x + pixels, y)
        before, seen = seen, eye(codes(page, "#first canvas"))
        if abs(seen - wanted) < 0.03:
            break
        gain = gain or ((seen - before) / pixels if abs(seen - before) > 0.05 else None)
        pixels = (wanted - seen) / gain if gain else -60  # the dial was at its end
    page.mouse.up()
    return np.sign(gain or 0)


def test_observers_of_known_strength_are_recovered(new_page, tmp_path, cli):
    photo = save(tmp_path / "photo.png", PICTURE)
    page, eye = new_page(*SMALL_WINDOW, bypass_csp=True), make_eye()
    page.add_init_script(NO_BLANK + SEEDED)
    page.goto(write_page(photo, strengths=[1], matte="none", **SCREENS).as_uri())
    page.add_style_tag(content=STAGE)
    rows, directions = [], set()
    for truth, verdict in ((0, "includes 0"), (-0.7, "the opposite"), (1.2, "helped you")):
        start_test(settled(page), "Find my strength")
        for number, slip in enumerate(SLIPS, 1):
            await_trial(page, number)
            page.keyboard.press("Enter")  # which saves no match that nobody made
            directions.add(match(page, eye, truth + slip))
            assert not re.search(r"\d", page.locator("#test-running").aria_snapshot())
            page.keyboard.press("Enter")
        said = page.inner_text("#test-text")
        figures = re.search(r"is (\S+), from 6 .* of (\S+) to (\S+)\. ", said).groups()
        assert [*map(float, figures)] == pytest.approx(truth + np.array([0, -0.15, 0.2]), abs=0.06)
        assert verdict in said
        page.fill("#observer", f"Strength {truth}")
        rows += saved_rows(page)
    starts, lowest = ([float(row[key]) for row in rows] for key in ("start", "lowest"))
    assert min(starts) < -1 < 1 < max(starts)
    assert len(set(lowest)) == len(rows)
    assert {-1, 1} <= directions

    pooled = cli("pool", saved(page, "#save-answers")).out.splitlines()
    assert pooled[0] == "Find my strength: --from 20deg --to 8deg --model acuity"
    assert [float(word) for word in pooled[2].split()[3:] if word != "to"] == pytest.approx(
        [*map(float, figures)], abs=0.011
    )
    preset = saved(page, "#save-match").rename(tmp_path / "mine.toml")
    strength = float(figures[0])
    own = {"format": 1, "from": "20deg", "to": "8deg", "model": "acuity", "strength": strength}
    assert tomllib.loads(preset.read_text(encoding="utf-8")) == own
    assert cli("apply", photo, tmp_path / "out.png", "--preset", preset).status == 0
    assert eye(np.asarray(Image.open(tmp_path / "out.png"))) == pytest.approx(strength, abs=0.03)
    page.click("#use-match")
    assert page.input_value("#strength-value") == figures[0]

    page.select_option("#target-screen", "20deg")
    page.click("#views :text('Find my strength')")
    assert page.is_disabled("#start")


def test_the_medians_interval_is_scipys(new_page):
    script = files("screenmatch.compare") / "assets" / "trials" / "intervals.js"
    samples = [np.random.default_rng(n).normal(size=n).tolist() for n in range(1, 81)]
    found = new_page(100, 100).evaluate(
        "async ([url, samples]) => samples.map((await import(url)).medianOf)",
        [f"data:text/javascript,{quote(script.read_text(encoding='utf-8'))}", samples],
    )
    for values, result in zip(samples, found, strict=True):
        interval = list(stats.quantile_test(values).confidence_interval(0.95))
        assert result["median"] == pytest.approx(np.median(values))
        assert result["interval"] == (interval if len(values) >= 6 else None)
