"""What docs/validation.md claims of the built-in `fitted` model."""

import numpy as np
import pytest

from pictures import PHOTOGRAPHS, delta_e, photograph
from screenmatch import DISPLAYS, compensate, load_model
from screenmatch.method import colorimetry
from screenmatch.research.fitting.fitter import Fitter, Recipe
from screenmatch.research.means import overall_errors
from screenmatch.research.published import paper_means
from screenmatch.research.validation import predict, validate

FITTED = load_model("fitted")


def test_the_documented_command_makes_it_again(cli, tmp_path):
    assert cli("fit", "--procedure", "joint", "--out", tmp_path / "fitted.toml").status == 0
    model = load_model(tmp_path / "fitted.toml")
    # Curves and errors, since other builds of BLAS and SciPy may end on other last digits.
    frequencies = np.geomspace(0.01, 50, 300)
    for label in ("achromatic", "chromatic"):
        expected = getattr(FITTED, label).gain(frequencies)
        assert getattr(model, label).gain(frequencies) == pytest.approx(expected, abs=0.003)
    for key in ("n_source", "n_target", "source_angle", "scale"):
        assert getattr(model, key) == pytest.approx(getattr(FITTED, key), abs=0.001)
    made, shipped = model.notes["fit"], FITTED.notes["fit"]
    assert made["errors"] == pytest.approx(shipped["errors"], abs=0.01)
    assert (model.name, model.update, made["data"]) == ("fitted", "soft", shipped["data"])


def test_it_matches_the_observers_as_its_file_says():
    result = validate(FITTED, leave_one_out=False)
    assert overall_errors(result.means, result.errors)["bars"] <= 0.45
    recorded = [entry["error"] for entry in FITTED.notes["fit"]["means"]]
    # The record is of the fit, which leaves out the fade. That helps with the brightest rings.
    assert np.subtract(result.errors, recorded).max() <= 0.03


def test_its_recipe_predicts_ring_sets_that_it_has_not_seen():
    means = paper_means()
    fitter, errors = Fitter(means, Recipe.of(FITTED)), []
    for held_out in means[10:]:
        # Only the start from no correction, for speed.
        model = fitter([mean for mean in means if mean != held_out], starts=1)
        errors.append(held_out.error(predict([held_out], model=model)[0]))
    assert np.mean(errors) <= 3.0


def test_it_moves_photographs_far_less_than_the_papers_procedure():
    def move(**options):
        pictures = map(photograph, PHOTOGRAPHS)
        return np.mean([delta_e(each, compensate(each, **options)).mean() for each in pictures])

    assert move(model=FITTED) <= 0.6 * move(model="paper", pivot="median", protect=False)


def test_white_noise_grows_by_six_percent_at_most():
    frame = 0.5 + 0.02 * np.random.default_rng(0).standard_normal((2160, 3840, 1), np.float32)
    result = compensate(np.broadcast_to(frame, (2160, 3840, 3)), model=FITTED)
    assert result[..., 1].std(dtype=np.float64) <= 1.06 * frame.std(dtype=np.float64)


@pytest.mark.parametrize("model", ["acuity", "fitted"])
def test_stars_keep_their_hue(model):
    sky = photograph("hubble_deep_field", np.float64)
    before, after = (
        colorimetry.to_lab(each, DISPLAYS["rec709"]) @ [0, 1, 1j]
        for each in (sky, compensate(sky, model=model))
    )
    coloured = (np.abs(before) > 10) & (np.abs(after) > 10)
    assert coloured.sum() > 10_000
    assert np.abs(np.angle(after[coloured] / before[coloured], deg=True)).max() < 30
    assert np.abs(after[np.abs(before) < 5]).max() < 15  # nor do white stars gain one
