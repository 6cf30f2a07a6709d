"""The study of natural pictures (section 4.3): is the correction itself seen as a change?"""

import hashlib
import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from tqdm import tqdm

from screenmatch.compensator import Compensator
from screenmatch.errors import ScreenmatchError
from screenmatch.media.stills import TaggedPicture, read_still
from screenmatch.media.stills.formats import PICTURE_SUFFIXES
from screenmatch.media.web_pictures import resize, to_codes, to_light
from screenmatch.method.arrays import Image
from screenmatch.method.matte import Area, aspect_area
from screenmatch.method.settings import Settings
from screenmatch.research.experiment.study import RECORD_COLUMNS, ChoiceStudy, Setup
from screenmatch.research.sheets import Row, as_text, read_rows
from screenmatch.spec.displays import Display
from screenmatch.spec.parsing import choose
from screenmatch.spec.settings import TRIMS

__all__ = ["PAPER_CHANGED", "NaturalStudy", "Share", "read_shares"]

CADENCE = {"on": 5000, "off": 2000, "showings": 2}  # milliseconds
CONDITIONS = ("uncorrected", "corrected")
PAPER_CHANGED = {"uncorrected": 0.28, "corrected": 0.58}
MAX_PICTURES = 200
MAX_SHOWN = 7680 * 4320  # device pixels of one panel
_Z = 1.959964  # the normal distribution's 97.5th percentile


@dataclass(frozen=True)
class Picture:
    """A file, and the part of it that is shown. Its pixels are read again for each trial."""

    path: Path
    label: str
    checksum: str
    active: Area  # what the matte leaves, and so what is corrected
    shown: Area  # of the active area
    aspect: float


@dataclass(frozen=True)
class NaturalTrial:
    picture: Picture
    condition: str


class NaturalStudy(ChoiceStudy[NaturalTrial]):
    """Each picture at source size beside a copy at target size: once corrected, and once not.

    `display` overrules what the files say, and `crop` trims their sides to that aspect ratio.
    """

    name = "natural"
    columns = (
        *ChoiceStudy.SHARED,
        "condition",
        "model",
        "strength",
        "settings",
        *RECORD_COLUMNS,
        "checksum",
    )
    choices: ClassVar = {
        "altered": "The colours have been altered",
        "maybe": "They may have been altered",
        "unaltered": "They have not been altered",
    }

    def __init__(
        self,
        paths: Sequence[Path],
        settings: Settings,
        monitor: Display,
        *,
        display: str | Display | None = None,
        crop: float | None = None,
        repeats: int = 1,
    ) -> None:
        setup = Setup(settings.source, settings.target, monitor)
        # Every picture is shown as high as the screens' angles, whatever its shape.
        self._settings = replace(settings, framing="height")
        self._display, self._crop = display, crop
        listed = tqdm(_list_pictures(paths), unit="picture", leave=False, disable=None, delay=1)
        trials = {
            f"{picture.label} {condition} {repeat}": NaturalTrial(picture, condition)
            for picture in map(self._inspect, listed)
            for condition in CONDITIONS
            for repeat in range(repeats)
        }
        self._checksums = {each.picture.label: each.picture.checksum for each in trials.values()}
        super().__init__(setup, trials)

    def constants(self) -> dict[str, str]:
        described = self._settings.describe() | {"crop": self._crop}
        del described["engine"]
        if self._settings.model.format == 1:  # answers files hold a digest that is older than these
            plain = dict.fromkeys(TRIMS, 1.0) | {"framing": "height"}
            described = {k: v for k, v in described.items() if (k, v) not in plain.items()}
        digest = hashlib.sha256(json.dumps(described, sort_keys=True, default=str).encode())
        return super().constants() | {"settings": "s" + digest.hexdigest()[:8]}

    def conflict(self, row: Row) -> str | None:
        label, checksum = row.text("stimulus"), row.text("checksum")
        if checksum and checksum != self._checksums.get(label, checksum):
            return f"another picture called {label}"
        return super().conflict(row)

    def sizes(self, trial: NaturalTrial, pixels_per_degree: float) -> Sequence[tuple[int, int]]:
        heights = (max(round(each.angle * pixels_per_degree), 1) for each in self.setup.screens)
        return [(max(round(height * trial.picture.aspect), 1), height) for height in heights]

    def pixels(self, trial: NaturalTrial, pixels_per_degree: float) -> bytes:
        picture, monitor = trial.picture, self.setup.monitor
        full, reduced = self.sizes(trial, pixels_per_degree)
        if max(math.prod(full), math.prod(reduced)) > MAX_SHOWN:
            raise ScreenmatchError("the picture would be larger than an 8K screen. Sit closer.")
        still = read_still(picture.path, self._display)
        compensator = self._compensator(still)
        if _checksum(picture.path) != picture.checksum:
            raise ScreenmatchError("a picture has changed since the study began. Put it back.")

        def shown(image: Image, size: tuple[int, int]) -> bytes:
            part = picture.shown.of(picture.active.of(image))
            peak, premultiplied = self._settings.peak, still.premultiplied
            light = to_light(part, still.display, monitor, peak=peak, premultiplied=premultiplied)
            return to_codes(resize(light, *size), monitor).tobytes()

        # Both conditions do the same work and send the same number of bytes, so that neither the
        # wait nor the length gives the answer away.
        corrected = compensator(
            still.pixels,
            pixel_aspect=still.pixel_aspect,
            premultiplied=still.premultiplied,
            area=picture.active,
        )
        copy = corrected if trial.condition == "corrected" else still.pixels
        return shown(still.pixels, full) + shown(copy, reduced)

    def describe(self, trial: NaturalTrial) -> dict[str, Any]:
        return {"choices": self.choices, "cadence": CADENCE}

    def cells(self, trial: NaturalTrial) -> dict[str, str]:
        return {
            "stimulus": as_text(trial.picture.label),
            "checksum": trial.picture.checksum,
            "condition": trial.condition,
            "model": as_text(_printable(self._settings.model.name)),
            "strength": f"{self._settings.strength:g}",
        }

    def _compensator(self, still: TaggedPicture) -> Compensator:
        return Compensator(self._settings, display=still.display)

    def _inspect(self, path: Path) -> Picture:
        still = read_still(path, self._display)
        active = self._compensator(still).active_area(still.pixels, pixel_aspect=still.pixel_aspect)
        aspect = min(active.width * still.pixel_aspect / active.height, self._crop or math.inf)
        shown = aspect_area(active.width, active.height, aspect, still.pixel_aspect)
        aspect = shown.width * still.pixel_aspect / shown.height
        return Picture(path, _printable(path.name), _checksum(path), active, shown, aspect)


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return "c" + hashlib.file_digest(file, "sha256").hexdigest()[:12]


