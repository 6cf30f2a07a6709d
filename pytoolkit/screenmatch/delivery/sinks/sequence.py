"""A file for each frame, which any number of jobs with the same settings may share."""

from collections.abc import Container, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Literal, Self

from screenmatch.delivery.claims import Claims
from screenmatch.delivery.ledger import Ledger, ledger_path
from screenmatch.delivery.leftovers import find_partials, remove_files
from screenmatch.delivery.recipe import (
    Recipe,
    difference,
    digest,
    fingerprint,
    recipe_name,
    tagged_recipe,
)
from screenmatch.delivery.sinks.base import Brief, Commit, Sink
from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import check_output, make_folder
from screenmatch.media.frame_list import Frames, brief_frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.sequences import Pattern
from screenmatch.media.source import Source, SourceFrame
from screenmatch.media.stills import read_record, write_still
from screenmatch.media.stills.formats import format_for

__all__ = ["SequenceSink"]

_ANY = (-(10**13), 10**13)  # beyond the numbers that frames can have


@dataclass(frozen=True)
class SequenceSink(Sink):
    allows_gaps = True

    pattern: Pattern
    wanted: Frames | None  # None is any
    recipe: Recipe
    resume: bool
    overwrite: bool
    tag: str | None  # the name of the recipe, if the frames will hold it

    @classmethod
    def plan(cls, pattern: Pattern, brief: Brief) -> Self:
        request, video = brief.request, brief.source.video
        if video:
            from screenmatch.media.video.plan import note_side_data

            note_side_data(video, carried=[])
            if video.has_sound and request.encoding.audio:
                warn("a sequence has no sound or subtitles, so they are left out.")
            holds = format_for(pattern.path(0)).name in ("dpx", "openexr") and video.rate <= 40
            if video.timecode and not holds:
                warn(
                    "the timecode cannot be carried over: only DPX and EXR hold it, "
                    "at up to 40 fps."
                )
        numbers, name = brief.selection.numbers, recipe_name(brief.recipe)
        tag = name if tagged_recipe(brief.first.record) == name else None
        return cls(pattern, numbers, brief.recipe, request.resume, request.overwrite, tag)

    def survey(self) -> Frames:
        return self._survey()[0]

    @contextmanager
    def claim(self, source: Source, made: Container[int]) -> Iterator[Frames]:
        path, name = ledger_path(self.pattern), digest(self.recipe)
        first, last = (self.wanted[0], self.wanted[-1]) if self.wanted else _ANY
        make_folder(self.pattern.folder)
        check_output(path, overwrite=True)
        claims = Claims(path.with_suffix(f".{Claims.NAME}"))
        with ExitStack() as stack:
            with claims.turn():
                if any(not label.startswith(name) for label in claims.others()):
                    raise ScreenmatchError(
                        f"{self.pattern}: another job is writing it with other settings. "
                        "Let that one end, or write somewhere else."
                    )
                stack.enter_context(claims.hold(f"{name}_{first}_{last}"))
                if difference(self._ledger().recipe, self.recipe):
                    self._survey()
                    there = self.pattern.existing()
                    older = {n: fingerprint(self.pattern.path(n)) for n in there}
                    Ledger(self.recipe, older).write(path)
            kept, ledger = self._survey()
            self._tidy(claims, first, last)
            if ledger.older:
                stack.callback(self._strike_off, claims, made)
            yield kept
            self._tidy(claims, first, last)  # after a worker that died

    @contextmanager
    def writing(self, source: Source) -> Iterator[Commit]:
        video = source.video

        def note_losses(frame: SourceFrame) -> None:
            if not (video and frame.decoded):
                return
            from screenmatch.media.video.plan import note_frame_data

            note_frame_data(frame.decoded.frame, [])
            if abs(frame.decoded.time - video.time_of(frame.number)) * video.rate > 0.5:
                warn("the video's rate varies, and a sequence cannot keep its timing.")

        yield note_losses

    def prepare(self, picture: TaggedPicture, frame: SourceFrame, *, shared: bool) -> SourceFrame:
        # The record has settled what may be replaced, and a retried task may meet its own frame.
        write_still(self.pattern.path(frame.number), picture, overwrite=True)
        return frame

    def parts(self, numbers: Frames) -> Iterable[Frames]:
        return (Frames.of([number]) for number in numbers)

    def is_in_reach(self) -> bool:
        return ledger_path(self.pattern).exists()

    def _ledger(self) -> Ledger:
        return Ledger.read(ledger_path(self.pattern), lenient=self.overwrite)

    def _survey(self) -> tuple[Frames, Ledger]:
        """Return the frames to keep, or refuse to replace or to mix frames."""
        pattern = self.pattern
        # Frames first: another chunk writes the record before its frames, so none is taken for old.
        existing, ledger = self.pattern.existing(), self._ledger()
        change = difference(ledger.recipe, self.recipe)
        ages: dict[int, str]
        ages = {n: "older" if change else ledger.age(n, pattern.path(n)) for n in existing}
        there = [n for n in existing if self.wanted is None or n in self.wanted]
        if self.resume:
            ages |= {n: self._age_by_file(n) for n in there if ages[n] == "current"}
        older = [n for n in existing if ages[n] == "older"]
        outside = sorted(set(older).difference(there))
        if there and not (self.resume or self.overwrite):
            raise ScreenmatchError(
                f"{pattern}: frames {brief_frames(there)} already exist. "
                "Pass --resume to keep them, or --overwrite to replace them."
            )
        if older and not self.overwrite and (change or outside != older):
            how = f"were made with other settings ({change})"
            how = how if change else "were made with earlier settings"
            how = how if ledger.recipe else "have no record of their settings"
            raise ScreenmatchError(
                f"{pattern}: frames {brief_frames(older)} {how}. "
                "Add --overwrite to replace them, or write somewhere else."
            )
        if outside:
            warn(
                f"frames {brief_frames(outside)} were made with other settings, "
                "and stay as they are."
            )
        if not self.resume:
            return Frames(), ledger
        if unknown := [n for n in there if ages[n] == "unknown"]:
            warn(f"frames {brief_frames(unknown)} may be of earlier settings, and are made again.")
        return Frames.of(n for n in there if ages[n] == "current"), ledger

    def _age_by_file(self, number: int) -> Literal["current", "older", "damaged"]:
        """Ask a frame itself, since one can be copied in from another render."""
        try:
            found = tagged_recipe(read_record(self.pattern.path(number)))
        except ScreenmatchError:  # a power cut can leave one that never reached the disk
            return "damaged"
        return "older" if self.tag and found and found != self.tag else "current"

    def _strike_off(self, claims: Claims, made: Container[int]) -> None:
        """Take off the list of older frames those that were made again, yet look as they did."""
        with suppress(OSError, ScreenmatchError), claims.turn():  # they would only be made again
            ledger = self._ledger()
            remade = [n for n in ledger.older if n in made]
            alike = {n for n in remade if ledger.age(n, self.pattern.path(n)) != "current"}
            if alike:
                older = {n: each for n, each in ledger.older.items() if n not in alike}
                replace(ledger, older=older).write(ledger_path(self.pattern))

    def _tidy(self, claims: Claims, first: int, last: int) -> None:
        """Remove unfinished files of this job's frames, unless another may be writing them."""

        def is_ours(name: str) -> bool:
            number = self.pattern.number(name)
            return number is not None and (self.wanted is None or number in self.wanted)

        partials = find_partials(self.pattern.folder, is_ours)
        ranges = (map(int, label.split("_")[1:]) for label in claims.others())
        if not any(start <= last and first <= end for start, end in ranges):
            remove_files(partials)
