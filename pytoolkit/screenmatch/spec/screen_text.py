"""Screens as people type them."""

import re
from dataclasses import replace
from numbers import Real

from screenmatch.errors import ScreenmatchError
from screenmatch.spec.parsing import look_up, number, suggestion
from screenmatch.spec.screens import (
    SCREEN_ROWS,
    SCREENS,
    SHAPE_RANGE,
    WIDE,
    Screen,
    diagonal_screen,
    subtended,
)

__all__ = ["parse_screen"]

_MAX_LENGTH = 200
_NAMES = {name: row.screen for row in SCREEN_ROWS for name in (row.screen.name, *row.spellings)}
_METRES = {"in": 0.0254, "ft": 0.3048, "mm": 0.001, "cm": 0.01, "m": 1.0}
_UNIT_SPELLINGS = {
    "in": r"""inch(?:es)?|zoll|["″”“]|''|’’""",
    "ft": r"feet|foot|['′’]",
    "mm": r"millimet(?:re|er)s?",
    "cm": r"centimet(?:re|er)s?",
    "m": r"met(?:re|er)s?",
}
_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*"
_LENGTH = _NUMBER + f"({'|'.join(_METRES)})"
_SHAPE = r"[\s,;:/@(]*(?<![\d.])(\d+(?:\.\d+)?)\s*:\s*(\d+(?:\.\d+)?)\)?[,;]?"
# Each comes in several sizes, and is held at any distance.
_PRODUCTS = {
    r"ipad|galaxy tab|kindle|surface|steam deck|switch": ("tablet", "11in@45cm"),
    r"iphone|android|galaxy|pixel|oneplus|xiaomi|huawei|xperia": ("phone", "6.1in@30cm"),
    r"macbook|thinkpad|chromebook|xps": ("laptop", "14in@55cm"),
    r"imac|studio display|xdr|eizo|flanders|bvm": ("monitor", "27in@70cm"),
    r"oled|qled|bravia|samsung|\blg\b|\bsony\b": ("tv", "55in@2.7m"),
}


def parse_screen(screen: str | float | Screen) -> Screen:
    """Read a name, an angle, picture heights, or a diagonal and a distance, perhaps with a shape.

    >>> [round(parse_screen(text).angle, 2) for text in ("TV", "12deg", "3H", '55" at 2,7 m')]
    [10.39, 12.0, 18.92, 14.46]
    >>> parse_screen("34in 21:9 @ 80cm").name
    '34in@80cm,21:9'
    """
    if isinstance(screen, Screen):
        return screen
    if isinstance(screen, Real) and not isinstance(screen, bool):
        return Screen(f"{float(screen)!r}".removesuffix(".0") + "deg", float(screen))
    text = str(screen).strip()
    if len(text) > _MAX_LENGTH:
        raise ScreenmatchError(f"a screen is named in at most {_MAX_LENGTH} characters.")
    text, shape, suffix = _take_shape(_respell(text))
    if match := re.fullmatch(rf"{_LENGTH}\s*@\s*{_LENGTH}", text):
        diagonal, distance = (float(match[i]) * _METRES[match[i + 1]] for i in (1, 3))
        return diagonal_screen("".join(text.split()) + suffix, diagonal, distance, shape or WIDE)
    found = look_up(text, _NAMES) or _angle_or_heights(text)
    if found is None:
        raise _unknown(screen, text, suffix)
    if shape is None:
        return found
    if found.shape is None:
        raise ScreenmatchError(
            f"screen {screen!r}: {found.name} is the picture's own height, so it takes no shape. "
            f"Leave the shape out, or give a size and a distance, as 55in@2.7m{suffix}."
        )
    return replace(found, name=found.name + suffix, shape=shape)


def _respell(text: str) -> str:
    text = text.lower()
    if re.search(r"(?<![\d.:])[1-9]\d{0,2},\d{3}(?![\d:])", text):
        raise ScreenmatchError(
            f"screen {text!r}: the comma could mark thousands or decimals. "
            "Leave it out, or write a point."
        )
    text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    for unit, spellings in _UNIT_SPELLINGS.items():
        text = re.sub(rf"(?<=\d)[\s-]*(?:{spellings})(?![a-z])", unit, text)
    return re.sub(r"\s+(?:at|from)\s+", "@", text)


def _take_shape(text: str) -> tuple[str, float | None, str]:
    """Return the text without its shape, the shape, and the shape as the end of a name."""
    if not (match := re.search(_SHAPE, text)):
        return text, None, ""
    ratio = float(match[1]) / float(match[2]) if float(match[2]) else 0
    rest = f"{text[: match.start()]} {text[match.end() :]}".strip()
    return rest, number("a screen's shape", ratio, *SHAPE_RANGE), f",{match[1]}:{match[2]}"


def _angle_or_heights(text: str) -> Screen | None:
    if match := re.fullmatch(_NUMBER + "(?:deg|degrees?|°|º)", text):
        return Screen(f"{match[1]}deg", float(match[1]))
    if match := re.fullmatch(_NUMBER + "(?:h|(?:picture )?heights?)", text):
        return Screen(f"{match[1]}H".upper(), subtended(1.0, float(match[1])))
    return None


def _unknown(screen: object, text: str, suffix: str) -> ScreenmatchError:
    if match := re.match(_LENGTH + r"(?![a-z])(?!.*\d)", text):
        metres = float(match[1]) * _METRES[match[2]]
        distance = "30cm" if metres < 0.2 else "60cm" if metres < 0.9 else "2.7m"
        cure = f"a size needs a distance. Add it, as {match[1]}{match[2]}@{distance}{suffix}."
    elif suffix and not text:
        cure = f"a shape needs a size and a distance. Add them, as 34in@80cm{suffix}."
    elif re.fullmatch(rf"{_NUMBER}(\w*\s*@\s*{_NUMBER}\w*)?", text):
        cure = "a number needs its unit, as in 12deg, 3H or 55in@2.7m."
    elif product := next((each for key, each in _PRODUCTS.items() if re.search(key, text)), None):
        cure = (
            "products are not known by name. Give the diagonal and the viewing distance, "
            f"as {product[1]}, or say '{product[0]}'."
        )
    else:
        return ScreenmatchError(
            f"unknown screen {screen!r}. {suggestion(text, SCREENS)} "
            "An angle (12deg), picture heights (3H) or a size and distance (55in@2.7m) also works."
        )
    return ScreenmatchError(f"unknown screen {screen!r}: {cure}")
