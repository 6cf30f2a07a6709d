from itertools import combinations, islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy.stats import binomtest

from screenmatch import ScreenmatchError, compensate
from screenmatch.method.settings import Settings
from screenmatch.research.experiment.matching import BarsStudy
from screenmatch.research.experiment.natural import NaturalStudy, interval
from screenmatch.research.experiment.screening import random_sets
from screenmatch.research.experiment.study import Setup
from screenmatch.spec.displays import DISPLAYS
from screenmatch.spec.screen_text import parse_screen
from scripted_observer import lab

SRGB = DISPLAYS["srgb"]


def test_bars_follow_any_screen_pair_and_the_monitors_gamma():
    study = BarsStudy(Setup(parse_screen("9.46deg"), parse_screen("18.92deg"), DISPLAYS["rec709"]))
    trials = list(study.trials.values())
    assert [height for _, height in study.sizes(trials[0], 51)] == pytest.approx([270, 540], abs=1)
    starts = {study.describe(trial)["start"] for trial in trials}
    assert starts == {round(255 * light ** (1 / 2.4)) for light in (0.04, 0.081, 0.22)}


@given(st.integers(0, 2**32))
def test_random_sets_share_a_lightness_and_can_be_told_apart(seed):
    sets = list(islice(random_sets(SRGB, seed), 2))
    assert sets[0] == next(random_sets(SRGB, seed)) != sets[1]
    colours = lab(sets[1].palette()[1:4] * 255)
    # Clipping to the gamut would move L*; 8-bit codes move it by a quarter of a unit at most.
    assert np.ptp(colours[:, 0]) < 0.5
    assert min(np.linalg.norm(a - b) for a, b in combinations(colours, 2)) > 13


def test_the_copy_is_corrected_in_one_condition_only(photographs):
    path = photographs / "astronaut.png"
    original = np.asarray(Image.open(path))
    study = NaturalStudy([path], Settings.create(source="10deg", target="20deg"), SRGB)
    wanted = compensate(original, source="10deg", target="20deg", display="srgb")
    copies = {"uncorrected": original, "corrected": wanted}
    references = {study.pixels(trial, 10)[: 100 * 100 * 3] for trial in study.trials.values()}
    assert len(references) == 1
    for trial in study.trials.values():
        assert study.pixels(trial, 10)[100 * 100 * 3 :] == copies.pop(trial.condition).tobytes()
    assert not copies


def test_natural_pictures_lose_their_matte_and_may_be_cropped(photographs):
    path = photographs / "astronaut.png"
    wide = np.asarray(Image.open(path))[:100]
    Image.fromarray(np.pad(wide, ((20, 20), (0, 0), (0, 0)))).save(path)
    settings = Settings.create(source="20deg", target="10deg", matte="auto")
    for crop, sizes in ((1, [(100, 100), (50, 50)]), (None, [(200, 100), (100, 50)])):
        study = NaturalStudy([path], settings, SRGB, crop=crop, repeats=2)
        assert [study.sizes(trial, 5) for trial in study.trials.values()] == [sizes] * 4
    Image.fromarray(wide).save(path)
    with pytest.raises(ScreenmatchError, match="has changed"):
        study.pixels(next(iter(study.trials.values())), 5)


@given(st.integers(1, 500), st.floats(0, 1))
def test_one_observers_interval_is_scipys(total, share):
    count = round(total * share)
    wanted = binomtest(count, total).proportion_ci(method="wilson")
    assert interval([count], [total]) == pytest.approx(wanted, abs=1e-6)


def test_observers_who_disagree_widen_the_interval():
    assert interval([10] * 4, [20] * 4) == interval([40], [80])
    low, high = interval([0, 0, 20, 20], [20] * 4)
    assert low < 0.2 < 0.8 < high
