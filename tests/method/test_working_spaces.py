"""Scene-referred pictures, held to OpenColorIO's built-in config."""

from functools import cache

import numpy as np
import PyOpenColorIO as ocio
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pictures import PHOTOGRAPHS, delta_e, mosaic, photograph
from screenmatch import Compensator, ScreenmatchError, Settings, compensate
from screenmatch.spec.working_spaces import WORKING_SPACES, parse_working_space

each_space = pytest.mark.parametrize("space", WORKING_SPACES.values(), ids=WORKING_SPACES)
both_engines = pytest.mark.parametrize("engine", ["fast", "reference"])
SDR = "Rec.1886 Rec.709 - Display", "ACES 2.0 - SDR 100 nits (Rec.709)"
SCENE = 3 * mosaic(36, 64).astype(np.float64) ** 2.4  # linear Rec. 2020


@cache
def config():
    return ocio.Config.CreateFromFile("ocio://studio-config-latest")


def through(processor, pixels):
    result = np.array(pixels, np.float32, order="C")
    processor.getOptimizedCPUProcessor(ocio.OPTIMIZATION_NONE).applyRGB(result)
    return result


def theirs(space):
    """Return OpenColorIO's colour space. Older configs lack the interop IDs."""
    return next(filter(None, map(config().getColorSpace, space.names)))


def viewed(pixels, name):
    return through(config().getProcessor(name, *SDR, ocio.TRANSFORM_DIR_FORWARD), pixels)


def encoded(scene, space):
    linear = scene @ np.linalg.inv(space.matrix).T
    return space.curve.encode(linear) if space.curve else linear


@each_space
def test_a_space_has_opencolorios_names(space):
    known = theirs(space)
    assert {parse_working_space(name) for name in (known.getName(), *known.getAliases())} == {space}


@each_space
def test_a_space_has_opencolorios_curve_and_primaries(space):
    to_wide = config().getProcessor(theirs(space).getName(), "Linear Rec.2020")
    greys = np.geomspace(1e-6, 200, 300)
    greys = np.concatenate([greys, -greys[:200]]) if space.name != "acescc" else greys
    greys = greys[:, None] * np.ones(3)
    np.testing.assert_allclose(through(to_wide, encoded(greys, space)), greys, 2e-4, 2e-6)
    # Their camera spaces come to D65 through the ACES white, by CAT02 one way and Bradford back.
    detour = space.name.startswith(("arri", "davinci"))
    colours = 0.1 + 0.9 * np.eye(3)
    found = through(to_wide, encoded(colours, space))
    np.testing.assert_allclose(found, colours, rtol=0, atol=5e-3 if detour else 1e-4)


@pytest.mark.parametrize("name", ["ACEScg", "ACEScct"])
@pytest.mark.parametrize("picture", PHOTOGRAPHS)
def test_through_the_aces_view_at_most_a_third_of_the_correction_is_missed(name, picture):
    scene = through(config().getProcessor("sRGB - Texture", name), photograph(picture)[::2, ::2])
    shown = viewed(scene, name)
    true = compensate(shown)
    miss = delta_e(viewed(compensate(scene, working_space=name), name), true).mean()
    assert miss <= delta_e(shown, true).mean() / 3


@both_engines
@each_space
def test_a_scene_gets_the_same_correction_in_every_space(engine, space):
    wanted = compensate(SCENE, working_space="linear-rec2020", engine="reference")
    result = compensate(encoded(SCENE, space), working_space=space, engine=engine)
    linear = space.curve.decode(result) if space.curve else result
    miss = np.abs(linear @ space.matrix.T - wanted)
    assert miss.max() < (1e-6 if engine == "reference" else 0.2 * np.abs(wanted - SCENE).max())
    assert miss.mean() < 0.05 * np.abs(wanted - SCENE).mean()


@both_engines
@each_space
def test_very_bright_and_negative_light_survive(engine, space):
    scene = SCENE.copy()
    scene[10, 10], scene[20, 20], scene[30, 30] = 20_000, (20_000, 9_000, 3_000), -0.02
    values = encoded(scene, space).astype(np.float32)
    result = compensate(values, working_space=space, engine=engine)
    places = [10, 20, 30], [10, 20, 30]
    np.testing.assert_allclose(result[places], values[places], rtol=1e-5)


@both_engines
def test_a_colour_outside_rec_2020_keeps_its_negative_part(engine):
    scene = SCENE.copy()
    scene[10:13, 10:13] = 0.5, 0.2, -0.05
    result = compensate(scene, working_space="linear-rec2020", engine=engine)[11, 11]
    assert result[2] == pytest.approx(-0.05)
    assert abs(result[0] - 0.5) > 1e-3


@both_engines
@given(
    st.sampled_from(list(WORKING_SPACES)),
    st.lists(st.floats(width=32), min_size=12, max_size=12),
    st.sampled_from(["acuity", "paper"]),
)
def test_any_value_is_safe(engine, name, values, model):
    image = np.array(values, np.float32).reshape(2, 2, 3)
    options = {"working_space": name, "engine": engine, "model": model}
    assert np.array_equal(np.isfinite(compensate(image, **options)), np.isfinite(image))
    assert compensate(image, strength=0, **options).tobytes() == image.tobytes()


def test_protection_is_always_on_and_leaves_with_the_space():
    settings = Settings.create(working_space="ACEScct", protect=False)
    assert settings.protect
    assert settings.replace(working_space="none") == Settings.create()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"working_space": "acesct"}, "Did you mean 'acescct'"),
        ({"working_space": "acescg", "display": "pq"}, "rec2100-pq is a display"),
        ({"working_space": "acescg", "out_display": "srgb"}, "srgb is a display"),
    ],
)
def test_what_cannot_go_with_a_working_space(options, cause):
    with pytest.raises(ScreenmatchError, match=cause):
        Settings.create(**options)


def test_the_stages_are_for_displays():
    with pytest.raises(ScreenmatchError, match="use compensate"):
        Compensator(working_space="acescg").encode(SCENE)