def _printable(name: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in name).strip()


def _list_pictures(paths: Sequence[Path]) -> list[Path]:
    def inside(folder: Path) -> Iterator[Path]:
        for path in sorted(folder.iterdir()):
            if path.suffix.lower() in PICTURE_SUFFIXES and not path.name.startswith("."):
                yield path

    found = [each for path in paths for each in (inside(path) if path.is_dir() else [path])]
    if not 0 < len(found) <= MAX_PICTURES:
        raise ScreenmatchError(
            f"the study takes 1 to {MAX_PICTURES} pictures, not {len(found)}. "
            "Name stills, or folders of them."
        )
    name, count = Counter(_printable(path.name) for path in found).most_common(1)[0]
    if count > 1:
        raise ScreenmatchError(f"two pictures are called {name}. Rename one, or leave it out.")
    return found


@dataclass(frozen=True)
class Share:
    """How often an answer was given in a condition, with its 95% interval."""

    condition: str
    answer: str  # or `changed`, which is `altered` and `maybe` together
    count: int
    total: int
    low: float
    high: float


def read_shares(path: Path) -> list[Share]:
    """Return the share of each answer, and of `changed`, in a file of the `natural` study."""
    answers = {name: name for name in NaturalStudy.choices}
    conditions = {name: name for name in CONDITIONS}
    tallies: dict[str, dict[str, Counter[str]]] = {
        name: defaultdict(Counter) for name in CONDITIONS
    }
    for row in read_rows(path, NaturalStudy.columns):
        condition = row.get("condition", lambda text: choose("condition", text, conditions))
        answer = row.get("answer", lambda text: choose("answer", text, answers))
        tallies[condition][row.get("observer", str.casefold)][answer] += 1
    groups = {name: [name] for name in answers} | {"changed": ["altered", "maybe"]}
    shares = []
    for condition, observers in tallies.items():
        totals = [tally.total() for tally in observers.values()]
        for name, members in groups.items() if totals else ():
            counts = [sum(tally[each] for each in members) for tally in observers.values()]
            shares.append(
                Share(condition, name, sum(counts), sum(totals), *interval(counts, totals))
            )
    return shares


def interval(counts: Sequence[int], totals: Sequence[int]) -> tuple[float, float]:
    """Return Wilson's 95% interval for a share, given each observer's count and total.

    One observer's answers are not independent. So where observers differ by more than chance, the
    number of answers is cut to the number of independent ones that would give the same variance.

    >>> [round(end, 3) for end in interval([7], [10])]
    [0.397, 0.892]
    """
    size, observers = float(sum(totals)), len(totals)
    share = sum(counts) / size
    if observers > 1:
        residuals = np.subtract(counts, np.multiply(share, totals))
        variance = observers / (observers - 1) * float(residuals @ residuals) / size**2
        if variance > 0:
            size = min(size, share * (1 - share) / variance)
    centre = share + _Z**2 / (2 * size)
    half = _Z * math.sqrt(share * (1 - share) / size + _Z**2 / (4 * size**2))
    scale = 1 + _Z**2 / size
    return max((centre - half) / scale, 0.0), min((centre + half) / scale, 1.0)
