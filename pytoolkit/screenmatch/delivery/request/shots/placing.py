"""Lay a shot list over the master, and give each frame its values."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from screenmatch.delivery.request.shots.entries import (
    NUMBERS,
    Elapsed,
    Entry,
    Later,
    Point,
    ShotList,
    Trims,
    naming,
)
from screenmatch.delivery.request.shots.master import Master
from screenmatch.errors import ScreenmatchError
from screenmatch.media.timecode import DAY, Timecode
from screenmatch.method.settings import Settings

__all__ = ["Shot", "place_shots"]

MAX_DISSOLVED = 200_000  # frames, in all of a list's dissolves
_BASES = (24, 25, 30)  # that are tried for frames that do not say their rate


@dataclass(frozen=True)
class Shot:
    """A shot of a list, on the master's frames."""

    frames: range
    where: str = ""
    name: str = ""
    trims: Trims = field(default_factory=dict)
    dissolve: int = 0
    before: Trims = field(default_factory=dict)  # of the shot that it dissolves from
    list_name: str = ""

    @property
    def label(self) -> str:
        return f"{self.list_name}: {self.where}"

    def values(self, job: Settings) -> Iterator[tuple[range, dict[str, Any]]]:
        """Yield runs of frames with all of a shot's settings: one for each frame of a dissolve."""
        old, new = _values(self.before, job), _values(self.trims, job)
        mixed = self.frames[: self.dissolve if old != new else 0]
        # While both pictures show, the matte must hold both.
        mattes = {old["matte"], new["matte"]}
        matte = new["matte"] if len(mattes) == 1 else "none" if "none" in mattes else "auto"
        for index, number in enumerate(mixed):
            share = (index + 0.5) / self.dissolve
            values = {key: round(old[key] + share * (new[key] - old[key]), 9) for key in NUMBERS}
            yield range(number, number + 1), values | {"matte": matte}
        if rest := self.frames[len(mixed) :]:
            yield rest, new


def place_shots(shots: ShotList, master: Master) -> tuple[list[Shot], Master]:
    """Return the shots in order, and the master with any rate or start that the list reveals."""
    with naming(shots.path):
        master = _completed(shots, master)
        placed = _placed(shots, master)
        for before, after in pairwise(placed):
            if after.frames.start < before.frames.stop:
                shared = range(after.frames.start, min(before.frames.stop, after.frames.stop))
                raise ScreenmatchError(
                    f"{after.where} overlaps {before.where}, at {_told(shared, master)}. "
                    "Give each frame to one shot."
                )
        _check_reach(placed, master)
        if sum(min(each.dissolve, len(each.frames)) for each in placed) > MAX_DISSOLVED:
            raise ScreenmatchError(f"its dissolves exceed the limit of {MAX_DISSOLVED:,} frames.")
    for index, (before, after) in enumerate(pairwise(placed), 1):
        if after.dissolve and before.frames.stop == after.frames.start:
            placed[index] = replace(after, before=before.trims)
    return [each for each in placed if _meets(each, master)], master


def _values(trims: Trims, job: Settings) -> dict[str, Any]:
    values = {key: trims.get(key, getattr(job, key)) for key in (*NUMBERS, "matte")}
    return values | {"strength": 0.0} if trims.get("bypass") else values


