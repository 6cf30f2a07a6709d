"""The optional Mask clip."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ofx_plugin.frames import DEPTHS, PREMULTIPLIED, assert_same, picture
from ofx_plugin.ofx_host import BAD_FORMAT, NATRON, NUKE, RESOLVE, Layout, blank, status_of
from screenmatch import compensate
from screenmatch.method.arrays import from_float, to_float


def ramp(height=150, width=226):
    """0 at the top left and 1 at the bottom right, with a flat part at each end."""
    across, down = np.meshgrid(np.linspace(-0.6, 1, width), np.linspace(0, 0.6, height))
    return np.clip(across + down, 0, 1).astype(np.float32)


def as_image(mask, dtype=np.float32, channels=1):
    """Return a host's image of a mask. In RGBA, the colour is something else."""
    planes = {1: [mask], 3: [mask] * 3, 4: [1 - mask] * 3 + [mask]}[channels]
    return from_float(np.dstack(planes), dtype)


def test_it_is_optional_and_comes_after_the_source(host):
    described = host.describe()
    assert described["effect"]["clips"] == ["Source", "Output", "Mask"]
    mask = described["Mask"]
    assert mask["OfxImageClipPropOptional"] == mask["OfxImageClipPropIsMask"] == ["1"]
    assert mask["OfxImageEffectPropSupportedComponents"] == ["OfxImageComponentAlpha"]


@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize("invert", [False, True])
def test_the_result_is_the_input_plus_the_mask_times_the_change(host, invert, channels):
    source, weight = picture(channels=channels), 1 - ramp() if invert else ramp()
    whole = host.apply(source)
    host.set(invertMask=invert)
    host.connect("Mask", as_image(ramp()))
    found = host.result()
    assert_same(found, source + weight[..., None] * (whole - source))
    assert_same(found, compensate(source, mask=ramp(), invert_mask=invert))
    assert (weight == 0).sum() > 1000
    assert found[weight == 0].tobytes() == source[weight == 0].tobytes()


@settings(max_examples=40)
@given(
    dtypes=st.tuples(st.sampled_from(DEPTHS), st.sampled_from(DEPTHS)),
    channels=st.sampled_from([1, 3, 4]),
    corner=st.tuples(st.integers(-60, 60), st.integers(-60, 60)),
    size=st.tuples(st.integers(1, 100), st.integers(1, 100)),
    top_down=st.booleans(),
    invert=st.booleans(),
)
def test_any_bounds_depth_and_components(
    shared_host, dtypes, channels, corner, size, top_down, invert
):
    source = picture(dtypes[0], 4)[50:90, 80:131]
    image = as_image(ramp(*size), dtypes[1], channels)
    x, y = corner  # of the mask, from the source's top left
    canvas = np.zeros((300, 300), np.float32)
    canvas[100 + y :, 100 + x :][: size[0], : size[1]] = to_float(image[..., -1])
    shared_host.set(invertMask=invert)
    shared_host.connect("Mask", image, layout=Layout((7 + x, 35 - y - size[0]), top_down, 3))
    found = shared_host.apply(source, layout=Layout((7, -5)))
    weight = canvas[100:140, 100:151]
    assert_same(found, compensate(source, mask=weight, invert_mask=invert))
    spared = weight == (1 if invert else 0)
    assert found[spared].tobytes() == source[spared].tobytes()


def test_values_beyond_0_and_1(host):
    mask = ramp() * 3 - 1
    mask[75, 100:103] = np.nan, np.inf, -np.inf
    host.connect("Mask", mask[..., None])
    expected = compensate(picture(), mask=np.clip(np.nan_to_num(mask), 0, 1))
    assert_same(host.apply(picture()), expected)


def test_with_bars_overscan_premultiplied_colour_and_a_window(host):
    source = picture(channels=4)
    source[..., :3] *= source[..., 3:]
    source[10:30, :, :3] = source[120:140, :, :3] = 0
    inside = np.s_[10:140, 6:220]
    expected = source.copy()
    expected[inside] = compensate(
        source[inside], mask=ramp()[inside], matte="auto", premultiplied=True
    )
    host.give("node", ImageEffectPropProjectSize=(214.0, 130.0))
    host.set(extent="Project's format")
    host.connect("Mask", as_image(ramp()), layout=Layout((-6, -10)))
    assert_same(host.apply(source, layout=Layout((-6, -10)), **PREMULTIPLIED), expected)
    host.connect("Output", blank((60, 90, 4), np.float32), layout=Layout((44, 20)))
    assert_same(host.result(), expected[60:120, 50:140])


def test_the_views_show_the_masked_result(host):
    source, masked = picture(), compensate(picture(), mask=ramp())
    host.connect("Mask", as_image(ramp()))
    host.set(view="Split")
    assert_same(host.apply(source), np.hstack([source[:, :113], masked[:, 113:]]))
    host.set(view="Difference", differenceGain=4)
    assert_same(host.result(), 0.5 + 4 * (masked - source))


@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize(
    ("name", "quirks"), [(RESOLVE, ["null images"]), (None, []), (None, ["no third clip"])]
)
def test_a_clip_that_is_called_connected_but_has_no_image_is_no_mask(
    start_host, name, quirks, invert
):
    host = start_host(*quirks, name=name)
    host.set(invertMask=invert)
    assert_same(host.apply(picture()), compensate(picture()))


def test_resolves_added_input_masks_from_then_on(start_host):
    host = start_host("null images", name=RESOLVE, context="General")
    assert_same(host.apply(picture()), compensate(picture()))
    host.connect("Mask", as_image(ramp(), channels=4))
    assert_same(host.result(), compensate(picture(), mask=ramp()))


@pytest.mark.parametrize("name", [NATRON, NUKE])
def test_a_compositors_mask_is_black_outside_its_frames(start_host, name):
    host = start_host(name=name)
    assert_same(host.apply(picture()), compensate(picture()))
    host.connect("Mask", as_image(ramp()), time=5)
    assert np.array_equal(host.result(), picture())
    host.set(invertMask=True)
    assert_same(host.result(), compensate(picture()))


def test_a_mask_that_cannot_be_read_is_refused(host):
    host.connect("Mask", as_image(ramp()), ImageEffectPropComponents="MotionVectors")
    host.prepare(picture())
    assert status_of(host.render()) == BAD_FORMAT
    assert "the host's mask is not" in host.messages[-1][2]
