"""Draw overview.webp, the README's picture. The photograph is NASA's, in the public domain."""

from pathlib import Path

import numpy as np
import skimage.data
from PIL import Image, ImageDraw, ImageFont

from screenmatch import SCREENS, compensate
from screenmatch.method.arrays import Floats, from_float

SCALE = SCREENS["mobile"].angle / SCREENS["cinema"].angle
AMPLIFIED = 5


def panel(page: Image.Image, codes: Floats, x: int, y: int, scale: float, label: str) -> None:
    picture = Image.fromarray(from_float(codes, np.uint8))
    size = round(picture.width * scale), round(picture.height * scale)
    page.paste(picture.resize(size, Image.LANCZOS), (x, y))
    ImageDraw.Draw(page).text((x, y - 10), label, "#dddddd", ImageFont.load_default(19), "ls")


photograph = skimage.data.astronaut() / 255
corrected = compensate(photograph, display="srgb", model="acuity", engine="reference")
page = Image.new("RGB", (1336, 580), "#161616")
panel(page, photograph, 24, 44, 1, "As graded, at cinema size")
panel(page, photograph, 568, 44, SCALE, "Small, as it is")
panel(page, corrected, 568, 356, SCALE, "Small, corrected")
change = 0.5 + AMPLIFIED * (corrected - photograph)
panel(page, change, 800, 44, 1, f"The correction, {AMPLIFIED} times as strong, on grey")
page.save(Path(__file__).with_suffix(".webp"), quality=92)
