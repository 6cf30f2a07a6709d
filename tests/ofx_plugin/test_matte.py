"""The engine's mattes are those of screenmatch.method.matte."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw

from ofx_plugin.frames import DEPTHS, assert_same, picture
from ofx_plugin.ofx_host import Layout, blank
from pictures import lettered, mosaic
from screenmatch import compensate
from screenmatch.method.arrays import from_float, full_scale, to_float
from screenmatch.method.matte import black_level
from screenmatch.spec.displays import parse_display


def test_bars_are_found_by_default_as_apply_finds_them(host):
    source = np.pad(picture(), [(40, 41), (70, 70), (0, 0)])
    found = host.apply(source)
    assert_same(found, compensate(source, matte="auto"))
    assert_same(found[40:-41, 70:-70], compensate(picture()))
    host.set(matte="None")
    assert_same(host.apply(source), compensate(source))


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
@pytest.mark.parametrize("words", ["No.", "I told you not to come back here."])
def test_a_subtitle_in_a_bar_moves_nothing(host, words, dtype):
    plain = np.pad(from_float(mosaic(268, 640), np.uint8), [(46, 46), (0, 0), (0, 0)])
    canvas = Image.fromarray(plain)
    ImageDraw.Draw(canvas).text((320, 337), words, "white", anchor="mm", font_size=20)
    plain, titled = (from_float(to_float(np.array(each)), dtype) for each in (plain, canvas))
    host.set(target="Phone")
    expected = titled.copy()
    expected[46:-46] = host.apply(plain)[46:-46]
    assert not np.array_equal(titled, plain)
    assert np.array_equal(host.apply(titled), expected)


def test_bars_reach_an_output_of_any_kind_and_keep_to_the_window(host):
    source = np.pad(picture(np.uint8), [(20, 20), (30, 30), (0, 0)], constant_values=3)
    expected = compensate(source, matte="auto")
    host.connect("Source", source)
    output = blank(source.shape, np.uint8)
    host.connect("Output", output, layout=Layout(top_down=True, padding=7))
    assert_same(host.result(), expected)
    host.connect("Output", output)
    found = host.result(window=(10, 0, 286, 190))
    assert_same(found, np.hstack([output[:, :10], expected[:, 10:]]))
    host.connect("Output", blank(source.shape, np.uint16))
    assert np.abs(host.result() / 257 - expected).max() <= 1
    host.set(view="Difference")
    assert (host.apply(source)[:20] == 128).all()


@pytest.mark.parametrize("speck", [None, (70, 1279, 2), (-131, 0, 0), (450, 33, 1)])
def test_threads_miss_no_speck_in_the_bars_of_a_large_frame(host, speck):
    source = np.pad(from_float(mosaic(600, 1080), np.uint8), [(150, 150), (100, 100), (0, 0)])
    if speck:
        source[speck] = 40
    assert_same(host.apply(source), compensate(source, matte="auto"))


@st.composite
def bar_pairs(draw):
    first = draw(st.sampled_from([0, 1, 2, 15, 33, 47, 48, 49, 70]))
    return first, max(0, first + draw(st.sampled_from([0, 0, 1, -1, 2, -2, 40])))


@settings(max_examples=150)
@given(
    rows=bar_pairs(),
    columns=bar_pairs(),
    dtype=st.sampled_from(DEPTHS),
    channels=st.sampled_from([3, 4]),
    display=st.sampled_from(["Rec.709", "Linear"]),
    ragged=st.sampled_from([0, 0, 15, 16]),
    share=st.sampled_from([8, 9]),
)
def test_found_bars(shared_host, rows, columns, dtype, channels, display, ragged, share):
    inside = picture()[60 : 84 + ragged, 100:136].copy()
    inside[:ragged, share:] = inside[len(inside) - ragged :, share:] = 0
    pixels = np.pad(inside, [rows, columns, (0, 0)])
    source = from_float(np.dstack([pixels, np.ones(pixels.shape[:2])])[..., :channels], dtype)
    shared_host.set(matte="Auto", display=display)
    assert_same(shared_host.apply(source), compensate(source, matte="auto", display=display))


@settings(max_examples=60)
@given(
    rows=st.sampled_from([0, 6, 24]),
    columns=st.sampled_from([0, 0, 30, 70]),
    dtype=st.sampled_from(DEPTHS),
    text=st.sampled_from(["No", "Where were you last night?", "One line,\nand another"]),
    y=st.sampled_from([4, 12, 24, 111, 123]),
    light=st.sampled_from([9, 1.2, 0.8]),
    noise=st.sampled_from([0, 0, 1e-4, 1e-2]),
    seed=st.integers(0, 99),
)
def test_text_in_the_bars(shared_host, rows, columns, dtype, text, y, light, noise, seed):
    rng = np.random.default_rng(seed)
    inside = mosaic(135 - 2 * rows, 240 - 2 * columns)
    down, across = np.ogrid[-1 : 1 : len(inside) * 1j, -1 : 1 : inside.shape[1] * 1j]
    vignette = np.clip(light - np.hypot(down - rng.uniform(-0.4, 0.4), across), 0, 1)
    inside = from_float(inside * vignette[..., None], np.uint8)
    frame = np.pad(inside, [(rows, rows), (columns, columns), (0, 0)])
    frame = lettered(frame, text, y, size=11, fill="yellow")
    frame[rng.random(frame.shape) < noise] = 9
    source = from_float(frame / 255, dtype)
    shared_host.set(matte="Auto", display="Rec.709")
    assert_same(shared_host.apply(source), compensate(source, matte="auto"))


@pytest.mark.parametrize("columns", [0, 30])
@pytest.mark.parametrize(
    "burnt", [np.s_[3:9, :40:2], np.s_[122:, 90:], np.s_[120:130, 60:180], np.s_[4:8]], ids=str
)
def test_burn_ins_that_reach_the_frames_side(shared_host, burnt, columns):
    source = np.pad(mosaic(101, 240 - 2 * columns), [(17, 17), (columns, columns), (0, 0)])
    shared_host.set(matte="Auto", display="Rec.709")
    for part in (burnt, np.s_[112:122, 100:140:2]):  # and then a subtitle across the edge too
        source[part] = 0.8
        assert_same(shared_host.apply(source), compensate(source, matte="auto"))


@pytest.mark.parametrize("display", ["Rec.709", "Linear"])
@pytest.mark.parametrize("dtype", DEPTHS)
def test_the_level_that_counts_as_bar(host, dtype, display):
    level = np.array(black_level(parse_display(display)) * full_scale(dtype)).astype(dtype)
    codes = level.view(f"u{level.itemsize}") + np.arange(-1 if level else 0, 2)
    values = list(codes.astype(f"u{level.itemsize}").view(dtype))
    host.set(display=display)
    for value in values + ([np.nan, np.inf, -1] if level.dtype.kind == "f" else []):
        source = np.pad(picture(dtype)[:40, :40], [(9, 9), (0, 0), (0, 0)])
        source[0, 5, 2] = value
        assert_same(host.apply(source), compensate(source, matte="auto", display=display))


@given(
    aspect=st.floats(0.1, 10),
    pixel_aspect=st.sampled_from([0.9, 1.0, 2.0]),
    height=st.integers(1, 60),
    width=st.integers(1, 60),
)
def test_aspect_ratios(shared_host, aspect, pixel_aspect, height, width):
    source = picture()[:height, :width]
    shared_host.set(matte="Aspect ratio", matteAspect=aspect, display="Rec.709")
    found = shared_host.apply(source, ImagePropPixelAspectRatio=pixel_aspect)
    assert_same(found, compensate(source, matte=aspect, pixel_aspect=pixel_aspect))
