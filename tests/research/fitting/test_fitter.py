from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pictures import photograph
from screenmatch import SCREENS, Kernel, ScreenmatchError, load_model, model_to_toml
from screenmatch.method.model_file import parse_model
from screenmatch.research.fitting import Picture, fit
from screenmatch.research.fitting.fitter import Fitter, Recipe
from screenmatch.research.fitting.paper import paper_table
from screenmatch.research.means import Mean, summarise
from screenmatch.research.published import paper_means
from screenmatch.research.responses import Response
from screenmatch.research.stimuli import Bars
from screenmatch.research.validation import predict

MEANS = paper_means()
BARS, RINGS = MEANS[:10], MEANS[10:]


def simulate(model, random):
    """Return the answers of eight simulated observers who see as `model` says, with noise."""
    rows = []
    for mean, shift in zip(MEANS, predict(MEANS, model=model), strict=True):
        for observer in range(8):
            common = {"observer": f"simulated {observer}", "stimulus": mean.stimulus}
            if isinstance(mean.stimulus, Bars):
                light = (mean.shown() + shift + random.normal(0, 0.1))[0] / 100
                rows.append(Response(surround=mean.surround, match=light ** (1 / 2.2), **common))
                continue
            for side, seen in (("source", shift + 5), ("target", np.full(2, 5))):
                match = (30, *(mean.shown() + seen + random.normal(0, 0.3, 2)))
                rows.append(Response(shown_on=side, match=match, **common))
    return rows


@pytest.mark.parametrize("restraint", [0, 1])
def test_a_known_model_is_recovered_where_the_stimuli_constrain_it(restraint):
    known = replace(
        load_model("fitted"),
        n_source=0.8,
        n_target=0.78,
        achromatic=Kernel((0.4, -0.4), (0.05, 0.15)),
        chromatic=Kernel((0.3, -0.4, 0.1), (0.09, 0.3, 1.0)),
    )
    means = summarise(simulate(known, np.random.default_rng(0)))
    model = Fitter(means, Recipe("joint", restraint))(means, starts=2)
    # The bars' fundamentals span 0.9 to 2.6 cycles per degree, and the rings' is 1.4.
    for label, band in (("achromatic", [0.9, 1.5, 2.6]), ("chromatic", [1.0, 1.4, 2.0])):
        truth = getattr(known, label).gain(band)
        assert getattr(model, label).gain(band) == pytest.approx(truth, abs=0.025)
        assert np.abs(getattr(load_model("fitted"), label).gain(band) - truth).max() > 0.07


@settings(max_examples=6)
@given(
    st.lists(st.floats(-60, 60), min_size=3, max_size=3), st.sampled_from(["eye", "joint", "paper"])
)
def test_any_answers_give_a_model_without_poles(shifts, procedure):
    means = [replace(BARS[0], shift=(shifts[0] / 5,)), replace(RINGS[0], shift=tuple(shifts[1:]))]
    model = Fitter(means, Recipe(procedure, restraint=0))(means, starts=1)
    assert parse_model(model_to_toml(model)) == model
    for kernel in (model.achromatic, model.chromatic):
        assert kernel.gain(np.geomspace(1e-3, 100, 500)).min() > 0
        if procedure == "joint":
            assert kernel.gain([1e-9, 100]) == pytest.approx([1, 1], abs=1e-12)
            assert min(kernel.sigmas) >= 0.035


@pytest.mark.parametrize("procedure", ["eye", "joint"])
def test_the_users_pictures_are_what_the_penalty_protects(procedure):
    grey = Picture(np.full((32, 32, 3), 0.5))
    colourful = Picture(photograph("immunohistochemistry")[::4, ::4])
    fitters = [Fitter(RINGS, Recipe(procedure, restraint=30), [each]) for each in (grey, colourful)]
    free, held = (fitters[1].picture_table.differences(each(RINGS, starts=1)) for each in fitters)
    assert np.linalg.norm(held) < 0.8 * np.linalg.norm(free)


def test_the_model_links_the_widest_pair_of_screens_in_the_data():
    means = [replace(BARS[0], source=SCREENS["tv"], target=SCREENS[n]) for n in ("phone", "mobile")]
    model = Fitter(means, Recipe(restraint=0))(means, starts=1)
    assert (model.source_angle, model.scale) == pytest.approx((10.39, 7.3788 / 10.39))
    assert (model.chromatic.gain([0.1, 1, 10]) == 1).all()


def test_the_papers_procedure_levels_the_largest_ring_errors():
    model = Fitter(RINGS, Recipe("paper"))(RINGS, starts=2)
    errors = sorted(map(Mean.error, RINGS, paper_table(RINGS).shifts(model)))
    assert errors[-1] < 3
    assert errors[-1] - errors[-2] < 0.05  # a least-squares fit would leave one standing out
    assert (model.update, len(model.chromatic.weights)) == ("linear", 4)
    assert (model.achromatic.gain([0.1, 1, 10]) == 1).all()


def test_a_seed_decides_the_result():
    first, again, other = (
        Fitter(BARS[:4], Recipe("paper", seed=seed))(BARS[:4], starts=1) for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"means": []}, "nothing to fit"),
        ({"means": MEANS * 30}, "limit is 400"),
        ({"procedure": "papr"}, "Did you mean 'paper'"),
        ({"restraint": -1}, "restraint must be"),
        ({"seed": -1}, "seed must be"),
        ({"pictures": []}, "1 to 64 pictures"),
    ],
)
def test_bad_requests_are_refused(arguments, message):
    with pytest.raises(ScreenmatchError, match=message):
        fit(**arguments)


def test_an_eye_model_is_recovered_from_several_screen_pairs():
    known = replace(
        load_model("acuity"),
        n_target=0.95,
        achromatic=Kernel([0.25], [0.05]),
        chromatic=Kernel([0.3], [0.08]),
        blue_yellow=Kernel([0.5], [0.08]),
    )
    pairs = [("cinema", "mobile"), ("monitor", "phone"), ("tv", "laptop")]
    means = [
        replace(mean, source=SCREENS[source], target=SCREENS[target])
        for source, target in pairs
        for mean in (*BARS[:4], *RINGS[:2])
    ]
    shifts = predict(means, model=known)
    means = [replace(m, shift=tuple(shift)) for m, shift in zip(means, shifts, strict=True)]
    model = Fitter(means, Recipe("eye", restraint=0))(means, starts=1)
    assert model.n_target == pytest.approx(0.95, abs=0.002)
    for made, truth in zip(model.channel_kernels, known.channel_kernels, strict=True):
        assert made.weights + made.sigmas == pytest.approx(truth.weights + truth.sigmas, rel=0.03)
