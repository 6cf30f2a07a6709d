"""The engine reads and writes planar Y'CbCr, and gives what the way through RGB would."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from pictures import mosaic
from planars import HALVED, blank, decoded, encoded, noise
from screenmatch import ScreenmatchError, Settings
from screenmatch.fast_engine import FastEngine, convert, to_rgb
from screenmatch.method.frames import Frame
from screenmatch.method.matte import Area

SITINGS = [{"centred": each} for each in itertools.product([False, True], repeat=2)]
CODINGS = [
    {"chroma": chroma, **more} for chroma in HALVED for more in [*SITINGS, {"reversible": True}]
]
HEIGHT, WIDTH = 601, 275  # odd, more than a tile, and enough for four threads
AREA = Area(3, 21, 266, 561)  # its edges cut through chroma samples


def run(source, out, area=None, mask=None, **options):
    height, width, _ = source.shape
    engine = FastEngine(Settings.create(**options).framed(width, height))
    engine.run("whole", Frame(source, area or Area(0, 0, width, height), 1, False, mask), out)
    return out


def photograph(**coding):
    picture = blank(HEIGHT, WIDTH, **coding)
    convert(mosaic(HEIGHT, WIDTH) * 1.1 - 0.03, picture)
    return picture


def same(first, second):
    return all(map(np.array_equal, first.planes, second.planes))


def worst(picture, planes):
    return max(np.abs(a - b).max() for a, b in zip(picture.planes, planes, strict=True))


@pytest.mark.parametrize("coding", CODINGS, ids=str)
@pytest.mark.parametrize(("bits", "full_range"), [(8, False), (10, True), (16, False)])
def test_conversions_are_those_of_the_standard(each_isa, coding, bits, full_range):
    coding = coding | {"bits": bits, "full_range": full_range, "weights": (0.2627, 0.0593)}
    for size in [(1, 1), (2, 2), (3, 17), (35, 259), (18, 512)]:
        source, out = noise(*size, **coding), blank(*size, **coding)
        rgb = np.random.default_rng(1).uniform(-0.1, 1.1, (*size, 3)).astype(np.float32)
        for _ in each_isa():
            np.testing.assert_allclose(to_rgb(source), decoded(source), rtol=0, atol=1e-6)
            convert(rgb, out)
            assert worst(out, encoded(rgb, out)) <= 0.5 + 2**bits * 4e-7


@pytest.mark.parametrize("coding", CODINGS, ids=str)
def test_a_part_is_read_as_in_the_whole(each_isa, coding):
    source = noise(9, 300, **coding)
    for _ in each_isa():
        for area in [Area(1, 1, 299, 7), Area(2, 3, 5, 1), Area(299, 8, 1, 1)]:
            np.testing.assert_allclose(to_rgb(source, area), area.of(to_rgb(source)), atol=1e-6)


@pytest.mark.parametrize("dither", [False, True])
@pytest.mark.parametrize("bits", range(8, 17))
@pytest.mark.parametrize("chroma", HALVED)
def test_strength_0_returns_every_code(each_isa, chroma, bits, dither):
    for full_range in (False, True):
        coding = {"chroma": chroma, "bits": bits, "full_range": full_range, "reversible": True}
        source = noise(257, 257, **coding)
        source.planes[0].flat = np.arange(2**bits)
        for _ in each_isa():
            assert same(run(source, blank(257, 257, dither=dither, **coding), strength=0), source)


@pytest.mark.parametrize("model", ["acuity", "fitted"])
@pytest.mark.parametrize(
    ("coding", "out_coding"),
    [
        ({"reversible": True}, {"reversible": True}),
        ({"chroma": "422"}, {"bits": 8, "centred": (False, False)}),
        ({"bits": 8, "full_range": True}, {"chroma": "422", "bits": 12}),
        ({"chroma": "444", "bits": 12}, {"chroma": "444"}),
    ],
    ids=str,
)
def test_the_result_is_that_of_the_rgb_route_on_any_threads(each_isa, model, coding, out_coding):
    source = photograph(**coding)
    mask = np.broadcast_to(np.linspace(-0.2, 1.2, WIDTH, dtype=np.float32), (HEIGHT, WIDTH))
    rgb = decoded(source).astype(np.float32)
    for more in [{}, {"area": AREA, "mask": mask, "out_display": "srgb"}]:
        for _ in each_isa():
            one, four = (
                run(source, blank(HEIGHT, WIDTH, **out_coding), model=model, threads=n, **more)
                for n in (1, 4)
            )
            assert same(one, four)
            expected = run(rgb, np.empty_like(rgb), model=model, **more)
            assert np.abs(expected - rgb).max() > 0.02
            assert worst(one, encoded(expected, one)) < 1


@pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")
@pytest.mark.parametrize("bits", [10, 16])
@pytest.mark.parametrize("options", [{}, {"strength": 1.5}, {"display": "rec2100-pq"}], ids=str)
def test_noise_is_within_a_code_of_the_rgb_route(each_isa, options, bits):
    source = noise(720, 272, bits=bits, reversible=True)
    for _ in each_isa():
        out = run(source, blank(720, 272, bits=bits, reversible=True), **options)
        expected = run(to_rgb(source), np.empty(source.shape, np.float32), **options)
        assert worst(out, map(np.rint, encoded(expected, out))) <= 1


@pytest.mark.parametrize("coding", CODINGS[4::5] + CODINGS[::5], ids=str)
def test_in_place(coding):
    source = photograph(**coding)
    expected = run(source, blank(HEIGHT, WIDTH, **coding), AREA)
    assert not same(source, expected)
    assert same(run(source, source, AREA, threads=4), expected)


def test_bars_and_what_a_mask_spares_keep_their_codes():
    source, mask = noise(240, 320, reversible=True), np.ones((240, 320), np.float16)
    mask[:, :100] = 0
    out = run(source, blank(240, 320, reversible=True, dither=True), Area(0, 40, 320, 160), mask)
    for before, after, step in zip(source.planes, out.planes, (1, 2, 2), strict=True):
        rows, columns = np.nonzero(before != after)
        assert (rows.min(), rows.max() + 1) == (40 // step, 200 // step)
        assert columns.min() == 100 // step


def test_planes_and_arrays_mix():
    source = photograph()
    expected = run(to_rgb(source), np.empty(source.shape, np.float32))
    rgba = run(source, np.empty((HEIGHT, WIDTH, 4)))
    np.testing.assert_allclose(rgba[..., :3], expected, atol=1e-5)
    assert (rgba[..., 3] == 1).all()
    out = run(to_rgb(source), blank(HEIGHT, WIDTH, bits=12))
    assert worst(out, encoded(expected, out)) < 0.51


def test_planes_may_be_read_only_strided_and_upside_down():
    source = noise(20, 30)
    expected = to_rgb(source)
    for change in [lambda each: each[::-1].copy()[::-1], np.asfortranarray]:
        planes = tuple(map(change, source.planes))
        for plane in planes:
            plane.flags.writeable = False
        assert np.array_equal(to_rgb(replace(source, planes=planes)), expected)


def test_dither_keeps_the_mean_in_cells_of_four(each_isa):
    out = blank(64, 300, bits=8, dither=True)
    for _ in each_isa():
        convert(np.full((64, 300, 3), 100.3 / 219, np.float32), out)
        luma = out.planes[0]
        assert set(luma.flat) == {116, 117}
        assert luma.mean() == pytest.approx(116.3, abs=0.01)
        assert np.array_equal(luma[::2, ::2], luma[1::2, 1::2])


def test_planes_that_do_not_fit_are_refused():
    good, rgb = blank(8, 8), np.zeros((8, 8, 3), np.float32)
    luma, blue, red = good.planes
    for bad in [
        replace(good, planes=(luma, blue[:3], red[:3])),
        replace(good, planes=(luma, blue, red[:, :3])),
        replace(good, planes=(luma, blue, red.astype(np.uint8))),
        replace(good, bits=8),
        replace(good, bits=17),
        replace(good, weights=(0.5, 0.5)),
    ]:
        with pytest.raises(ValueError, match=r"chroma|bits|weights"):
            convert(bad, rgb)
    with pytest.raises(ScreenmatchError, match="size"):
        convert(good, rgb[1:])
    red.flags.writeable = False
    with pytest.raises(ValueError, match="read-only"):
        convert(rgb, good)
