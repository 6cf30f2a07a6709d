"""What docs/validation.md claims of the built-in `acuity` model."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pictures import PHOTOGRAPHS, delta_e, mosaic, photograph
from screenmatch import Settings, compensate, load_model
from screenmatch.research.means import overall_errors
from screenmatch.research.picture_checks import check_pictures, poirson_wandell_error
from screenmatch.research.published import paper_means
from screenmatch.research.validation import validate

ACUITY = load_model("acuity")


def test_it_is_the_default():
    assert Settings.create().model == ACUITY


def test_the_documented_command_makes_it_again(cli, tmp_path):
    assert cli("fit", "--out", tmp_path / "acuity.toml").status == 0
    model = load_model(tmp_path / "acuity.toml")
    # Other builds of BLAS and SciPy may end on other last digits.
    for made, shipped in zip(model.channel_kernels, ACUITY.channel_kernels, strict=True):
        assert made.weights + made.sigmas == pytest.approx(shipped.weights + shipped.sigmas, 2e-3)
    for key in ("n_source", "n_target", "source_angle", "scale", "pivot"):
        assert getattr(model, key) == pytest.approx(getattr(ACUITY, key), abs=2e-4)
    assert model.notes["fit"]["errors"] == pytest.approx(ACUITY.notes["fit"]["errors"], abs=0.01)
    assert (model.name, model.kernels, model.update) == ("acuity", "eye", "soft")


def test_it_matches_the_observers_and_predicts_ring_sets_that_it_has_not_seen(monkeypatch):
    monkeypatch.setattr("screenmatch.research.validation.STARTS", 1)  # for speed
    monkeypatch.setattr("screenmatch.research.validation.MAX_TABULATED_SETS", 0)
    result = validate(ACUITY, paper_means())
    errors = overall_errors(result.means, result.errors)
    assert errors["bars"] <= 0.45
    assert errors["rings"] <= 2.4
    assert np.mean([result.held_out[index] for index in range(10, 14)]) <= 3.0
    recorded = [entry["error"] for entry in ACUITY.notes["fit"]["means"]]
    assert result.errors == pytest.approx(recorded, abs=0.03)


def test_it_has_none_of_the_faults_of_fitted():
    ours, fitted = (check_pictures(model=name) for name in ("acuity", "fitted"))
    assert ours.glow <= 1.0 < 5 < fitted.glow
    assert ours.skin <= 1.5 < 5 < fitted.skin
    assert ours.hue <= 8
    assert ours.pumping < 0.01 < 5 < fitted.pumping


def test_its_gains_lie_near_those_that_poirson_and_wandell_found():
    assert poirson_wandell_error(strength=0) == pytest.approx(0.15, abs=0.005)
    assert poirson_wandell_error(model="acuity") == pytest.approx(0.06, abs=0.005)


def test_it_moves_photographs_little():
    pictures = map(photograph, PHOTOGRAPHS)
    assert np.mean([delta_e(x, compensate(x, model=ACUITY)).mean() for x in pictures]) <= 1.05


def test_white_noise_grows_by_four_percent_at_most():
    frame = 0.5 + 0.02 * np.random.default_rng(0).standard_normal((2160, 1000, 1), np.float32)
    result = compensate(np.broadcast_to(frame, (2160, 1000, 3)), model=ACUITY)
    assert result[..., 1].std(dtype=np.float64) <= 1.04 * frame.std(dtype=np.float64)


@pytest.mark.parametrize("engine", ["fast", "reference"])
@pytest.mark.parametrize("gain", [0.05, 1], ids=["dark", "lit"])
def test_a_change_a_tenth_of_the_height_away_moves_no_pixel(engine, gain):
    scene = gain * mosaic(360, 320)
    before = compensate(scene, model=ACUITY, engine=engine)
    for colour in ((1, 1, 1), (0, 0, 1)):
        scene[:, :160] = colour
        moves = compensate(scene, model=ACUITY, engine=engine) - before
        assert np.abs(moves[:, 160 + 36 :]).max() * 1023 < 0.25


@pytest.mark.filterwarnings("ignore:.*extrapolation")
@given(st.floats(2, 100), st.floats(0.25, 1), st.floats(0, 2))
def test_towards_a_smaller_screen_no_gain_is_below_1(source, scale, strength):
    settings = Settings.create(
        model=ACUITY, source=source, target=source * scale, strength=strength
    )
    assert settings.gains(np.geomspace(0.01, 5000, 500)).min() >= 1
