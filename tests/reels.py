"""A short film with all that can mislead a matte, and each frame's true area."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from pictures import photograph
from screenmatch.method.matte import Area, aspect_area


def shot(name, aspect, size, count=1):
    """Return 8-bit frames that pan over a photograph inside bars, each with its area."""
    width, height = size
    area = aspect_area(width, height, aspect) if aspect else Area(0, 0, width, height)
    photo = Image.fromarray(photograph(name, np.uint8)).resize((area.width + count, area.height))
    frames = []
    for index in range(count):
        frame = np.zeros((height, width, 3), np.uint8)
        area.of(frame)[:] = np.asarray(photo)[:, index : index + area.width]
        frames.append((frame, area))
    return frames


def faded(frames, gains):
    pairs = zip(frames, gains, strict=True)
    return [(np.rint(frame * gain).astype(np.uint8), area) for (frame, area), gain in pairs]


def lettered(frames, text="I never said that he took it.", middle=0.94):
    """Add white text, whose middle is at this share of the height."""
    result = []
    for frame, area in frames:
        picture = Image.fromarray(frame)
        font, place = ImageFont.load_default(0.05 * picture.height), (0.5, middle)
        centre = tuple(np.multiply(place, picture.size))
        ImageDraw.Draw(picture).text(centre, text, "white", font, anchor="mm", align="center")
        result.append((np.array(picture), area))
    return result


def in_the_dark(frames, rows=(0.3, 0.7), columns=(0.3, 0.7)):
    """Leave only a window lit."""
    result = []
    for frame, area in frames:
        height, width, _ = frame.shape
        window = tuple(
            slice(round(start * side), round(stop * side))
            for (start, stop), side in ((rows, height), (columns, width))
        )
        dark = np.zeros_like(frame)
        dark[window] = frame[window]
        result.append((dark, area))
    return result


def reel(size=(256, 144)):
    """Return 48 frames: a slate, then a scope feature with an insert at frames 22 and 23."""
    return [
        *shot("astronaut", None, size, 3),
        *faded(shot("coffee", 2.39, size, 6), (0, 0.02, 0.05, 0.2, 0.5, 0.8)),
        *shot("coffee", 2.39, size, 6),
        *lettered(shot("chelsea", 2.39, size, 6)),
        *shot("rocket", None, size, 2),
        *in_the_dark(shot("chelsea", 2.39, size, 4)),
        *lettered(in_the_dark(shot("coffee", 2.39, size, 3))),
        *lettered(
            shot("stereo_motorcycle", 2.39, size, 6), "Two lines, of which\none is in it.", 0.9
        ),
        *shot("rocket", 2.39, size, 6),
        *lettered(faded(shot("chelsea", 2.39, size, 6), (0.7, 0.4, 0.1, 0.04, 0.01, 0))),
    ]
