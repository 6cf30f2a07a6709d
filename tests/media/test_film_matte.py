import io
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from clips import ffmpeg, needs_ffmpeg, save, save_sequence
from reels import faded, in_the_dark, lettered, reel, shot
from screenmatch.media.film_matte import FilmMatte, find_film_matte
from screenmatch.media.footage import open_source, open_stream
from screenmatch.media.frame_list import parse_frames
from screenmatch.media.outline import Luma
from screenmatch.media.reading import Reading
from screenmatch.method.matte import Area
from screenmatch.spec.displays import DISPLAYS
from screenmatch.views import make_transform

SIZE = (256, 144)
SCOPE, FULL = shot("coffee", 2.39, SIZE, 4), shot("chelsea", None, SIZE, 4)
BLACK = faded(SCOPE[:1], [0])


def outline(frame, display="rec709"):
    return Luma.of(frame, DISPLAYS[display]).outline()


def truth(frames):
    return [area for _, area in frames]


def areas(source, frames=None):
    matte = pickle.loads(pickle.dumps(find_film_matte(source, source.first())))
    found = matte.frames(source, frames and parse_frames(frames))
    return [matte.area_of(source, each, source.picture(each)) for each in found]


def encode(frames, *options):
    height, width, _ = frames[0][0].shape
    feed = b"".join(frame.tobytes() for frame, _ in frames)
    return ffmpeg(f"-f rawvideo -pix_fmt rgb24 -s {width}x{height} -i -", *options, feed=feed)


def rolling(count):
    """Return credits that pass through the whole height of the frame."""
    frames = []
    for step in range(count):
        frame = BLACK
        for line in range(14):
            frame = lettered(frame, "Best boy   A. N. Other", (line - step / count) / 12)
        frames += frame
    return frames


def boxed(frames):
    """Return a 4:3 picture inside the bars of scope."""
    area = Area(56, 18, 144, 108)
    return [(frame, area) for frame, _ in in_the_dark(frames, (0, 1), (56 / 256, 200 / 256))]


VISITORS = {
    "a slate": (SCOPE, FULL),
    "a slate that fades": (SCOPE, faded(FULL, (0.5, 0.2, 0.05, 0.03))),
    "flat": (SCOPE, shot("rocket", 1.85, SIZE)),
    "pillars": (SCOPE, shot("rocket", 4 / 3, SIZE)),
    "archive inside the bars": (SCOPE, boxed(SCOPE)),
    "scope in a full frame": (FULL, SCOPE + lettered(SCOPE) + faded(SCOPE, [0.04] * 4)),
    "an odd shape": (FULL, shot("rocket", 2.1, SIZE)),
    "flat in a film of an odd shape": (shot("coffee", 2.76, SIZE, 4), shot("rocket", 1.85, SIZE)),
    "upright": (FULL, shot("rocket", 9 / 16, SIZE)),
    "black": (SCOPE, BLACK + lettered(BLACK) + lettered(BLACK, middle=0.5)),
    "credits": (SCOPE, rolling(4)),
    "a dark sky": (SCOPE, in_the_dark(SCOPE, (0.4, 1), (0, 1))),
    "a strip": (SCOPE, in_the_dark(SCOPE, (0.3, 0.7), (0, 1))),
    "a strip in a full frame": (FULL, in_the_dark(FULL, (0.3, 0.7), (0, 1))),
    "a doorway": (SCOPE, in_the_dark(SCOPE, (0, 1), (1 / 3, 2 / 3))),
    "a window of the film's shape": (SCOPE, in_the_dark(SCOPE, (0.3125, 0.6875), (0.25, 0.75))),
    "a window in a full frame": (FULL, in_the_dark(FULL, (0.25, 0.75), (0.25, 0.75))),
    "text in both bars": (SCOPE, lettered(lettered(SCOPE), "10:00:00:00", 0.05)),
}


@pytest.mark.parametrize("name", VISITORS)
@pytest.mark.parametrize("sampled", [False, True])
def test_a_short_shot_gets_its_true_area_whether_or_not_it_was_sampled(name, sampled):
    film, visitors = VISITORS[name]
    frames = film * 3 + visitors[:1] * sampled + film * 3
    matte = FilmMatte.of([(10 * n, outline(frame)) for n, (frame, _) in enumerate(frames)])
    assert matte.usual == film[0][1]
    assert [matte.choose(121, outline(frame)) for frame, _ in visitors] == truth(visitors)


