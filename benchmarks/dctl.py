"""The DCTL's error against the reference, as C++, on photographs, a title and a zone plate.

Each picture is a strip of full height, since the filter's size follows the height alone, and is
measured at scattered pixels. The large photographs are Debian's lomiri-wallpapers-16.04.
"""

import sys
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from dctl_host import Dctl, scattered
from pictures import mosaic, photograph
from players import errors
from screenmatch import Settings, compensate
from screenmatch.shaders.dctl import dctl_text

WALLPAPERS = Path("/usr/share/backgrounds")
LARGE = ("picosdeeuropa", "sunset", "friends", "free")  # those with the most fine detail
ROWS = (720, 1080, 2160)
COLUMNS = 300
PLACES = 10_000


def large_photographs(rows):
    for path in (path for name in LARGE for path in WALLPAPERS.glob(f"{name}_by_*.jpg")):
        with Image.open(path) as picture:
            middle, half = picture.width / 2, COLUMNS / 2 * picture.height / rows
            box = middle - half, 0, middle + half, picture.height
            yield (
                np.asarray(picture.convert("RGB").resize((COLUMNS, rows), Image.LANCZOS, box)) / 255
            )


def credits(rows):
    picture = Image.new("RGB", (COLUMNS, rows), (70, 80, 110))
    font = ImageFont.load_default(rows / 24)
    for line in range(12):
        colour = (230, 180, 60) if line % 2 else (220, 220, 220)
        ImageDraw.Draw(picture).text((8, line * rows / 12), "Directed by", colour, font)
    return np.asarray(picture) / 255


def zone_plate(rows):
    y, x = np.indices((rows, COLUMNS))
    return 0.5 + np.cos(np.pi * (x**2 + y**2) / (2 * rows))[..., None] * [0.3, 0.25, 0.1]


def groups(rows):
    busiest = photograph("stereo_motorcycle")[:, 200 : 200 + COLUMNS]
    return {
        "UHD photographs, the worst": list(large_photographs(rows)),
        "Small photographs, tiled": [mosaic(rows, COLUMNS)],
        "The busiest of them, tiled": [np.tile(busiest, (5, 1, 1))[:rows]],
        "Credits": [credits(rows)],
        "Zone plate": [zone_plate(rows)],
    }


def main():
    dctl = Dctl(dctl_text(Settings.create()))
    print("Delta E00 from the reference: mean / 99.9th percentile. Photographs aim at 0.1 / 1.")
    table = {}
    for rows in ROWS:
        places = scattered((rows, COLUMNS), PLACES)
        for name, pictures in groups(rows).items():
            found = [
                errors(dctl(each, places), compensate(each, engine="reference")[places])
                for each in pictures
            ]
            if found:
                table.setdefault(name, []).append("{:.3f} / {:.2f}".format(*np.max(found, axis=0)))
    for name, cells in {"Rows": ROWS, **table}.items():
        print(f"{name:28}", *(f"{cell:<14}" for cell in cells))
    print(f"Positions read for a pixel: {dctl.most_positions:g}")


if __name__ == "__main__":
    main()
