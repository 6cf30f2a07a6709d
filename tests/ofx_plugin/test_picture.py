"""What the node takes for the picture: its extent, its shape and its alpha."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ofx_plugin.frames import DEPTHS, PREMULTIPLIED, assert_same, picture
from ofx_plugin.ofx_host import Layout, status_of
from screenmatch import ScreenmatchError, compensate

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")


def set_format(host, size, offset=(0.0, 0.0)):
    host.give("node", ImageEffectPropProjectSize=size, ImageEffectPropProjectOffset=offset)
    host.set(extent="Project's format")


@pytest.mark.parametrize(
    ("aspect", "scale", "reported"), [(1.0, 1, 1.0), (2.0, 1, 1.0), (1.0, 2, 0.5), (1.0, 2, 1.0)]
)
def test_overscan_leaves_the_look_alone(host, aspect, scale, reported):
    # The input spans x -20 to 206 and y -10 to 140; the format, x 4 to 184 and y 6 to 106.
    source = picture(channels=4)
    inside = np.s_[34:134, 24:204]
    expected = source.copy()
    expected[inside] = compensate(source[inside], pixel_aspect=aspect, target="tv")
    across = aspect * scale
    host.ask("region", -20 * across, -10 * scale, 206 * across, 140 * scale)
    host.set(target="TV")
    host.prepare(source, layout=Layout((-20, -10)), ImagePropPixelAspectRatio=aspect)
    assert np.abs(host.result(scale=(reported, reported)) - expected)[inside].max() > 0.005
    set_format(host, (180 * across, 100.0 * scale), (4 * across, 6.0 * scale))
    assert_same(host.result(scale=(reported, reported)), expected)


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_an_input_that_does_not_fill_the_format(host, dtype):
    source = picture(dtype, 4)
    whole = np.pad(source[:, :200], [(20, 30), (100, 0), (0, 0)])
    set_format(host, (300.0, 200.0))
    found = host.apply(source, layout=Layout((100, 30)))
    assert_same(found[:, :200], compensate(whole, matte="auto")[20:170, 100:])
    assert np.array_equal(found[:, 200:], source[:, 200:])
    assert np.array_equal(host.apply(source, layout=Layout((900, 30))), source)


def test_a_format_too_large_is_refused_before_it_is_made(host):
    set_format(host, (1e6, 1e6))
    host.prepare(picture())
    host.render()
    assert "too large" in host.messages[-1][2]


@settings(max_examples=40)
@given(
    inches=st.sampled_from([5, 13.9, 14, 34, 55]),
    heights=st.floats(2, 8),
    shape=st.sampled_from([(16, 9), (4, 3), (21, 9), (9, 16)]),
    source=st.sampled_from(["Cinema", "Laptop", "Tablet", "Monitor"]),
    size=st.tuples(st.integers(2, 60), st.integers(8, 60)),
    bars=st.sampled_from([0, 3]),
)
def test_any_picture_on_any_screen(shared_host, inches, heights, shape, source, size, bars):
    metres = round(inches * 0.0125 * heights, 3)
    pixels = np.pad(picture()[: size[0], : size[1]], [(bars, bars), (0, 0), (0, 0)])
    try:
        target = f"{inches}in@{metres}m {shape[0]}:{shape[1]}"
        expected = compensate(pixels, source=source, target=target, matte="auto", model="acuity")
    except ScreenmatchError:
        assume(False)
    shared_host.set(source=source, target="Diagonal and distance", targetDiagonal=inches)
    shared_host.set(targetDistance=metres, targetShape=shape[0] / shape[1], model="Acuity")
    assert_same(shared_host.apply(pixels), expected)


def test_equal_angles_are_no_identity_where_the_screens_shapes_differ(host):
    host.set(source="Custom angle", sourceAngle=10.67, target="Phone", model="Acuity")
    assert status_of(host.act("OfxImageEffectActionIsIdentity")) != 0
    assert np.abs(host.apply(picture()[:, :84]) - picture()[:, :84]).max() > 0.01
    host.set(framing="Height")
    assert status_of(host.act("OfxImageEffectActionIsIdentity")) == 0


@pytest.mark.parametrize("dtype", DEPTHS)
def test_colour_with_an_empty_alpha_is_corrected(host, dtype):
    source = picture(dtype, 4)
    opaque, source[..., 3] = source[0, -1, 3], 0
    assert_same(host.apply(source, **PREMULTIPLIED), compensate(source))
    assert not host.messages

    host.set(alpha="Premultiplied")
    assert np.array_equal(host.result(), source)
    assert "the alpha is empty" in host.messages[-1][2]

    host.set(alpha="From host")
    source[-1, -1, 3] = opaque
    assert_same(host.apply(source, **PREMULTIPLIED), compensate(source, premultiplied=True))
