"""A study in progress. Who has answered what is read from the answers file itself."""

import hashlib
import hmac
import threading
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from screenmatch.errors import ScreenmatchError
from screenmatch.research.experiment.study import Answer, Study, earlier_rows
from screenmatch.research.sheets import append_rows, observer_name
from screenmatch.research.stimuli import PIXELS_PER_DEGREE_RANGE
from screenmatch.spec.parsing import choose, number

__all__ = ["Session"]

Request = Mapping[str, Any]

GAP = 2.0  # degrees between panels
PRACTICE = "practice"
_CALIBRATIONS = {name: name for name in ("chin-rest", "typed")}


class Session:
    """Hands out a study's trials and records the answers. Threads may share one.

    The page knows a trial only by a ticket: a hash of the trial and the observer, keyed with
    `secret`. Tickets tell it nothing, and sorted they give each observer's own random order.
    `report` is told of each answer once it is on disk.
    """

    def __init__(
        self, study: Study[Any], path: Path, secret: str, report: Callable[[str], None]
    ) -> None:
        self._study, self._path, self._secret, self._report = study, path, secret, report
        self._lock = threading.Lock()
        self._answered("")  # refuses a file of another study
        # Finds out now, and not at the first answer, whether the file will take rows.
        append_rows(path, study.columns, [])

    def progress(self, request: Request) -> dict[str, int]:
        """Return how many trials have been answered under a name, and how many there are."""
        with self._lock:
            done = self._answered(_observer(request))
        return {"done": self._count(done), "total": len(self._study.trials)}

    def next(self, request: Request) -> dict[str, Any]:
        """Return the observer's progress, the room that the study needs, and their next trial."""
        study, observer, density = self._study, _observer(request), _density(request)
        with self._lock:
            done = self._answered(observer)
        waiting = [each for each, key in self._tickets(observer).items() if _id(key) not in done]
        gap = round(GAP * density)
        try:
            rows = [study.sizes(trial, density) for trial in study.trials.values()]
        except ScreenmatchError as error:
            raise ScreenmatchError(
                f"{error} The further away you sit, the more pixels a degree covers."
            ) from error
        state: dict[str, Any] = {
            "study": study.name,
            "done": len(study.trials) - len(waiting),
            "total": len(study.trials),
            "gap": gap,
            "width": max(sum(width + gap for width, _ in row) - gap for row in rows),
            "height": max(height for row in rows for _, height in row),
            "trial": None,
        }
        if waiting:
            practice = study.has_practice and not done and request.get("practised") is not True
            ticket = PRACTICE if practice else waiting[0]
            trial = study.trials[self._key(observer, ticket)]
            sizes = study.sizes(trial, density)
            state["trial"] = {"ticket": ticket, "sizes": sizes, **study.describe(trial)}
        return state

    def pixels(self, request: Request) -> bytes:
        """Return the panels of the trial that `request` holds the ticket of."""
        key = self._key(_observer(request), request.get("ticket"))
        return self._study.pixels(self._study.trials[key], _density(request))

    def answer(self, request: Request) -> None:
        """Put an answer on disk. One that is sent again, as after a lost reply, counts once."""
        observer, ticket, value = _observer(request), request.get("ticket"), request.get("answer")
        key = self._key(observer, ticket)
        if ticket == PRACTICE or not isinstance(value, dict):
            raise ScreenmatchError("that is not an answer to record. Reload the page.")
        seconds = number("seconds", request.get("seconds"), 0, 1e9)
        ratio = number("device pixel ratio", request.get("ratio"), 0.01, 100)
        with self._lock:
            done = self._answered(observer)
            if _id(key) in done:
                return
            record = {
                "study": self._study.name,
                "trial": str(len(done) + 1),
                "trial_id": _id(key),
                "time": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
                "seconds": f"{seconds:.1f}",
                "calibration": choose("calibration", request.get("calibration"), _CALIBRATIONS),
                "device_pixel_ratio": f"{ratio:.4g}",
                "simulated": "yes" if request.get("simulated") is True else "no",
            }
            answer = Answer(observer, _density(request), value, record)
            self._study.record(self._path, self._study.trials[key], answer)
        count = self._count(done | {_id(key)})
        self._report(f"{observer}: {count} of {len(self._study.trials)} saved.")

    def _answered(self, observer: str) -> set[str]:
        """Return the ids of an observer's trials. The file may be edited while the study runs."""
        done = set()
        for row in earlier_rows(self._path, self._study.columns):
            if conflict := self._study.conflict(row):
                raise ScreenmatchError(
                    f"{self._path}: holds answers with {conflict}. Give the options and the "
                    "files that it began with, or name a new file."
                )
            if row.text("observer").casefold() == observer.casefold():
                done.add(row.text("trial_id"))
        return done

    def _count(self, done: set[str]) -> int:
        return sum(_id(key) in done for key in self._study.trials)

    def _tickets(self, observer: str) -> dict[str, str]:
        def ticket(key: str) -> str:
            message = f"{observer.casefold()}\n{key}".encode()
            return hmac.new(self._secret.encode(), message, "sha256").hexdigest()[:32]

        return dict(sorted((ticket(key), key) for key in self._study.trials))

    def _key(self, observer: str, ticket: object) -> str:
        tickets = self._tickets(observer)
        if self._study.has_practice:  # on the trial that comes last, when it is forgotten
            tickets[PRACTICE] = tickets[max(tickets)]
        if not isinstance(ticket, str) or ticket not in tickets:
            raise ScreenmatchError("that trial is not part of this study. Reload the page.")
        return tickets[ticket]


def _id(key: str) -> str:
    # The letter keeps a spreadsheet from reading it as a number.
    return "t" + hashlib.sha256(key.encode()).hexdigest()[:12]


def _observer(request: Request) -> str:
    return observer_name(request.get("observer"))


def _density(request: Request) -> float:
    return number("pixels per degree", request.get("density"), *PIXELS_PER_DEGREE_RANGE)