def test_a_dark_shot_keeps_the_aspect_of_its_part_of_the_film(tmp_path):
    ending = FULL + in_the_dark(FULL) + FULL + faded(FULL[:1], [0])
    frames = SCOPE * 2 + in_the_dark(SCOPE) + SCOPE * 2 + ending
    source = open_source(save_sequence(tmp_path, [frame for frame, _ in frames]), Reading())
    assert areas(source) == truth(frames)


def test_a_film_may_be_windowboxed_but_a_logo_is_no_matte():
    window = outline(in_the_dark(FULL, (0.25, 0.75), (0.125, 0.875))[0][0])
    assert FilmMatte.of([(0, window)] * 3).usual == (32, 36, 192, 72)
    assert FilmMatte.of([(0, window)] + [(1, outline(BLACK[0][0]))] * 5).usual == (0, 0, *SIZE)


@given(
    st.floats(1.9, 2.76),
    st.sampled_from([np.uint8, np.uint16, np.float16, np.float32]),
    st.sampled_from([0, 0.015]),
    st.floats(0.1, 1),
    st.booleans(),
)
def test_any_bars_are_found_in_any_type(aspect, dtype, lift, gain, turned):
    ((frame, area),) = lettered(shot("chelsea", aspect, SIZE))
    values = lift + (1 - lift) * gain * frame / 255
    whole = np.dtype(dtype).kind == "u"
    frame = (np.rint(values * np.iinfo(dtype).max) if whole else values).astype(dtype)
    if turned:
        frame, area = frame.swapaxes(0, 1), Area(area.y, area.x, area.height, area.width)
    assert FilmMatte.of([(0, outline(frame))]).usual == area


def test_dim_linear_light_is_picture():
    frame, area = SCOPE[0]
    light = np.float32((frame / 2550) ** 2.4)
    assert FilmMatte.of([(0, outline(light, "linear"))]).usual == area


@needs_ffmpeg
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("soft.mp4", "-c:v libx264 -crf 28 -preset veryfast -pix_fmt yuv420p"),
        ("rgb.mkv", "-c:v ffv1 -pix_fmt gbrp10le"),
    ],
)
def test_a_video_gives_the_true_areas_whichever_frames_are_asked_for(tmp_path, name, options):
    frames = reel((640, 360))
    encode(frames, options, tmp_path / name)
    source = open_source(tmp_path / name, Reading())
    assert areas(source) == truth(frames)
    assert areas(source, "23-26") == truth(frames[22:26])


@needs_ffmpeg
def test_a_pipe_learns_its_bars_from_frames_that_it_passes_over():
    frames = reel() + FULL * 3 + in_the_dark(FULL)
    stream = encode(frames, "-pix_fmt yuv420p -f yuv4mpegpipe -")
    found = areas(open_stream(io.BytesIO(stream), Reading()))
    # The black frame after the slate cannot know what is to come. No pixel depends on it.
    assert found[:3] + found[4:] == truth(frames[:3] + frames[4:])
    assert areas(open_stream(io.BytesIO(stream), Reading()), "24-27") == found[23:27]


@pytest.mark.parametrize(
    ("black", "table"), [(0, "0.1 0.1 0.1\n1 1 1"), (0.093, "-0.1 -0.1 -0.1\n1 1 1")]
)
def test_bars_are_found_under_a_lut_that_lifts_black_or_that_takes_log(tmp_path, black, table):
    (tmp_path / "show.cube").write_text(f"LUT_1D_SIZE 2\n{table}\n")
    pixels = [np.uint16(65535 * (black + (1 - black) * frame / 255)) for frame, _ in SCOPE + FULL]
    for path in (save(tmp_path / "a.tif", pixels[0]), save_sequence(tmp_path, pixels, "tif")):
        transform = make_transform(path, display=DISPLAYS["rec709"], lut=tmp_path / "show.cube")
        source = open_source(path, Reading(transform=transform))
        assert find_film_matte(source, first := source.first()).area_in(first) == SCOPE[0][1]
    assert areas(source) == truth(SCOPE + FULL)
