"""Soft telecine: whole frames of film, flagged to be shown for two and three fields in turn."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import islice, pairwise

from screenmatch.media.timecode import exact_rate
from screenmatch.media.video.clock import Packet

__all__ = ["PULLDOWN_CODECS", "film_rate"]

PULLDOWN_CODECS = ("mpeg2video", "h264", "hevc", "vc1")

_PACKETS = 48
_SETTLED = 32  # of their times, among which no later packet's belongs
_CYCLE = 4  # frames, which take ten fields in any cadence


def film_rate(packets: Iterable[Packet], tick: Fraction) -> Fraction | None:
    """Return the rate of the film, if the first frames are timed in such a cadence."""
    times = sorted(each.pts for each in islice(packets, _PACKETS) if each.pts is not None)
    steps = [after - before for before, after in pairwise(times[:_SETTLED])]
    cycles = [sum(steps[at : at + _CYCLE]) for at in range(len(steps) - _CYCLE + 1)]
    if not cycles or not min(steps):
        return None
    field = sum(cycles) / len(cycles) / 10
    rate = _CYCLE / (10 * field * tick)
    steady = all(abs(each / field - 10) < 0.2 for each in cycles)
    if not steady or any(abs(abs(each / field - 2.5) - 0.5) > 0.1 for each in steps):
        return None
    # A few times in milliseconds cannot tell the two apart, and the first is by far the commoner.
    exact = abs(rate - 24) < 0.002 and tick < Fraction(1, 1000)
    return exact_rate(24 if exact else 23.976) if abs(rate - 24) < 0.2 else None
