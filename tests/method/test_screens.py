import pytest
from hypothesis import given
from hypothesis import strategies as st

from screenmatch import SCREENS, ScreenmatchError
from screenmatch.spec.screen_text import parse_screen


@pytest.mark.parametrize(
    ("text", "angle"),
    [
        ("Large Format", 36.87),
        ("1.5H", 36.87),
        ("3 h", 18.92),
        ("3.2H", 17.76),
        ("5.5H", 10.39),
        (" 12.5° ", 12.5),
        (12, 12),
        ("6in@0.4m", 10.67),
        ("15.24cm @ 400mm", 10.67),
        ("0.5FT@40CM", 10.67),
        ("16in@25in", 17.83),
    ],
)
def test_notations(text, angle):
    screen = parse_screen(text)
    assert screen.angle == pytest.approx(angle, abs=0.005)
    assert parse_screen(screen.name) == screen


@pytest.mark.parametrize(
    "text",
    [
        "0deg",
        "-5deg",
        "180deg",
        "1e999deg",
        "0H",
        "-3H",
        "0in@1m",
        "55in@0m",
        "-5in@-1m",
        float("nan"),
    ],
)
def test_nonsense_angles(text):
    with pytest.raises(ScreenmatchError, match="subtends"):
        parse_screen(text)


def test_the_nearest_name_is_suggested():
    with pytest.raises(ScreenmatchError, match="Did you mean 'cinema'"):
        parse_screen("cinmea")


@given(st.text("0123456789.e-+@ Hdeginmft", max_size=12) | st.sampled_from(list(SCREENS)))
def test_any_text_gives_a_screen_or_a_clear_error(text):
    try:
        angle = parse_screen(text).angle
    except ScreenmatchError:
        return
    assert 0 < angle < 180
