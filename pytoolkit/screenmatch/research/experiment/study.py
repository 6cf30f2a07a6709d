"""What every study has: trials that can be drawn, and answers that can be recorded."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

from screenmatch.errors import ScreenmatchError
from screenmatch.research.sheets import FORMAT, Row, append_rows, as_text, read_rows
from screenmatch.spec.displays import Display
from screenmatch.spec.screens import Screen

__all__ = ["RECORD_COLUMNS", "Answer", "ChoiceStudy", "Setup", "Study", "earlier_rows"]

T = TypeVar("T")

# What the session adds to each row. `trial_id` is the same for every observer of a trial.
RECORD_COLUMNS = (
    *("study", "trial", "trial_id", "time", "seconds"),
    *("calibration", "device_pixel_ratio", "simulated"),
)


def earlier_rows(path: Path, columns: Iterable[str]) -> Iterable[Row]:
    """Return the rows of an answers file, which need not exist yet."""
    return read_rows(path, columns) if path.is_file() and path.stat().st_size else ()


@dataclass(frozen=True)
class Setup:
    """The two screens that are compared, and the real `monitor` that stands in for both."""

    source: Screen
    target: Screen
    monitor: Display

    def __post_init__(self) -> None:
        if self.source.angle == self.target.angle:
            raise ScreenmatchError("--from and --to are the same size. Name two screens.")
        if self.monitor.primaries != "ITU-R BT.709" or self.monitor.transfer == "linear":
            raise ScreenmatchError(
                f"a browser's 8-bit sRGB codes cannot drive a {self.monitor.name} monitor. "
                "Give --monitor srgb, gamma22 or rec709."
            )

    @property
    def screens(self) -> tuple[Screen, Screen]:
        return self.source, self.target


@dataclass(frozen=True)
class Answer:
    """What an observer said. `value` is as the page sent it, so the study must check it."""

    observer: str
    pixels_per_degree: float
    value: Mapping[str, Any]
    record: Mapping[str, str]  # the cells of RECORD_COLUMNS


class Study(ABC, Generic[T]):
    """A set of trials of type T, each under a key. A trial is a row of panels on black."""

    name: ClassVar[str]
    columns: ClassVar[tuple[str, ...]]
    has_practice: ClassVar[bool] = False

    def __init__(self, setup: Setup, trials: Mapping[str, T]) -> None:
        self.setup = setup
        self.trials = trials
        self._constants = self.constants()

    def constants(self) -> dict[str, str]:
        """Return the cells that every row of one file must share."""
        return {
            "study": self.name,
            "source": self.setup.source.name,
            "target": self.setup.target.name,
            "display": self.setup.monitor.name,
        }

    def conflict(self, row: Row) -> str | None:
        """Return what makes an earlier answer one to another study, if anything does."""
        for key, wanted in self._constants.items():
            if (found := row.text(key)) != wanted:
                return f"{key} {found or 'not stated'}, not {wanted}"
        return None

    @abstractmethod
    def sizes(self, trial: T, pixels_per_degree: float) -> Sequence[tuple[int, int]]:
        """Return each panel's width and height in device pixels."""

    @abstractmethod
    def pixels(self, trial: T, pixels_per_degree: float) -> bytes:
        """Return the panels end to end: a region per pixel, or RGB if there is no palette."""

    @abstractmethod
    def describe(self, trial: T) -> dict[str, Any]:
        """Return, ready for JSON, whatever else the page needs."""

    @abstractmethod
    def record(self, path: Path, trial: T, answer: Answer) -> None:
        """Check an answer and put it on disk."""


class ChoiceStudy(Study[T]):
    """A study in which the observer picks one of `choices`, which maps names to what is read."""

    SHARED: ClassVar = (
        *("format", "observer", "stimulus", "answer"),
        *("source", "target", "display", "pixels_per_degree"),
    )
    choices: ClassVar[dict[str, str]]

    @abstractmethod
    def cells(self, trial: T) -> dict[str, str]:
        """Return `stimulus` and the study's own columns, safe for a spreadsheet."""

    def record(self, path: Path, trial: T, answer: Answer) -> None:
        choice = answer.value.get("choice")
        if not isinstance(choice, str) or choice not in self.choices:
            raise ScreenmatchError(f"the answer must be one of {', '.join(self.choices)}.")
        cells = {key: as_text(text) for key, text in self._constants.items()}
        cells |= self.cells(trial) | dict(answer.record)
        cells |= {
            "format": str(FORMAT),
            "observer": as_text(answer.observer),
            "answer": choice,
            "pixels_per_degree": f"{answer.pixels_per_degree:g}",
        }
        append_rows(path, self.columns, [[cells[name] for name in self.columns]])
