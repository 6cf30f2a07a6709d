import inspect
from importlib import metadata

import numpy as np
import PyOpenColorIO as ocio
import pytest

import planars
import screenmatch
from pictures import delta_e, mosaic, photograph
from screenmatch import Area, Compensator, ScreenmatchError, Settings, compensate
from screenmatch.fast_engine import convert, to_rgb
from screenmatch.method.options import DEFAULTS

both_engines = pytest.mark.parametrize("engine", ["fast", "reference"])
FRAME = np.zeros((4, 6, 3), np.float32)


def test_compensate_has_the_defaults_of_settings():
    parameters = inspect.signature(compensate).parameters
    assert {key: parameters[key].default for key in DEFAULTS} == DEFAULTS


def test_the_version_is_the_installed_one():
    assert screenmatch.__version__ == metadata.version("screenmatch")


@pytest.mark.parametrize(
    ("image", "options", "cause"),
    [
        ([[1, 2, 3]], {}, "NumPy array"),
        (np.zeros((4, 4)), {}, "H x W x 3"),
        (np.zeros((4, 4, 2)), {}, "H x W x 3"),
        (np.zeros((4, 4, 3), np.int64), {}, "not int64"),
        (np.zeros((0, 4, 3)), {}, "empty"),
        (np.broadcast_to(np.uint8(0), (20000, 20000, 3)), {}, "limit of 16384"),
        (FRAME, {"out": np.zeros((4, 6, 3))}, "out must match"),
        (FRAME, {"out": np.broadcast_to(FRAME, FRAME.shape)}, "read-only"),
        (FRAME, {"pixel_aspect": 0}, "pixel aspect"),
    ],
)
def test_bad_arrays(image, options, cause):
    with pytest.raises(ScreenmatchError, match=cause):
        compensate(image, **options)


@pytest.mark.parametrize(
    "area", [(0, 0, 7, 4), (-1, 0, 2, 2), (0, 0, 0, 4), (1, 2), (0, 0, 1.5, 2)]
)
def test_bad_areas(area):
    with pytest.raises(ScreenmatchError, match="area"):
        Compensator()(FRAME, area=area)


def test_options_override_settings():
    settings = Compensator(Settings.create(target="tv"), strength=0.5).settings
    assert (settings.target.name, settings.strength) == ("tv", 0.5)


@both_engines
def test_an_area_is_processed_as_if_cropped(engine):
    image, area = mosaic(60, 90), Area(7, 11, 50, 33)
    expected = image.copy()
    area.of(expected)[...] = compensate(area.of(image), engine=engine)
    assert np.array_equal(Compensator(engine=engine)(image, area=area), expected)


@both_engines
@pytest.mark.parametrize("display", ["rec709", "rec2020", "p3-d65-pq", "rec2100-hlg", "linear"])
def test_the_stages_add_up_to_the_unprotected_method(engine, display):
    image = np.random.default_rng(0).uniform(0, 0.75, (50, 80, 3))
    options = {"engine": engine, "display": display}
    options["pivot"] = screenmatch.measure_pivot(image, **options)
    response = screenmatch.spatial(screenmatch.encode(image, **options), **options)
    whole = compensate(image, protect=False, **options)
    assert delta_e(screenmatch.decode(response, **options), whole, display).max() < 0.05


def test_encode_gives_floats_for_integers():
    response = screenmatch.encode(np.full((2, 2, 4), 255, np.uint8), pivot=1)
    np.testing.assert_allclose(response[0, 0], [0.5, 0.5, 0.5, 1], atol=1e-5)
    assert response.dtype == np.float32


def test_decode_needs_a_number_for_the_pivot():
    with pytest.raises(ScreenmatchError, match="measure_pivot"):
        screenmatch.decode(FRAME, pivot="mean")
    assert np.array_equal(
        screenmatch.decode(FRAME + 0.4), screenmatch.decode(FRAME + 0.4, pivot=0.3)
    )


@both_engines
def test_the_look_does_not_depend_on_resolution_or_pixel_shape(engine):
    small = photograph("chelsea")
    expected = compensate(small, engine=engine)
    change = delta_e(expected, small).mean()
    doubled = compensate(small.repeat(2, 0).repeat(2, 1), engine=engine)
    narrow = compensate(small.repeat(2, 1), engine=engine, pixel_aspect=0.5)
    assert delta_e(doubled.reshape(300, 2, 451, 2, 3).mean((1, 3)), expected).mean() < change / 10
    assert delta_e(narrow.reshape(300, 451, 2, 3).mean(2), expected).mean() < change / 10


@both_engines
@pytest.mark.parametrize(
    ("display", "theirs", "out_display", "their_out"),
    [
        ("rec709", "REC.1886-REC.709", "display-p3", "DisplayP3"),
        ("srgb", "sRGB", "p3-d65", "G2.6-P3-D65"),
        ("gamma22", "G2.2-REC.709", "rec2020", "REC.1886-REC.2020"),
        ("p3-d65-pq", "ST2084-P3-D65", "rec2100-pq", "REC.2100-PQ"),
        ("rec2100-hlg", "REC.2100-HLG-1000nit", "rec2100-pq", "REC.2100-PQ"),
    ],
)
def test_output_displays_agree_with_opencolorio(engine, display, theirs, out_display, their_out):
    image = np.random.default_rng(0).uniform(0.1, 0.9, (20, 20, 3)).astype(np.float32)
    chain = ocio.GroupTransform()
    for name, direction in ((theirs, "INVERSE"), (their_out, "FORWARD")):
        way = getattr(ocio, f"TRANSFORM_DIR_{direction}")
        chain.appendTransform(ocio.BuiltinTransform(f"DISPLAY - CIE-XYZ-D65_to_{name}", way))
    expected = image.copy()
    processor = ocio.Config.CreateRaw().getProcessor(chain)
    processor.getOptimizedCPUProcessor(ocio.OPTIMIZATION_NONE).applyRGB(expected)
    result = compensate(image, engine=engine, display=display, out_display=out_display, strength=0)
    np.testing.assert_allclose(result, expected.clip(0, 1), rtol=0, atol=3e-4)


def test_floats_that_run_to_255_get_a_warning():
    with pytest.warns(screenmatch.ScreenmatchWarning, match="white at 1"):
        compensate(photograph("coffee") * 255)


@pytest.mark.parametrize("full_range", [False, True])
def test_planes_get_their_matte_and_the_same_correction_from_both_engines(full_range):
    planes = planars.blank(60, 96, "444", full_range=full_range)
    convert(np.pad(mosaic(40, 96), [(10, 10), (0, 0), (0, 0)]), planes)
    wanted = compensate(to_rgb(planes), matte=96 / 40)
    for engine in ("fast", "reference"):
        compensator = Compensator(matte="auto", engine=engine)
        out = planars.blank(60, 96, "444", bits=16)
        assert compensator(planes, out=out) is out
        np.testing.assert_allclose(to_rgb(out), wanted, rtol=0, atol=1e-3)
        np.testing.assert_allclose(compensator(planes), wanted, rtol=0, atol=1e-3)
