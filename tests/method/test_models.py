from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given

from screenmatch import Kernel, ScreenmatchError, _engine, load_model
from strategies import seeds

PAPER = load_model("paper")


# Where each printed denominator crosses zero, found on its own in cycles per 800 px.
@pytest.mark.parametrize(("label", "crossing"), [("achromatic", 0.58), ("chromatic", 1.33)])
def test_the_papers_constants_without_rectify_are_refused(label, crossing):
    printed = replace(getattr(PAPER, label), rectify=False)
    with pytest.raises(ScreenmatchError, match=f"{label} kernel's denominator") as refusal:
        replace(PAPER, **{label: printed})
    named = float(str(refusal.value).split(" to ")[1].split()[0])
    assert named * 800 / 19.89 == pytest.approx(crossing, abs=0.01)


@pytest.mark.parametrize(
    "kernel",
    [
        Kernel((-3, 3), (0.1, 0.3)),  # in a band
        Kernel((1,), (0.1,), d2=0),  # only in the limit
        Kernel((-1,), (0.1,)),  # only at zero
    ],
)
def test_a_numerator_that_reaches_zero_is_refused(kernel):
    with pytest.raises(ScreenmatchError, match=r"numerator .* cycles per degree"):
        replace(PAPER, chromatic=kernel)


@given(seeds)
def test_the_engine_refuses_the_same_models(seed):
    rng = np.random.default_rng(seed)
    kernel = Kernel(rng.uniform(-1.5, 1.5, 3), rng.uniform(0.02, 2, 3), c1=rng.uniform(-1, 1))

    def refused(check):
        try:
            check()
        except ValueError:
            return True
        return False

    unchecked = SimpleNamespace(**vars(PAPER), channel_kernels=(PAPER.achromatic, kernel, kernel))
    in_python = refused(lambda: replace(PAPER, chromatic=kernel))
    assert refused(lambda: _engine.check_model(unchecked)) == in_python


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"scale": 1}, "differ from 1"),
        ({"n_source": 0}, "n_source"),
        ({"update": "hard"}, "unknown update"),
    ],
)
def test_bad_constants(changes, cause):
    with pytest.raises(ScreenmatchError, match=cause):
        replace(PAPER, **changes)
