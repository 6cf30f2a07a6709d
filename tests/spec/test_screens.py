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


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ('55" @ 2.7 m', "55in@2.7m"),
        ("55-inch at 9 feet", "55in@9ft"),
        ("55” @ 9'", "55in@9ft"),
        ("6,1in @ 30 cm", "6.1in@30cm"),
        ("Television", "tv"),
        ("IMAX", "large-format"),
        ("12,5°", "12.5deg"),
        ("3 picture heights", "3H"),
        ("34in 21:9 @ 80cm", "34in@80cm,21:9"),
        ("21:9 34in@80cm", "34in@80cm,21:9"),
        ("34in@80cm:21:9", "34in@80cm,21:9"),
        ("34in@80cm (2,39:1)", "34in@80cm,2.39:1"),
        ("phone 19.5:9", "phone,19.5:9"),
    ],
)
def test_screens_as_people_type_them(typed, name):
    assert parse_screen(typed) == parse_screen(name)
    assert parse_screen(typed).name == name


@pytest.mark.parametrize(
    ("typed", "cure"),
    [
        ('55"', "needs a distance. Add it, as 55in@2.7m"),
        ("6.1 inch phone", "as 6.1in@30cm"),
        ("21:9", "needs a size and a distance"),
        ("55@2.7", "needs its unit"),
        ("iPhone 15 Pro", "as 6.1in@30cm, or say 'phone'"),
        ("iPad", "or say 'tablet'"),
        ("cinema 2.39:1", "takes no shape"),
        ("55in@2,700mm", "thousands or decimals"),
        ("tv 16:0", "shape must be"),
    ],
)
def test_an_incomplete_screen_says_what_to_add(typed, cure):
    with pytest.raises(ScreenmatchError, match=cure):
        parse_screen(typed)


@pytest.mark.parametrize(
    ("screen", "aspect", "angle"),
    [
        ("55in@2.7m", 2.39, 10.78),
        ("55in@2.7m", 4 / 3, 14.46),
        ("55in@2.7m", 9 / 16, 14.46),
        ("phone", 9 / 16, 18.85),
        ("6in@0.4m", 9 / 16, 18.85),
        ("14in@0.5m", 9 / 16, 19.78),  # too large to be turned
        ("tablet", 4 / 3, 21.90),
        ("34in@80cm,21:9", 21 / 9, 24.01),  # 34 in × 9 / √(21² + 9²) high
        ("cinema", 2.39, 18.92),
        ("mobile", 9 / 16, 7.38),
        ("3H", 2.39, 18.92),
    ],
)
def test_a_frame_is_fitted_into_the_screens_shape(screen, aspect, angle):
    assert parse_screen(screen).angle_for(aspect) == pytest.approx(angle, abs=0.015)


def test_every_name_keeps_its_angle_for_a_wide_picture():
    assert all(screen.angle_for(1920 / 1080) == screen.angle for screen in SCREENS.values())
