"""What a job has done."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from screenmatch.delivery.plan.treatment import Treatment
from screenmatch.media.frame_list import Frames

__all__ = ["Summary", "summarise"]

SUMMARY_FORMAT = 1
_LISTED_RUN = 100  # missing frames; a longer run is one entry


@dataclass
class Summary:
    """The outcome of one output."""

    source: str
    output: str
    treatment: Treatment | None = None
    angles: tuple[float, float] | None = None
    written: int = 0
    kept: int = 0  # frames that were there already
    planned: int | None = None  # frames that a dry run would write
    missing: Frames = field(default_factory=Frames)  # gaps in the source
    absent: Frames = field(default_factory=Frames)  # those that were asked for by number
    errors: dict[int, str] = field(default_factory=dict)  # by frame
    error: str | None = None  # what stopped this input of a batch
    seconds: float = 0
    shots: list[dict[str, Any]] | None = None  # runs of frames that were treated alike

    @property
    def failed_frames(self) -> Frames:
        return Frames.union([*Frames.of(sorted(self.errors)).runs, *self.absent.runs])

    @property
    def ok(self) -> bool:
        return not (self.error or self.errors or self.absent)

    def __str__(self) -> str:
        verb, count = "Wrote", self.written
        if self.planned is not None:
            verb, count = f"Would make {self.source} into", self.planned
        if (count, self.kept) == (0, 1):
            return f"Kept {self.output}."
        if not self.kept and (count == 1 or self.planned == 0):  # or as many as a pipe brings
            return f"{verb} {self.output}."
        return f"{verb} {self.output}: {count} frames{f', kept {self.kept}' * bool(self.kept)}."

    def to_json(self) -> dict[str, Any]:
        area = self.treatment and self.treatment.bars
        return {
            "format": SUMMARY_FORMAT,
            "ok": self.ok,
            "input": self.source,
            "output": self.output,
            "written": self.written,
            "kept": self.kept,
            "planned": self.planned,
            "missing": str(self.missing),
            "failed": self._failures(),
            "seconds": round(self.seconds, 3),
            "frames_per_second": round(self.written / self.seconds, 3) if self.seconds else 0.0,
            "area": area and area._asdict(),
            "angles": self.angles and dict(zip(("source", "target"), self.angles, strict=True)),
            "settings": self.treatment and self.treatment.settings.describe(),
            "shots": self.shots,
        }

    def _failures(self) -> list[dict[str, Any]]:
        if self.error:
            return [{"frame": None, "error": self.error}]
        entries: list[dict[str, Any]] = [{"frame": n, "error": e} for n, e in self.errors.items()]
        for run in self.absent.runs:
            if len(run) > _LISTED_RUN:
                frames = str(Frames.of(run))
                error = f"{self.source}: frames {frames} are missing."
                entries.append({"frame": run[0], "frames": frames, "error": error})
            else:
                entries += [
                    {"frame": each, "error": f"{self.source}: frame {each} is missing."}
                    for each in run
                ]
        return sorted(entries, key=lambda each: each["frame"])


def summarise(summaries: Sequence[Summary], seconds: float) -> dict[str, Any]:
    """Return one object for JSON: totals, what the outputs have in common, and each one's own."""
    each = [summary.to_json() for summary in summaries]
    if len(each) == 1:
        return each[0] | {"outputs": each}
    common = {k: v if all(other[k] == v for other in each) else None for k, v in each[0].items()}
    written = sum(summary.written for summary in summaries)
    planned = [summary.planned for summary in summaries if summary.planned is not None]
    return common | {
        "ok": all(summary.ok for summary in summaries),
        "written": written,
        "kept": sum(summary.kept for summary in summaries),
        "planned": sum(planned) if planned else None,
        "failed": [
            {"input": one["input"], "output": one["output"]} | failure
            for one in each
            for failure in one["failed"]
        ],
        "seconds": round(seconds, 3),
        "frames_per_second": round(written / seconds, 3) if seconds else 0.0,
        "outputs": each,
    }
