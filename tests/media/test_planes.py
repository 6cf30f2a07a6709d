import av
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from screenmatch.media.colour_tags.cicp import LUMA_WEIGHTS
from screenmatch.media.video.planes import Sampling, Signal, Siting, from_rgb, to_rgb

signals = st.builds(
    Signal,
    st.builds(
        Sampling, st.sampled_from(["420", "422", "444", "rgb"]), st.sampled_from([8, 10, 12, 16])
    ),
    st.sampled_from(list(LUMA_WEIGHTS)),
    st.booleans(),
    st.sampled_from(Siting),
)
sides = st.integers(1, 101)


def through(pixels, signal, *, reversible, dither=False):
    frame = av.VideoFrame(pixels.shape[1], pixels.shape[0], signal.sampling.name)
    from_rgb(pixels, frame, signal, reversible=reversible, dither=dither)
    return to_rgb(frame, signal, reversible=reversible)


@given(signals, sides, sides)
def test_a_second_generation_loses_nothing(signal, width, height):
    noise = np.random.default_rng(0).uniform(-0.1, 1.1, (height, width, 3))
    first = through(noise, signal, reversible=True)
    assert np.array_equal(through(first, signal, reversible=True), first)
    if signal.sampling.bits == 8:
        assert np.array_equal(through(first, signal, reversible=True, dither=True), first)


@given(signals, sides, sides)
def test_filtered_chroma_does_not_move(signal, width, height):
    y, x = np.mgrid[:height, :width]
    ramps = np.dstack([x / 101, y / 101, 1 - x / 101])
    error = np.abs(through(ramps, signal, reversible=False) - ramps)[2:-2, 2:-2]
    assert error.max(initial=0) < 2 / 2**signal.sampling.bits
