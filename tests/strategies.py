"""Hypothesis strategies for pictures, options and models."""

import numpy as np
from hypothesis import strategies as st

from screenmatch import DISPLAYS, Kernel, Model
from screenmatch.method.arrays import from_float

DTYPES = [np.uint8, np.uint16, np.float16, np.float32, np.float64]
FLOATS = DTYPES[2:]

seeds = st.integers(0, 2**32 - 1)


@st.composite
def pictures(draw, dtypes=DTYPES, channels=(3, 4), side=40):
    """Noise from 0 to 1, dark or bright, in which some values are exactly black or white."""
    rng = np.random.default_rng(draw(seeds))
    sides = st.integers(1, side)
    shape = draw(sides), draw(sides), draw(st.sampled_from(channels))
    values = np.clip(rng.uniform(-0.1, 1.1, shape), 0, 1) ** draw(st.sampled_from([0.5, 1, 4]))
    return from_float(values, draw(st.sampled_from(dtypes)))


def options(displays=tuple(DISPLAYS), **fixed):
    """Options within the step that the models were fitted to."""
    free = {
        "target": st.sampled_from(["mobile", "tv", "large-format", "14deg"]),
        "display": st.sampled_from(displays),
        "model": st.sampled_from(["acuity", "fitted", "paper"]),
        "strength": st.sampled_from([1, 0.4, -0.7]),
        "pivot": st.sampled_from(["auto", "mean", "median", 0.1]),
        "protect": st.booleans(),
    }
    return st.fixed_dictionaries(free | {key: st.just(value) for key, value in fixed.items()})


def random_model(rng):
    """Return a model such as a user might fit or type: any form, with gains from 0.3 to 3."""

    def kernel():
        count = rng.integers(1, 5)
        weights = rng.uniform(-1, 1, count)
        weights *= rng.uniform(0.2, 0.7) / np.abs(weights).sum()
        sigmas = np.exp(rng.uniform(np.log(0.01), np.log(3), count))
        if rng.random() < 0.5:
            return Kernel(weights, sigmas)
        c1, d1 = rng.uniform(-0.5, 0.5), rng.uniform(-1, 1)
        return Kernel(weights, sigmas, c1, 1.0, d1, rng.uniform(1, 1.2), bool(rng.integers(2)))

    n_source = rng.uniform(0.4, 1.5)
    update = rng.choice(["soft", "linear"])
    n_target = n_source * rng.uniform(0.8, 1.2)
    return Model("random", str(update), 18.92, 0.39, n_source, n_target, kernel(), kernel())
