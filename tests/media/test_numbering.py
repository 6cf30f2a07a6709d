"""Frame lists, file names and timecode."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from screenmatch import ScreenmatchError
from screenmatch.media.frame_list import Frames, parse_frames
from screenmatch.media.reading import Reading
from screenmatch.media.sequences import Pattern, Sequence, pattern_in
from screenmatch.media.timecode import advance_timecode, pack_timecode, parse_rate, unpack_timecode


@given(st.sets(st.integers(-30, 30), min_size=1))
def test_a_frame_list_reads_back(frames):
    assert parse_frames(str(Frames.of(sorted(frames)))) == sorted(frames)


_RUNS = st.builds(
    lambda a, n, step: range(a, a + n, step), *[st.integers(1, 30)] * 2, st.integers(1, 3)
)


@given(st.lists(_RUNS, min_size=1), st.sets(st.integers(0, 60)), st.integers(0, 60))
def test_runs_behave_as_the_set_that_they_hold(runs, gone, edge):
    expected = sorted({number for run in runs for number in run} - gone)
    frames = Frames.union(runs).without(gone)
    assert list(frames) == [frames[n] for n in range(len(frames))] == expected
    assert [number for number in range(-1, 62) if number in frames] == expected
    assert frames.within(edge, edge + 9) == [n for n in expected if edge <= n <= edge + 9]
    assert not expected or parse_frames(str(frames)) == expected


@pytest.mark.parametrize(
    ("name", "frame"),
    [
        ("a.@@@@.exr", "a.0007.exr"),
        ("a@2x.##.png", "a@2x.07.png"),
        ("50%.##.9%.png", "50%.07.9%.png"),
        ("reel2####.exr", "reel20007.exr"),
        ("a.$F4.exr", "a.0007.exr"),
        ("logo@2x.png", None),
    ],
)
def test_marks_in_names(name, frame):
    pattern = Pattern.parse(Path(name))
    assert (pattern and pattern.path(7).name) == frame


@pytest.mark.parametrize(
    "text", ["1-5x2", "1-5:2", " 1 - 5 x 2 ", "1–5x2", "0005,3,1,1", "1,3,5,", "1 3 5", "1;3;5"]
)
def test_frame_lists_as_people_type_them(text):
    assert parse_frames(text) == [1, 3, 5]


@pytest.mark.parametrize("text", ["", ",", "1.5", "1-", "5-1", "1-5x0"])
def test_what_is_no_frame_list(text):
    with pytest.raises(ScreenmatchError):
        parse_frames(text)


@given(st.text("ab1._ -", max_size=5), st.integers(1, 7), st.integers(-999, 10**7))
def test_a_frames_name_gives_its_number(prefix, padding, number):
    pattern = Pattern.parse(Path(f"{prefix}{'#' * padding}.exr"))
    assert pattern == Pattern.parse(Path(f"{prefix}%0{padding}d.exr"))
    assert pattern.path(number).name == f"{prefix}%0{padding}d.exr" % number
    assert pattern.number(pattern.path(number).name) == number


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("a.0998.exr a.0999.exr a.1000.exr ._a.0998.exr Thumbs.db", ("a.####.exr", 3)),
        ("s.-002.png s.-001.png s.0000.png s.0001.png", ("s.####.png", 4)),
        ("s_-10.png s_-9.png s_0.png", ("s_#.png", 3)),
        ("s-0001.png s-0002.png", ("s-####.png", 2)),
        ("9.DPX 10.DPX 11.DPX", ("#.DPX", 3)),
        ("r1_v2_0086400_left.tif r1_v2_0086401_left.tif", ("r1_v2_#######_left.tif", 2)),
    ],
)
def test_the_sequence_in_a_folder(tmp_path, names, expected):
    for name in names.split():
        (tmp_path / name).touch()
    found = Sequence.open(pattern_in(tmp_path), Reading())
    assert (found.pattern.name, len(found.numbers)) == expected
    (tmp_path / "other.1.png").touch()
    with pytest.raises(ScreenmatchError, match="Name one of them"):
        pattern_in(tmp_path)


@pytest.mark.parametrize(
    ("start", "frames", "rate", "expected"),
    [
        ("01:00:00:00", 170_000, 24, "02:58:03:08"),
        ("23:59:59:24", 1, 25, "00:00:00:00"),
        ("00:00:00;00", 107_892, 29.97, "01:00:00;00"),  # an hour of drop-frame
        ("00:09:59;29", 1, 29.97, "00:10:00;00"),
        ("00:00:59;59", 1, 59.94, "00:01:00;04"),
    ],
)
def test_timecode(start, frames, rate, expected):
    assert advance_timecode(start, frames, rate) == expected


@given(st.sampled_from(":;"), st.integers(0, 10**6), st.integers(0, 10**6))
def test_timecode_adds_up_and_packs(mark, first, second):
    middle = advance_timecode(f"00:00:00{mark}00", first, 29.97)
    end = advance_timecode(f"00:00:00{mark}00", first + second, 29.97)
    assert advance_timecode(middle, second, 29.97) == end
    assert unpack_timecode(pack_timecode(end)) == end


def test_rates():
    assert {str(parse_rate(text)) for text in ("23.976", "23.98", "24000/1001")} == {"24000/1001"}
