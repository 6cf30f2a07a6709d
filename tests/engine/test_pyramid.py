"""The pyramid path: when it is taken, and its accuracy on the pictures that try it hardest."""

from dataclasses import replace

import numpy as np
import pytest

from pictures import mosaic
from screenmatch import DISPLAYS, Kernel, Settings, _engine, compensate
from screenmatch.fast_engine import thread_worker

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")

ACUITY = Settings.create(model="acuity").model
SIDE = 240


def as_if(lines, height=SIDE):
    """Return `acuity`, with kernels as many pixels wide at `height` as they are at `lines`."""
    wider = {
        name: replace(kernel, sigmas=tuple(sigma * lines / height for sigma in kernel.sigmas))
        for name in ("achromatic", "chromatic", "blue_yellow")
        for kernel in [getattr(ACUITY, name)]
    }
    return replace(ACUITY, name="mine", **wider)


def report(shape, pixel_aspect=1, **options):
    image = np.zeros((*shape, 3), np.uint8)
    settings = _engine.Settings(Settings.create(**options).framed(*shape[::-1]))
    frame = _engine.Frame(image, (0, 0, *shape[::-1]), pixel_aspect, False)
    return thread_worker().run(_engine.Stage.whole, settings, frame, image, 1)


def hard_lines(scale):
    """Return lines of colours, for a picture of `scale` times HD's detail."""
    place, rng = np.arange(SIDE) / scale, np.random.default_rng(0)
    corners = rng.integers(0, 2, (SIDE, 3))
    greys = [np.where(place % period < period / 2, 0.8, 0.2) for period in (2, 3, 4, 5, 8)]
    greys.append(0.5 + 0.35 * np.sin(np.pi / 2 * place**2 / place[-1]))
    return [
        0.75 * corners[place.astype(int) // 20],
        0.1 + 0.8 * corners[place.astype(int) // 6],
        np.where((place // 12 % 2)[:, None], [0.1, 0.1, 0.85], [0.85, 0.85, 0.15]),
        *(np.repeat(grey[:, None], 3, axis=1) for grey in greys),
    ]


@pytest.mark.parametrize("strength", [-1, 1, 2])
@pytest.mark.parametrize("lines", [1080, 2160])
def test_bars_stripes_sweeps_and_noise(check, lines, strength):
    options = {"model": as_if(lines, 32), "strength": strength}
    assert report((32, SIDE), **options).pyramid
    assert report((SIDE, 32), model=as_if(lines), strength=strength).pyramid
    for line in hard_lines(lines / 1080):
        across = np.repeat(line[None].astype(np.float32), 32, axis=0)
        check(across, **options)
        check(across.transpose(1, 0, 2), model=as_if(lines), strength=strength)
    check(np.random.default_rng(1).random((32, SIDE, 3), np.float32), **options)


@pytest.mark.parametrize(("display", "top"), [("rec2100-pq", 0.75), ("rec2100-hlg", 1)])
@pytest.mark.parametrize(("lines", "period"), [(1080, 5), (1606, 7), (2160, 9)])
def test_bright_stripes_at_their_worst_period(check, display, top, lines, period):
    line = top * np.where(np.arange(SIDE) % period < period / 2, 0.8, 0.2)
    down = np.broadcast_to(line[:, None, None], (SIDE, 8, 3)).astype(np.float32)
    for strength in (-1, 1):
        check(down, model=as_if(lines), display=display, strength=strength)
        check(down.transpose(1, 0, 2), model=as_if(lines, 8), display=display, strength=strength)


@pytest.mark.parametrize("display", DISPLAYS)
def test_displays(check, display):
    image = mosaic(SIDE, 600)[:, 430:470]
    for options in [{}, {"source": "tv", "target": "cinema", "pivot": "mean", "peak": 4000}]:
        assert report(image.shape[:2], model=as_if(1080), display=display, **options).pyramid
        check(image, model=as_if(1080), display=display, **options)


@pytest.mark.parametrize("seed", range(16))
def test_any_fit_on_any_frame(check, seed):
    rng = np.random.default_rng(seed)
    height, width = rng.integers(150, 260), rng.integers(1, 140)
    narrowest = np.exp(rng.uniform(0.7, 2.2)) * 18.92 / height
    kernels = {
        name: Kernel([rng.uniform(0.05, 0.9)], [narrowest * rng.uniform(1, widest)])
        for name, widest in [("achromatic", 1.5), ("chromatic", 2.5), ("blue_yellow", 2.5)]
    }
    n_source = rng.choice([1, rng.uniform(0.7, 1.3)])
    exponents = {"n_source": n_source, "n_target": n_source * rng.uniform(0.9, 1.05)}
    options = {
        "model": replace(ACUITY, name="mine", **kernels, **exponents),
        "target": rng.uniform(10, 30),
        "pivot": np.exp(rng.uniform(-4, 0)),
        "pixel_aspect": rng.choice([1, 1, 0.9, 2]),
        "display": str(rng.choice(["rec709", "srgb", "p3-d65", "rec2100-pq"])),
        "protect": bool(seed % 4),
        "lightness": rng.choice([0, 1, 1.5]),
        "colour": rng.choice([0, 1, 1]),
    }
    assert report((height, width), **options).pyramid
    image = mosaic(height, width + 400)[:, 400:]
    check(image, **options)
    alone = compensate(image, threads=1, **options)
    assert np.array_equal(compensate(image, threads=5, **options), alone)


@pytest.mark.parametrize(
    "options",
    [{}, {"source": "monitor", "target": "phone"}, {"strength": -1}, {"pivot": "median"}],
)
@pytest.mark.parametrize("shape", [(1080, 120), (1607, 121), (2160, 64)])
def test_the_path_follows_the_settings_and_not_the_name(shape, options):
    own = report(shape, model="acuity", framing="height", **options)
    renamed = report(shape, model=replace(ACUITY, name="mine"), framing="height", **options)
    assert own.pyramid
    assert own.grid_height <= 0.55 * shape[0]
    assert (renamed.pyramid, renamed.grid_height) == (True, own.grid_height)


@pytest.mark.parametrize("model", ["fitted", "paper", replace(ACUITY, update="linear")])
def test_other_models_take_the_transform(model):
    assert not report((1080, 120), model=model).pyramid


@pytest.mark.parametrize("display", ["rec709", "srgb", "p3-d65", "rec2100-pq", "rec2100-hlg"])
def test_a_grey_ramp_stays_grey_and_smooth(each_isa, display):
    ramp = np.repeat(np.linspace(0, 1, 4096, dtype=np.float32), 3).reshape(1, -1, 3)
    options = {"model": as_if(1080, 8), "display": display, "lightness": 0}
    image = np.repeat(ramp, 8, axis=0)
    assert report((8, 4096), **options).pyramid
    expected = compensate(image, engine="reference", **options)
    for _ in each_isa():
        result = compensate(image, **options)
        # Near the top, Rec. 2020's ceilings differ.
        assert np.array_equal(result[:, :2800, 0], result[:, :2800, 2])
        assert np.array_equal(result[:, [0, -1]], image[:, [0, -1]])
        assert np.diff(result[0, :, 0]).min() > 0
        assert np.abs(result - expected).max() < 0.25 / 1023


@pytest.mark.parametrize("display", ["rec709", "rec2020", "linear"])
def test_float_rgba_gives_the_bits_that_rgb_does(each_isa, display):
    rgb = mosaic(SIDE, 544)
    rgb[30, 300, 0], rgb[90, 20, 1] = 1.5, np.nan
    rgba = np.pad(rgb, [(0, 0), (0, 0), (0, 1)], constant_values=0.5)
    for _ in each_isa():
        first, second = (compensate(x, model=as_if(1080), display=display) for x in (rgb, rgba))
        np.testing.assert_array_equal(second[..., :3], first)
        assert (second[..., 3] == 0.5).all()


@pytest.mark.parametrize("display", ["rec709", "rec2100-pq", "linear"])
def test_what_is_set_aside_comes_back(each_isa, display):
    image = np.pad(mosaic(SIDE, 300), [(0, 0), (0, 0), (0, 1)], constant_values=1)
    image[10:40, ::9, 0], image[50:60, ::7, 1] = 1.5, -0.25
    image[70, 5, 0], image[71, 299, 2] = np.nan, np.inf
    image[100:140] *= np.linspace(0, 1, 300, dtype=np.float32)[:, None]
    options = {"model": as_if(1080), "display": display, "premultiplied": True}
    expected = compensate(image, engine="reference", **options)
    for _ in each_isa():
        np.testing.assert_allclose(compensate(image, **options), expected, rtol=0, atol=4e-3)


@pytest.mark.parametrize("display", ["rec709", "srgb", "rec2100-pq"])
def test_instruction_sets_agree_to_a_quarter_of_a_ten_bit_code(each_isa, display):
    image = np.repeat(np.stack(hard_lines(1), axis=1), 8, axis=1).astype(np.float32)
    results = [compensate(image, model=as_if(1080), display=display) for _ in each_isa()]
    assert np.ptp(results, axis=0).max() < 0.25 / 1023