def _completed(shots: ShotList, master: Master) -> Master:
    """Fill in what the master does not say, where the list leaves no doubt of it."""
    if all(isinstance(entry.start, int) for entry in shots.entries):
        return master
    drop = master.start.drop if master.start else bool(shots.drop)
    rates = [master.rate] if master.rate else shots.bases or ([30] if drop else _BASES)
    guesses, refusals = [], []
    for rate in rates:
        guess = replace(master, rate=rate, start=master.start or Timecode(0, 0, drop))
        try:
            _check_rate(shots, guess)
            guesses.append((guess, _placed(shots, guess)))
        except ScreenmatchError as error:
            refusals.append(error)
    if not guesses:
        raise refusals[-1]
    # A list that is exactly as long as the master is the master's own.
    for guess, placed in guesses:
        start, stop = placed[0].frames.start, placed[-1].frames.stop
        if stop - start == len(master.numbers):
            if master.start is None and not any(_meets(each, guess) for each in placed):
                return replace(guess, start=guess.timecode(start))
            if start == master.numbers.start:
                return guess
    if any(placed != guesses[0][1] for _, placed in guesses):
        raise ScreenmatchError("has timecodes, but the frames do not say their rate. Give --fps.")
    return guesses[0][0]


def _check_rate(shots: ShotList, master: Master) -> None:
    assert master.start
    if shots.drop and master.base % 30:
        raise ScreenmatchError(
            f"is drop frame, which does not fit the master's {master.rate:.5g} frames a second. "
            "Export it from the master's own timeline."
        )
    if shots.bases and master.base not in shots.bases:
        raise ScreenmatchError(
            f"was cut at {shots.bases[0]} frames a second, but the master has {master.rate:.5g}. "
            "Export it from the master's own timeline."
        )
    if shots.drop not in (None, master.start.drop):
        kinds = ("non-drop", "drop") if master.start.drop else ("drop", "non-drop")
        raise ScreenmatchError(
            f"is {kinds[0]} frame, but the master's timecode, {master.start}, is {kinds[1]} frame. "
            "Export it from the master's own timeline, or overrule that with --start-timecode."
        )


def _placed(shots: ShotList, master: Master) -> list[Shot]:
    placed = [_place(entry, master, str(shots.path)) for entry in shots.entries]
    return sorted(placed, key=lambda shot: shot.frames.start)


def _place(entry: Entry, master: Master, list_name: str) -> Shot:
    with naming(entry.where):
        frames = range(_number(entry.start, master), _number(entry.stop, master))
        if not frames:
            raise ScreenmatchError(
                f"it ends at {entry.stop}, which is not after {entry.start}. "
                "The out point is the frame after the last."
            )
    return Shot(frames, entry.where, entry.name, entry.trims, entry.dissolve, list_name=list_name)


def _number(point: Point, master: Master) -> int:
    if isinstance(point, int):
        return point
    if isinstance(point, Later):
        return _number(point.timecode, master) + point.frames
    if isinstance(point, Elapsed) and not point.since_midnight:
        return master.numbers.start + point.frames
    start, base = master.timecode(master.numbers.start), master.base
    if isinstance(point, Elapsed):
        count = point.frames
    else:
        label = point._replace(drop=start.drop)
        count = label.count(base)
        if Timecode.of(count, base, drop=start.drop) != label:
            raise ScreenmatchError(
                f"there is no timecode {label} at the master's {master.rate:.5g} frames a second. "
                "Check the list's rate."
            )
    # A film may run past midnight, and a list may begin some hours before a reel.
    day = Timecode(DAY, 0, start.drop).count(base)
    return master.numbers.start + (count - start.count(base) + day // 2) % day - day // 2


def _meets(shot: Shot, master: Master) -> bool:
    return shot.frames.start < master.numbers.stop and master.numbers.start < shot.frames.stop


def _check_reach(placed: list[Shot], master: Master) -> None:
    """Refuse settings that no frame would get. A leader that the master lacks does no harm."""
    outside = [each for each in placed if not _meets(each, master)]
    lost = outside if len(outside) == len(placed) else [each for each in outside if each.trims]
    if lost:
        raise ScreenmatchError(
            f"{lost[0].where}, at {_told(lost[0].frames, master)}, misses the master, which has "
            f"{_told(master.numbers, master)}. Check the list, or give --start-timecode or "
            "--start-frame."
        )


def _told(frames: range, master: Master) -> str:
    return f"frames {frames[0]} to {frames[-1]} ({master.span(frames)})"
