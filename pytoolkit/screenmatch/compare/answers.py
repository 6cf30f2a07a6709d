"""The CSV files that the page's two tests save, read into each observer's answers."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.method.options import read_option
from screenmatch.research.sheets import Row, observer_name, plain, read_rows
from screenmatch.spec.models import BUILTIN_LABELS
from screenmatch.spec.parsing import choose, look_up, number
from screenmatch.spec.screen_text import parse_screen
from screenmatch.spec.settings import SETTINGS, TRIMS

__all__ = ["Condition", "Observer", "read_answers"]

_LIMIT = 100  # of a strength or a trim
_CHOICES = {"corrected": 1.0, "original": 0.0}
_TRUTHS = {"true": True, "false": False}
_COLUMNS = (*SETTINGS, "observer", "matched", "start", "chose", "corrected", "seconds")


class Condition(NamedTuple):
    """What answers must share in order to be pooled."""

    blind: bool  # or else "Find my strength"
    options: tuple[tuple[str, str | float | bool], ...]  # each with its key in a preset


class _Trial(NamedTuple):
    condition: Condition
    number: float
    value: float
    # By these two, a copy of a trial is told from another with the same answer.
    drawn: str | float
    seconds: float


@dataclass(frozen=True)
class Observer:
    """One person's answers: the strengths that matched, or 1 for each corrected copy chosen."""

    name: str
    values: list[float]


@dataclass(frozen=True)
class _Sitting:
    path: Path
    name: str  # of the observer, if the file gives one
    trials: frozenset[_Trial]


def read_answers(paths: Iterable[Path]) -> dict[Condition, list[Observer]]:
    """Return the observers of each condition. A file that names none holds one of its own."""
    people: dict[str | Path, tuple[str, set[_Trial]]] = {}
    for sitting in _distinct([each for path in paths for each in _read(path)]):
        known = sitting.name.casefold() or sitting.path
        people.setdefault(known, (sitting.name or str(sitting.path), set()))[1].update(
            sitting.trials
        )
    found = defaultdict(list)
    for name, trials in people.values():
        for condition in {trial.condition for trial in trials}:
            values = sorted(trial.value for trial in trials if trial.condition == condition)
            found[condition].append(Observer(name, values))
    return dict(sorted(found.items(), key=lambda item: repr(item[0])))


def _distinct(sittings: list[_Sitting]) -> list[_Sitting]:
    """Drop copies, such as a file that was saved before the name was typed, and again after."""
    kept: dict[frozenset[_Trial], _Sitting] = {}
    for each in sorted(sittings, key=lambda sitting: not sitting.name):
        first = kept.setdefault(each.trials, each)
        if each.name and each.name.casefold() != first.name.casefold():
            raise ScreenmatchError(
                f"{each.path}: gives {each.name} the very answers and times that {first.path} "
                f"gives {first.name}. Leave one of them out."
            )
        if first is not each:
            warn(f"{each.path} repeats {first.path}, so its answers count once.")
    return list(kept.values())


def _read(path: Path) -> list[_Sitting]:
    named: dict[str, set[_Trial]] = defaultdict(set)
    cure = "Give the files that the comparison page's tests save."
    for row in read_rows(path, _COLUMNS, keys=("trial", "source_angle"), cure=cure):
        named[row.get("observer", observer_name, "")].add(_trial(row))
    if not named:
        raise ScreenmatchError(f"{path}: holds no answers. {cure}")
    nameless = named.get("", set())
    if len({trial.number for trial in nameless}) < len(nameless):
        raise ScreenmatchError(
            f"{path}: holds several sittings, and does not say whose. Name each row's observer in "
            "a column 'observer', or give each sitting's own file."
        )
    return [_Sitting(path, name, frozenset(trials)) for name, trials in named.items()]


def _model(text: str) -> str:
    """Return a built-in model's name, or else that of a file, which need not be at hand."""
    name = unicodedata.normalize("NFKC", text)
    return look_up(name, {each: each for each in BUILTIN_LABELS}) or name


def _trial(row: Row) -> _Trial:
    blind = not row.text("matched") and "chose" in row.headings
    options: dict[str, str | float | bool] = {
        "from": row.get("source", parse_screen).name,
        "to": row.get("target", parse_screen).name,
        "model": row.get("model", _model),
    }
    if blind:
        options["strength"] = row.number("strength", -_LIMIT, _LIMIT)
        value = row.get("chose", partial(choose, "choice", table=_CHOICES))
    else:
        value = row.number("matched", -_LIMIT, _LIMIT)
    chosen: dict[str, str | float] = {name: row.number(name, -_LIMIT, _LIMIT) for name in TRIMS}
    for name in ("framing", "pivot"):  # which the page writes only where they are not the default
        chosen[name] = row.get(name, partial(read_option, name), default="auto")
    options |= {name: each for name, each in chosen.items() if each != SETTINGS[name].default}
    if not row.get("protect", partial(choose, "truth value", table=_TRUTHS), default=True):
        options["protect"] = False
    return _Trial(
        Condition(blind, tuple(options.items())),
        row.number("trial", 1, 999),
        value,
        row.text("corrected").upper() if blind else row.number("start", -_LIMIT, _LIMIT),
        row.get("seconds", lambda text: number("the time", plain(text))),
    )
