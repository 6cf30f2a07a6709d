"""Frame rates, and SMPTE ST 12 timecode as text and as DPX and EXR pack it."""

import re
from fractions import Fraction

from screenmatch.spec.parsing import number, typed_number

__all__ = [
    "RATE_RANGE",
    "advance_timecode",
    "exact_rate",
    "pack_timecode",
    "parse_rate",
    "unpack_timecode",
]

RATE_RANGE = (1.0, 1000.0)  # frames a second

_TEXT = re.compile(r"(\d\d):([0-5]\d):([0-5]\d)([:;.])(\d\d+)")
_DROP_FLAG = 0x40
_DIGITS = 0x3F7F7F3F  # the rest are flags


def exact_rate(rate: float) -> Fraction:
    """Return the ratio that a rounded frame rate stands for.

    >>> exact_rate(23.98), exact_rate(25.0)
    (Fraction(24000, 1001), Fraction(25, 1))
    """
    slowed = Fraction(1000 * round(rate), 1001)
    if abs(rate - slowed) < min(0.005, abs(rate - round(rate))):
        return slowed
    return Fraction(rate).limit_denominator(1001)


def parse_rate(text: str) -> Fraction:
    """Read a frame rate such as 25, 23.976, 23,976 or 24000/1001."""
    above, slash, below = text.partition("/")
    if not slash and re.fullmatch(r"\d+,\d+", above.strip()) and above.strip() != "1,000":
        above = above.replace(",", ".")  # no other rate is high enough to have thousands
    rate = typed_number("--fps", above) / (number("--fps's divisor", below, 1, 1e6) if slash else 1)
    return exact_rate(number("--fps", rate, *RATE_RANGE))


def advance_timecode(timecode: str, frames: int, rate: float) -> str | None:
    """Return the timecode `frames` later, or None if the text is no timecode.

    >>> advance_timecode("00:00:59;29", 1, 29.97)
    '00:01:00;02'
    """
    match = _TEXT.fullmatch(timecode)
    if not match or rate < 1:
        return None
    hours, minutes, seconds, frame = (int(match[group]) for group in (1, 2, 3, 5))
    base = round(rate)
    # Drop-frame counting skips numbers at the start of each minute but every tenth.
    drop = base // 15 if match[4] != ":" and base % 30 == 0 else 0
    minutes += 60 * hours
    count = (60 * minutes + seconds) * base + frame - drop * (minutes - minutes // 10) + frames
    tens, rest = divmod(count, 600 * base - 9 * drop)
    count += drop * (9 * tens + max(rest - drop, 0) // (60 * base - drop))
    seconds, frame = divmod(count, base)
    clock = f"{seconds // 3600 % 24:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{clock}{';' if drop else ':'}{frame:02}"


def pack_timecode(timecode: str) -> tuple[int, int] | None:
    """Return the time and user words, unless the frame number needs more than their six bits."""
    match = _TEXT.fullmatch(timecode)
    if not match or int(match[5]) >= 40:
        return None
    digits = int(match[1] + match[2] + match[3] + match[5][-2:], 16)
    return digits | (_DROP_FLAG if match[4] != ":" else 0), 0


def unpack_timecode(words: object) -> str | None:
    """Undo `pack_timecode`.

    >>> unpack_timecode(pack_timecode("10:00:01;12"))
    '10:00:01;12'
    """
    if not isinstance(words, tuple):
        return None
    digits = f"{words[0] & _DIGITS:08x}"
    mark = ";" if words[0] & _DROP_FLAG else ":"
    text = f"{digits[:2]}:{digits[2:4]}:{digits[4:6]}{mark}{digits[6:]}"
    return text if _TEXT.fullmatch(text) else None
