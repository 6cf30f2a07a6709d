"""An OpenTimelineIO timeline, of which only the picture tracks' clips and markers matter."""

import json
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from screenmatch.delivery.request.shots.entries import (
    Elapsed,
    Entry,
    ShotList,
    Trims,
    naming,
    read_trims,
    trims_in,
    typed_trims,
)
from screenmatch.errors import ScreenmatchError
from screenmatch.media.timecode import RATE_RANGE
from screenmatch.spec.parsing import number

__all__ = ["CURE", "MAX_BYTES", "read"]

MAX_BYTES = 64 << 20
CURE = "Export one timeline, with its picture tracks, as .otio."

_LONGEST = 1e7  # seconds, of any time
_ALL = range(-(1 << 60), 1 << 60)


@dataclass(frozen=True)
class _Piece:
    frames: range  # from the timeline's start
    where: str
    name: str
    trims: Trims
    dissolve: int = 0


def read(path: Path, text: str) -> ShotList:
    import opentimelineio as otio  # slow

    try:
        json.loads(text)  # which names the line of a fault, and stops at absurd depths
        timeline = otio.core.deserialize_json_from_string(text)
    except (ValueError, LookupError, TypeError, RecursionError, otio.exceptions.OTIOError) as error:
        cause = " ".join(str(error).split())[:200]
        raise ScreenmatchError(f"is not OpenTimelineIO ({cause}). {CURE}") from error
    if isinstance(timeline, otio.schema.SerializableCollection) and len(timeline) == 1:
        timeline = timeline[0]
    if not isinstance(timeline, otio.schema.Timeline):
        raise ScreenmatchError(f"is not a timeline. {CURE}")
    try:
        return _Walk(timeline).shots(path)
    except (otio.exceptions.OTIOError, RecursionError) as error:
        raise ScreenmatchError(f"cannot work out its times ({error}). {CURE}") from error


