"""Strides, threads and memory: none of them may change a pixel."""

import multiprocessing
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pictures import mosaic
from screenmatch import Compensator, ScreenmatchError, compensate
from screenmatch.fast_engine import thread_worker
from strategies import options, pictures


def unaligned(image):
    buffer = np.empty(image.nbytes + 1, np.uint8)[1:].view(image.dtype).reshape(image.shape)
    buffer[...] = image
    return buffer


LAYOUTS = {
    "bottom up": lambda image: image[::-1].copy()[::-1],
    "right to left": lambda image: image[:, ::-1].copy()[:, ::-1],
    "reversed channels": lambda image: image[..., ::-1].copy()[..., ::-1],
    "padded rows": lambda image: np.pad(image, [(0, 0), (1, 2), (0, 0)])[:, 1:-2],
    "column major": np.asfortranarray,
    "unaligned": unaligned,
}


@pytest.mark.parametrize("engine", ["fast", "reference"])
@given(pictures(), options(), st.sampled_from(list(LAYOUTS)), st.sampled_from(list(LAYOUTS)))
def test_any_layout_in_and_out(engine, image, given, first, second):
    compensator = Compensator(engine=engine, **given)
    expected = compensator(image)
    source, out = LAYOUTS[first](image.copy()), LAYOUTS[second](np.zeros_like(image))
    assert compensator(source, out=out) is out
    np.testing.assert_allclose(out, expected, rtol=0, atol=1e-7 * (engine == "reference"))
    assert np.array_equal(source, image)
    assert np.array_equal(compensator(source, out=source), out)


@given(pictures())
def test_the_other_byte_order(image):
    swapped = image.astype(image.dtype.newbyteorder())
    result = compensate(swapped)
    assert result.dtype == swapped.dtype
    assert np.array_equal(result, compensate(image))


def test_an_output_that_partly_overlaps_the_input():
    frame = mosaic(301, 200)
    expected = compensate(frame[:-1])
    assert np.array_equal(compensate(frame[:-1], out=frame[1:]), expected)


def test_a_broadcast_read_only_input():
    row = mosaic(1, 90)
    image = np.broadcast_to(row, (50, 90, 3))
    assert np.array_equal(compensate(image), compensate(image.copy()))


def test_float64_beyond_the_range_of_float32_counts_as_white():
    image = mosaic(20, 30).astype(np.float64)
    white = image.copy()
    image[5, 5], white[5, 5] = 1e300, 1
    expected = compensate(white)
    expected[5, 5] = 1e300
    assert np.array_equal(compensate(image), expected)


@pytest.mark.parametrize(
    "given", [{}, {"model": "fitted"}, {"model": "paper", "pivot": "median"}, {"matte": 2.39}]
)
@pytest.mark.parametrize("shape", [(1083, 1001), (333, 700)])
def test_any_thread_count_gives_the_same_pixels(shape, given):
    image = mosaic(*shape)
    expected = compensate(image, threads=1, **given)
    for threads in (2, 3, 7, 64):
        assert np.array_equal(compensate(image, threads=threads, **given), expected)


def test_a_frame_does_not_depend_on_those_before_it():
    frames = [mosaic(700, 301), mosaic(3, 2), np.full((600, 900, 3), np.nan), mosaic(37, 500)]
    with ThreadPoolExecutor(1) as fresh:
        forwards = list(fresh.map(compensate, frames))
    backwards = [compensate(frame) for frame in reversed(frames)]
    for first, second in zip(forwards, reversed(backwards), strict=True):
        np.testing.assert_array_equal(first, second)


def test_threads_can_share_a_compensator():
    compensator = Compensator()
    frames = [mosaic(200 + 53 * i, 400 - 31 * i) for i in range(8)] * 3
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(compensator, frames))
    for frame, result in zip(frames, results, strict=True):
        assert np.array_equal(result, compensator(frame))


def test_scratch_memory_is_kept():
    image = mosaic(600, 800)
    compensate(image)
    worker, size = thread_worker(), thread_worker().scratch_bytes
    compensate(image[::-1], strength=1)
    assert thread_worker() is worker
    assert worker.scratch_bytes == size


def test_the_gil_is_released():
    """With switching all but off, a second thread runs only if the engine lets go of the GIL."""
    compensator, image = Compensator(threads=1), mosaic(600, 800)
    out, wake, ran = np.empty_like(image), threading.Event(), []
    compensator(image, out=out)
    other = threading.Thread(target=lambda: ran.append(wake.wait()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        wake.set()
        for _ in range(500):
            if ran:
                break
            compensator(image, out=out)
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_does_not_wait_for_its_parents_threads():
    compensator, image = Compensator(threads=2), mosaic(400, 500)
    expected = compensator(image)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(compensator, [image]).get(60), expected)


def test_a_compensator_can_be_pickled():
    compensator, image = Compensator(target="tv", model="paper"), mosaic(30, 40)
    assert np.array_equal(pickle.loads(pickle.dumps(compensator))(image), compensator(image))


def test_an_unknown_instruction_set_is_refused(monkeypatch):
    monkeypatch.setenv("SCREENMATCH_ISA", "mmx")
    with pytest.raises(ScreenmatchError, match="SCREENMATCH_ISA"):
        compensate(mosaic(2, 2))
