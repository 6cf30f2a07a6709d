from dataclasses import replace

import numpy as np
import pytest

from screenmatch import ScreenmatchError, load_model
from screenmatch.research.fitting.fitter import Recipe
from screenmatch.research.published import paper_means
from screenmatch.research.validation import gain_range, validate

MEANS = paper_means()
# With no penalty, refits are quick.
QUICK = replace(load_model("fitted"), notes={"fit": {"restraint": 0}})


@pytest.fixture(autouse=True)
def _one_start(monkeypatch):
    monkeypatch.setattr("screenmatch.research.validation.STARTS", 1)


def test_a_refit_depends_neither_on_its_held_out_set_nor_on_the_model():
    means = MEANS[10:12]
    first = validate(QUICK, means)
    second = validate(replace(QUICK, n_target=0.8), [replace(means[0], shift=(-9, 9)), means[1]])
    assert [fold.held_out for fold in first.folds] == [(0,), (1,)]
    assert first.folds[0].model == second.folds[0].model
    assert first.folds[1].model != second.folds[1].model
    assert first.held_out[0] == means[0].error(first.folds[0].shifts[0]) != first.errors[0]


def test_both_sides_of_a_bar_pattern_are_held_out_together_and_a_lone_set_never():
    result = validate(QUICK, [*MEANS[:4], MEANS[10]])
    assert [fold.held_out for fold in result.folds] == [(0, 1), (2, 3)]


def test_the_bootstrap_widens_with_the_observers_intervals():
    def spread(interval):
        means = [replace(MEANS[0], interval=(interval,))]
        refits = validate(QUICK, means, leave_one_out=False, resamples=6).resampled
        return np.ptp(gain_range(refits, "achromatic", np.array([2.5]), 18.92))

    assert spread(0) == 0 < spread(0.2) < spread(2)


def test_a_model_with_no_record_is_refitted_in_its_own_form():
    assert Recipe.of(replace(load_model("acuity"), notes={})).procedure == "eye"
    assert Recipe.of(load_model("paper")).procedure == "paper"
    with pytest.raises(ScreenmatchError, match=r"in \[fit\] of model 'fitted', seed"):
        Recipe.of(replace(QUICK, notes={"fit": {"seed": "x"}}))
