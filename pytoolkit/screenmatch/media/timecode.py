"""Frame rates, and SMPTE ST 12 timecode as text and as DPX and EXR pack it."""

import re
from fractions import Fraction
from typing import NamedTuple, Self

from screenmatch.errors import ScreenmatchError
from screenmatch.spec.parsing import number, typed_number

__all__ = [
    "DAY",
    "RATE_RANGE",
    "Timecode",
    "advance_timecode",
    "exact_rate",
    "pack_timecode",
    "parse_rate",
    "read_timecode",
    "unpack_timecode",
]

DAY = 86400  # seconds, after which timecode starts again
RATE_RANGE = (1.0, 1000.0)  # frames a second

_TEXT = re.compile(r"(\d\d):([0-5]\d):([0-5]\d)([:;.])(\d\d+)")
_TYPED = re.compile(r"(\d\d?)[:;.]([0-5]\d)[:;.]([0-5]\d)[:;.](\d{2,3})", re.ASCII)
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


class Timecode(NamedTuple):
    """A frame's label. Drop-frame counting skips some as each minute but every tenth begins."""

    seconds: int
    frame: int
    drop: bool

    @classmethod
    def parse(cls, text: str) -> Self | None:
        """Read a timecode as any editing system writes it, or return None.

        >>> Timecode.parse("00;01;00;02")
        Timecode(seconds=60, frame=2, drop=True)
        """
        if not (match := _TYPED.fullmatch(text.strip())):
            return None
        hours, minutes, seconds, frame = map(int, match.groups())
        return cls(3600 * hours + 60 * minutes + seconds, frame, ";" in text)

    @classmethod
    def of(cls, count: int, base: int, *, drop: bool) -> Self:
        """Return the label of the frame `count` after midnight, at `base` labels a second."""
        skipped = _skipped(base, drop)
        tens, rest = divmod(count, 600 * base - 9 * skipped)
        count += skipped * (9 * tens + max(rest - skipped, 0) // (60 * base - skipped))
        return cls(count // base % DAY, count % base, bool(skipped))

    def count(self, base: int) -> int:
        """Undo `of`."""
        minutes = self.seconds // 60
        dropped = _skipped(base, self.drop) * (minutes - minutes // 10)
        return self.seconds * base + self.frame - dropped

    def __str__(self) -> str:
        clock = f"{self.seconds // 3600:02}:{self.seconds // 60 % 60:02}:{self.seconds % 60:02}"
        return f"{clock}{';' if self.drop else ':'}{self.frame:02}"


def read_timecode(text: object) -> Timecode:
    """Return a timecode that a user gave, or refuse it."""
    if timecode := Timecode.parse(str(text)):
        return timecode
    raise ScreenmatchError(f"{text!r} is no timecode. Write it as 10:00:04:00.")


def _skipped(base: int, drop: bool) -> int:
    return base // 15 if drop and base % 30 == 0 else 0


def advance_timecode(timecode: str, frames: int, rate: float) -> str | None:
    """Return the timecode `frames` later, or None if the text is no timecode.

    >>> advance_timecode("00:00:59;29", 1, 29.97)
    '00:01:00;02'
    """
    start = Timecode.parse(timecode.replace(".", ";"))  # FFmpeg marks drop frame either way
    if not start or rate < 1:
        return None
    return str(Timecode.of(start.count(round(rate)) + frames, round(rate), drop=start.drop))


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