class _Walk:
    """Adds the lengths up itself: OpenTimelineIO would start again for each clip."""

    def __init__(self, timeline: Any) -> None:
        self._timeline, self._start = timeline, timeline.global_start_time
        self._clips = 0
        rates = Counter(
            clip.duration().rate for track in timeline.video_tracks() for clip in track.find_clips()
        )
        rate = self._start.rate if self._start else max(rates, key=rates.__getitem__, default=24)
        self._rate = number("its rate", rate, *RATE_RANGE)

    def shots(self, path: Path) -> ShotList:
        stack = self._timeline.tracks
        pieces = self._marked(stack, self._stack(stack, 0, _ALL), 0, _ALL)
        # A timeline that was made from an EDL keeps its record time as a track's negative start.
        timed = bool(self._start) or any(self._in_point(each) < 0 for each in stack)
        origin = self._frames(self._start) if self._start else 0
        entries = []
        for each in pieces:
            start, stop = (
                Elapsed(origin + n, timed) for n in (each.frames.start, each.frames.stop)
            )
            entries.append(Entry(each.where, each.name, start, stop, each.trims, each.dissolve))
        return ShotList(path, tuple(entries), (round(self._rate),))

    def _frames(self, time: Any) -> int:
        # 23.976 counts as 24 does: a clip at the one rate plays frame for frame at the other.
        rate = round(number("a rate", time.rate, 1, 1e6))
        return round(number("a time", time.value / rate, -_LONGEST, _LONGEST) * round(self._rate))

    def _in_point(self, item: Any) -> int:
        return self._frames(item.source_range.start_time) if item.source_range else 0

    def _item(self, item: Any, at: int, window: range) -> list[_Piece]:
        """Return the shots of an item that begins `at`, of which only the `window` shows."""
        kind = item.schema_name()
        if not item.enabled or kind not in ("Clip", "Track", "Stack"):
            return []
        if kind == "Track" and item.kind != "Video":
            return []
        start = self._in_point(item)
        if item.source_range and start >= 0:
            window = _within(window, at, at + self._frames(item.source_range.duration))
        if kind == "Clip":
            self._clips += 1
            where = f"clip {self._clips} ({item.name!r})"
            with naming(where):
                trims = _trims(item.metadata, item.markers)
            return [_Piece(window, where, item.name, trims)] if window else []
        pieces = (self._track if kind == "Track" else self._stack)(item, at - start, window)
        with naming(repr(item.name)):
            trims = _trims(item.metadata, ())
        pieces = [replace(each, trims={**trims, **each.trims}) for each in pieces]
        return self._marked(item, pieces, at - start, window)

    def _stack(self, stack: Any, at: int, window: range) -> list[_Piece]:
        """The lowest track gives the cuts. Titles above it do not, unless they have trims."""
        tracks = [found for each in stack if (found := self._item(each, at, window))]
        trimmed = [each for track in tracks for each in track if each.trims]
        plain = [each for track in tracks[:1] for each in track if not each.trims]
        return _around(trimmed, plain)

    def _track(self, track: Any, at: int, window: range) -> list[_Piece]:
        pieces: list[_Piece] = []
        transition = None
        for item in track:
            if item.schema_name() == "Transition":
                transition = item
                continue
            stop = at + self._frames(item.duration())
            found = self._item(item, at, _within(window, at, stop))
            if transition and found and pieces and pieces[-1].frames.stop == at:
                # It overlaps the cut. One to or from a gap is a fade, which changes nothing.
                old, new = pieces.pop(), found[0]
                start = max(at - self._frames(transition.in_offset), old.frames.start)
                length = at - start + self._frames(transition.out_offset)
                pieces.append(replace(old, frames=range(old.frames.start, start)))
                found[0] = replace(new, frames=range(start, new.frames.stop), dissolve=length)
            pieces += found
            at, transition = stop, None
        return [each for each in pieces if each.frames]

    def _marked(self, item: Any, pieces: list[_Piece], at: int, window: range) -> list[_Piece]:
        """Apply a track's or a timeline's markers: to their range, or else to the clip beneath."""
        starts, ranged = [each.frames.start for each in pieces], []
        for marker in item.markers:
            with naming(where := f"marker {marker.name!r}"):
                if not (trims := _trims({}, [marker])):
                    continue
                start = at + self._frames(marker.marked_range.start_time)
                length, index = (
                    self._frames(marker.marked_range.duration),
                    bisect_right(starts, start),
                )
                if length > 1:
                    frames = _within(window, start, start + length)
                    ranged += [_Piece(frames, where, marker.name, trims)] if frames else []
                elif index and start in (clip := pieces[index - 1]).frames:
                    both = read_trims([*clip.trims.items(), *trims.items()])
                    pieces[index - 1] = replace(clip, trims=both)
                elif start in window:
                    raise ScreenmatchError("lies over no clip. Move it, or give it a duration.")
        trimmed = [each for each in pieces if each.trims]
        return _around(trimmed + ranged, [each for each in pieces if not each.trims])


def _within(frames: range, start: int, stop: int) -> range:
    return range(max(frames.start, start), min(frames.stop, stop))


def _around(trimmed: list[_Piece], plain: list[_Piece]) -> list[_Piece]:
    """Return, in order, the first pieces and what they leave of the second."""
    trimmed = sorted(trimmed, key=lambda each: each.frames.start)
    result, stops = [*trimmed], [each.frames.stop for each in trimmed]
    for piece in plain:
        at, stop = piece.frames.start, piece.frames.stop
        index = bisect_right(stops, at)
        while at < stop:
            over = trimmed[index].frames if index < len(trimmed) else range(stop, stop)
            if left := range(at, min(over.start, stop)):
                dissolve = piece.dissolve if at == piece.frames.start else 0
                result.append(replace(piece, frames=left, dissolve=dissolve))
            at, index = max(at, over.stop), index + 1
    return sorted(result, key=lambda each: each.frames.start)


def _trims(metadata: Mapping[str, Any], markers: Iterable[Any]) -> Trims:
    given: list[tuple[str, object]] = []
    for holder in (metadata, *(marker.metadata for marker in markers)):
        for own in (holder[key] for key in holder if key.casefold() == "screenmatch"):
            given += own.items() if isinstance(own, Mapping) else typed_trims(str(own))
    # Each program keeps a marker's note in another place.
    notes = [[marker.name, marker.comment, marker.metadata] for marker in markers]
    for text in _texts([notes, metadata.get("cmx_3600")]):
        given += trims_in(text) if "=" in text or "bypass" in text.casefold() else []
    return read_trims(given)


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Iterable):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(each)
