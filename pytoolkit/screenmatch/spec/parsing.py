"""Names and numbers as people type them."""

import difflib
import math
import re
from collections.abc import Iterable, Mapping
from typing import TypeVar

from screenmatch.errors import ScreenmatchError

__all__ = ["choose", "fold", "look_up", "number", "suggestion", "typed_number"]

T = TypeVar("T")


def fold(name: str) -> str:
    """Drop case and punctuation.

    >>> fold("Rec.709")
    'rec709'
    """
    return re.sub(r"[\s._'′’()/-]", "", name.casefold())


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known name, or all of them."""
    folded = {fold(each): each for each in known}
    nearest = difflib.get_close_matches(fold(name), folded, n=1)
    if nearest:
        return f"Did you mean '{folded[nearest[0]]}'?"
    return f"Choose from {', '.join(folded.values())}."


def look_up(name: object, table: Mapping[str, T]) -> T | None:
    """Return the entry that `name` spells, if any."""
    wanted = fold(name) if isinstance(name, str) else None
    return next((value for key, value in table.items() if fold(key) == wanted), None)


def choose(kind: str, name: object, table: Mapping[str, T]) -> T:
    """Return the entry that `name` spells, or refuse it and suggest the nearest."""
    found = look_up(name, table)
    if found is None:
        raise ScreenmatchError(f"unknown {kind} {name!r}. {suggestion(str(name), table)}")
    return found


def number(what: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """Return `value`, a number or its text, as a finite float from `low` to `high`."""
    try:
        result = math.nan if isinstance(value, bool) else float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if not (math.isfinite(result) and low <= result <= high):
        span = f" from {low:g} to {high:g}" if math.isfinite(low) else ""
        raise ScreenmatchError(f"{what} must be a number{span}, not {value!r}.")
    return result


def typed_number(what: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """As `number`, for an option, where a comma that cannot mark thousands is a decimal point.

    >>> typed_number("strength", "0,5")
    0.5
    """
    if isinstance(value, str):
        value = value.strip().replace("−", "-")
        if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", value):
            raise ScreenmatchError(
                f"{what} {value!r} could be {value.replace(',', '')} or "
                f"{value.replace(',', '.')}. Write the one that you mean."
            )
        if re.fullmatch(r"[-+]?\d*,\d+", value):
            value = value.replace(",", ".")
    return number(what, value, low, high)
