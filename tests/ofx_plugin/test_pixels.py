"""The plugin against `compensate`, however the host lays its pictures out."""

import numpy as np
import pytest
from skimage.io import imread, imsave
from skimage.transform import downscale_local_mean

from ofx_plugin.frames import DEPTHS, PREMULTIPLIED, assert_same, picture
from ofx_plugin.ofx_host import BAD_FORMAT, FAILED, Layout, blank, status_of
from pictures import delta_e, photograph
from screenmatch import compensate
from screenmatch.method.arrays import from_float, to_float


@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize("dtype", DEPTHS)
def test_every_format_with_awkward_layouts_and_a_partial_window(host, dtype, channels):
    source = picture(dtype, channels)
    expected = compensate(source)
    assert np.abs(to_float(expected) - to_float(source)).max() > 0.01
    assert_same(host.apply(source), expected)

    # The source spans x -40 to 186 and y 1000 to 1150; the output is another part of the plane.
    host.connect("Source", source, layout=Layout((-40, 1000), top_down=True, padding=5))
    for top_down in (False, True):
        output = blank((120, 200, channels), dtype)
        host.connect("Output", output, layout=Layout((-30, 1010), top_down, padding=16))
        found = host.result(window=(-7, 1033, 150, 1101)).copy()
        assert_same(found[29:97, 23:180], expected[49:117, 33:190])
        found[29:97, 23:180] = output[0, 0]
        assert found.tobytes() == output.tobytes()


def test_the_general_context(start_host):
    assert_same(start_host(context="General").apply(picture()), compensate(picture()))


@pytest.mark.parametrize("dtype", DEPTHS)
def test_premultiplied_colour(host, dtype):
    pixels = picture(channels=4)
    pixels[..., :3] *= pixels[..., 3:]
    source = from_float(pixels, dtype)
    divided, plain = compensate(source, premultiplied=True), compensate(source)
    assert np.abs(to_float(divided) - to_float(plain)).max() > 0.01
    assert_same(host.apply(source, **PREMULTIPLIED), divided)
    host.set(alpha="Straight")
    assert_same(host.apply(source, **PREMULTIPLIED), plain)
    host.set(alpha="Premultiplied")
    assert_same(host.apply(source), divided)


def test_values_out_of_range_and_not_finite(host):
    source = picture()
    source[10, 10:15, 0] = [np.nan, np.inf, -np.inf, -0.5, 7]
    assert_same(host.apply(source), compensate(source))


@pytest.mark.parametrize("shape", [(1, 1), (1, 97), (97, 1), (3, 2)])
def test_thumbnails(host, shape):
    source = picture()[: shape[0], : shape[1]]
    assert_same(host.apply(source), compensate(source))


def test_each_image_has_its_own_depth_and_components(host):
    source = picture(np.uint8)
    host.connect("Source", source)
    host.connect("Output", blank((*source.shape[:2], 4), np.float32))
    found = host.result()
    assert_same(found[..., :3], compensate(to_float(source).astype(np.float32)))
    assert (found[..., 3] == 1).all()


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"ImageEffectPropComponents": "OfxImageComponentAlpha"}, "not RGB or RGBA"),
        ({"ImageEffectPropPixelDepth": "OfxBitDepthNone"}, "not 8-bit"),
        ({"ImageEffectPropPixelDepth": "OfxBitDepthFloat"}, "rows too short"),
    ],
)
def test_an_image_that_cannot_be_read_is_refused(host, wrong, words):
    host.prepare(picture(np.uint8), **wrong)
    assert status_of(host.render()) == BAD_FORMAT
    assert words in host.messages[-1][2]


def test_beyond_the_source_is_transparent_black(host):
    source = picture(channels=4)
    host.connect("Source", source, layout=Layout((5, 7)))
    host.connect("Output", blank((160, 240, 4), np.float32))
    assert_same(host.result(), np.pad(compensate(source), [(3, 7), (5, 9), (0, 0)]))


@pytest.mark.parametrize("quirks", [[], ["null images"]])
def test_missing_images(start_host, quirks):
    host = start_host(*quirks)
    host.connect("Output", blank((9, 16, 4), np.uint8))
    assert not host.result().any()
    assert status_of(host.render(time=1, window=(0, 0, 16, 9))) == FAILED


def shrunk(pixels, down, across):
    return downscale_local_mean(pixels, (down, across, 1)).astype(np.float32)


@pytest.mark.parametrize(
    ("down", "across", "aspect", "scale"),
    [
        (2, 2, 1.0, (0.5, 0.5)),
        (2, 2, 1.0, (1.0, 1.0)),
        (2, 2, 1.0, (1.0, 0.25)),
        (1, 2, 2.0, (1.0, 1.0)),
        (2, 1, 1.0, (1.0, 0.5)),
    ],
    ids=["proxy", "thumbnail at scale 1", "wrong scale", "anamorphic", "uneven proxy"],
)
def test_smaller_pictures_match_the_full_size_look(host, down, across, aspect, scale):
    full = photograph("astronaut")
    look = shrunk(host.apply(full), down, across)
    small = shrunk(full, down, across)
    host.ask("region", 0, 0, 512, 512)
    host.prepare(small, ImagePropPixelAspectRatio=aspect)
    found = host.result(scale=scale)
    assert_same(found, compensate(small, pixel_aspect=across / down))
    error = delta_e(found, look).mean()
    assert error < 0.1 * delta_e(small, look).mean()
    if down != across:
        assert error < 0.5 * delta_e(compensate(small), look).mean()


@pytest.mark.parametrize("position", [0, 0.25, 1])
def test_split_view(host, position):
    source = picture(np.uint16)[:, :200]
    host.set(view="Split", splitPosition=position)
    edge = int(200 * position)
    expected = np.hstack([source[:, :edge], compensate(source)[:, edge:]])
    assert_same(host.apply(source), expected)
    assert_same(host.result(window=(30, 0, 120, 150))[:, 30:120], expected[:, 30:120])


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_difference_view(host, dtype):
    source = picture(dtype, 4)
    expected = to_float(source).astype(np.float32)
    expected[..., :3] = 0.5 + 4 * (compensate(expected) - expected)[..., :3]
    host.set(view="Difference", differenceGain=4)
    host.prepare(source)
    found = host.result(window=(30, 10, 120, 140))[10:140, 30:120]
    assert_same(found, from_float(expected, dtype)[10:140, 30:120])


def test_the_defaults_give_what_the_command_gives(host, cli, tmp_path):
    source = np.pad(picture(np.uint8), [(30, 30), (0, 0), (0, 0)])
    imsave(tmp_path / "in.png", source)
    options = ["--display", "rec709"]  # the command would take a PNG for sRGB
    assert cli("apply", tmp_path / "in.png", tmp_path / "out.png", *options).status == 0
    assert_same(host.apply(source), imread(tmp_path / "out.png"))
