import numpy as np
import pytest

from clips import small_photo
from screenmatch.media.film_matte import find_film_area
from screenmatch.media.picture import TaggedPicture
from screenmatch.spec.displays import DISPLAYS


def boxed(rows, columns=0):
    frame = np.zeros((60, 90, 3), np.uint8)
    inside = np.s_[rows : 60 - rows, columns : 90 - columns]
    frame[inside] = np.maximum(small_photo(), 20)[inside]
    return frame


def lettered(frame, rows):
    frame = frame.copy()
    frame[rows, 25:65:2] = 255
    return frame


BLACK, SCOPE = boxed(30), boxed(10)
CARD, ROLL = lettered(BLACK, np.s_[27:33]), lettered(BLACK, np.s_[::4])


@pytest.mark.parametrize(
    ("frames", "expected"),
    [
        ([BLACK, SCOPE // 30, SCOPE, CARD, ROLL, ROLL], (0, 10, 90, 40)),
        ([SCOPE, lettered(SCOPE, np.s_[53:56])], (0, 10, 90, 40)),
        ([boxed(20), SCOPE], (0, 10, 90, 40)),
        ([boxed(0, 12), CARD], (12, 0, 66, 60)),
        ([SCOPE, SCOPE, boxed(0)], None),
        ([CARD, ROLL, BLACK], None),
        ([CARD, boxed(0)], None),
        ([BLACK], None),
    ],
    ids=["fades", "subtitles", "dark", "pillars", "opens up", "credits", "title", "black"],
)
def test_the_films_area(frames, expected):
    for order in (frames, frames[::-1]):
        assert find_film_area(TaggedPicture(each, DISPLAYS["rec709"]) for each in order) == expected
