import io

import numpy as np
import pytest
from PIL import Image

from pictures import PHOTOGRAPHS, lettered, photograph
from screenmatch import DISPLAYS, Area
from screenmatch.method.matte import aspect_area, find_area
from screenmatch.spec.working_spaces import WORKING_SPACES

PICTURE = photograph("coffee", np.uint8)[:200, :480]


def found(image, display="rec709"):
    return find_area(image, DISPLAYS[display])


@pytest.mark.parametrize(
    ("top", "bottom", "left", "right"),
    [(0, 0, 0, 0), (35, 35, 0, 0), (34, 35, 0, 0), (0, 0, 60, 60), (20, 20, 31, 30)],
)
def test_bars_are_found(top, bottom, left, right):
    framed = np.pad(PICTURE, [(top, bottom), (left, right), (0, 0)])
    assert found(framed) == Area(left, top, 480, 200)
    assert found((framed / 255) ** 2.4, "linear") == Area(left, top, 480, 200)


def test_dark_picture_beside_one_bar_is_not_bar():
    framed = np.pad(PICTURE, [(35, 35), (0, 0), (0, 0)])
    framed[:60] = 0
    assert found(framed) == Area(0, 35, 480, 200)


def test_bars_survive_jpeg(tmp_path):
    Image.fromarray(np.pad(PICTURE, [(35, 35), (0, 0), (0, 0)])).save(
        tmp_path / "a.jpg", quality=80
    )
    area = found(np.asarray(Image.open(tmp_path / "a.jpg")))
    assert 35 - 16 <= area.y <= 35
    assert area.y + area.height >= 235


def test_what_is_not_a_matte():
    y, x = np.ogrid[-300:300, -400:400]
    disc = np.repeat((np.hypot(x, y) < 150)[..., None], 3, axis=2).astype(np.float32)
    title = np.pad(PICTURE[:20], [(200, 200), (0, 0), (0, 0)])
    one_sided = np.pad(PICTURE, [(50, 0), (0, 0), (0, 0)])
    stars = photograph("hubble_deep_field")
    for image in (np.zeros((9, 16, 3)), title, one_sided, stars):
        assert found(image) == Area(0, 0, image.shape[1], image.shape[0])
    assert found(disc).height == 600


def film(name="coffee", rows=46, columns=0):
    picture = Image.fromarray(photograph(name, np.uint8))
    inside = picture.resize((640 - 2 * columns, 360 - 2 * rows))
    return np.pad(inside, [(rows, rows), (columns, columns), (0, 0)])


def compressed(frame, quality):
    file = io.BytesIO()
    Image.fromarray(frame).save(file, "jpeg", quality=quality)
    return np.asarray(Image.open(file))


TEXTS = ["No.", "WHAT HAVE YOU DONE WITH THE LUGGAGE?", "I never said that,\nand you know it."]
PLACES = {"lower": 337, "upper": 22, "straddling": 314, "at the frame's edge": 352}
STYLES = [{}, {"fill": "yellow", "outline": "black"}, {"fill": "#3050ff", "outline": "#444"}]
BURNT_IN = {
    "two corners": [np.s_[10:24, 2:90:3], np.s_[335:350, 590:639:3]],
    "from side to side": [np.s_[330:344, ::3]],
    "a box": [np.s_[322:352, 200:440]],
    "a logo": [np.s_[8:40, 590:636]],
    "a progress bar": [np.s_[354:, :300]],
}


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("name", ["coffee", "astronaut"])  # the second is black along its edge
def test_a_subtitle_moves_nothing(name, place):
    for text in TEXTS:
        for style in STYLES:
            frame = lettered(film(name), text, PLACES[place], size=16, **style)
            assert found(frame) == Area(0, 46, 640, 268), (text, style)
            noisy = found(compressed(frame, 75))
            assert noisy.width == 640
            assert 46 - 16 <= noisy.y <= 46, (text, style)


def test_text_in_both_bars_and_a_logo_move_nothing():
    frame = lettered(film(), TEXTS[1], 337, size=16)
    assert found(lettered(frame, TEXTS[1], 22, size=16)).y == 46
    frame[8:38, 570:620] = 200
    assert found(frame) == Area(0, 46, 640, 268)


@pytest.mark.parametrize("columns", [0, 80])
@pytest.mark.parametrize("burnt", BURNT_IN)
def test_a_burn_in_or_a_box_anywhere_in_the_bars_moves_nothing(burnt, columns):
    frame = film(columns=columns)
    for part in BURNT_IN[burnt]:
        frame[part] = 200
    assert found(frame) == Area(columns, 46, 640 - 2 * columns, 268)


def test_a_burn_in_at_the_side_and_a_subtitle_across_the_edge_move_nothing():
    frame = lettered(film(), TEXTS[1], 314, size=16)
    frame[BURNT_IN["two corners"][0]] = 200
    assert found(frame) == Area(0, 46, 640, 268)


def test_strips_across_the_frame_are_picture():
    frame = film(rows=0)
    frame[30:46] = frame[314:330] = 0
    frame[:2] = frame[-2:] = 0
    assert found(frame) == Area(0, 2, 640, 356)


@pytest.mark.parametrize(("rows", "columns", "y"), [(0, 218, 320), (46, 80, 337), (46, 80, 314)])
def test_a_subtitle_beside_side_bars_moves_nothing(rows, columns, y):
    frame = lettered(film(rows=rows, columns=columns), TEXTS[1], y, size=16)
    assert found(frame) == Area(columns, rows, 640 - 2 * columns, 360 - 2 * rows)


@pytest.mark.parametrize("dark", [np.s_[:110], np.s_[250:]])
def test_a_subtitle_moves_nothing_where_one_edge_is_dark(dark):
    frame = film()
    frame[dark] = 0
    assert found(lettered(frame, TEXTS[2], 337, size=16)) == Area(0, 46, 640, 268)


@pytest.mark.parametrize("name", PHOTOGRAPHS)
def test_a_dark_picture_has_no_bars(name):
    y, x = np.ogrid[-1:1:360j, -1:1:640j]
    frame = film(name, rows=0)
    vignette = frame * np.clip(0.8 - np.hypot(x, y), 0, 1)[..., None]
    night = frame * ((y > -0.5) & ((y < 0.4) | (np.abs(x) < 0.2)))[..., None]
    for dark in (vignette.astype(np.uint8), night):
        assert found(dark).height == found(lettered(dark, TEXTS[0], 337, size=16)).height == 360


def test_scattered_lights_are_picture():
    frame = film(rows=0)
    frame[:90] = frame[250:] = 0
    frame[340:343, 40:600:70] = 255
    assert found(frame).height == 360


@pytest.mark.parametrize("space", WORKING_SPACES.values(), ids=WORKING_SPACES)
def test_bars_in_a_working_space_are_black_light_or_code_0(space):
    light = (lettered(film(), TEXTS[0], 337, size=16) / 255) ** 2.4
    values = space.curve.encode(light) if space.curve else light
    assert find_area(values, space) == Area(0, 46, 640, 268)
    assert find_area(np.where(light > 0, values, 0), space) == Area(0, 46, 640, 268)


@pytest.mark.parametrize(
    ("arguments", "area"),
    [
        ((1920, 1080, 4 / 3), (240, 0, 1440, 1080)),
        ((1920, 1080, 1.778), (0, 0, 1920, 1080)),
        ((1440, 1080, 2.39, 4 / 3), (0, 138, 1440, 804)),
        ((1, 2, 10), (0, 0, 1, 2)),
    ],
)
def test_aspect_ratios(arguments, area):
    assert aspect_area(*arguments) == area
