"""Parameters as TOML files, and the ones that ship."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import MISSING, asdict, fields
from functools import cache
from pathlib import Path
from typing import Any

import tomli_w

from screenmatch.errors import ScreenmatchError
from screenmatch.files import read_text
from screenmatch.research.appearance.parameters import (
    Gaussians,
    LheiParameters,
    LheParameters,
    LinearParameters,
    Parameters,
)
from screenmatch.spec.parsing import choose, number, suggestion
from screenmatch.spec.toml_text import MAX_BYTES, parse_toml, respell, tidy

__all__ = [
    "SHIPPED",
    "changed",
    "default_parameters",
    "fitted_lhei",
    "load_parameters",
    "parameters_to_toml",
]

FORMAT = 1
SHIPPED = Path(__file__).with_name("lhei.toml")
_KINDS: dict[str, type[Parameters]] = {
    kind.MODEL: kind for kind in (LheParameters, LheiParameters, LinearParameters)
}


@cache
def fitted_lhei() -> LheiParameters:
    """Return our fit to Monnier's data, which `screenmatch monnier --fit` makes."""
    parameters = load_parameters(SHIPPED)
    assert isinstance(parameters, LheiParameters)
    return parameters


def default_parameters(model: str) -> Parameters:
    """Return the defaults of `lhe`, `lhei` or `linear`.

    >>> default_parameters("lhe").width
    4.0
    """
    defaults: dict[str, Parameters]
    defaults = {"lhe": LheParameters(), "lhei": fitted_lhei(), "linear": LinearParameters()}
    return choose("appearance model", model, defaults)


def load_parameters(path: str | os.PathLike[str]) -> Parameters:
    """Read a parameter file. Its `[notes]` table is passed over."""
    text = read_text(Path(path), limit=MAX_BYTES)
    try:
        with suppress(ScreenmatchError):
            return _parse(text)
        return _parse(tidy(text))  # without the marks of typing and pasting
    except ScreenmatchError as error:
        raise ScreenmatchError(f"{path}: {error}") from error


def _parse(text: str) -> Parameters:
    table = respell(parse_toml(text, "Correct that line."), ["format", "model", "notes"])
    if "format" not in table or "model" not in table:
        raise ScreenmatchError(
            'not appearance parameters. Start the file with format = 1 and model = "lhei".'
        )
    version = number("format", table.pop("format"))
    if version != FORMAT:
        raise ScreenmatchError(
            f"format {version:g} is not format {FORMAT}, which this release reads. "
            "Upgrade screenmatch."
        )
    table.pop("notes", None)
    return _build(choose("appearance model", table.pop("model"), _KINDS), table)


def parameters_to_toml(parameters: Parameters, notes: Mapping[str, Any] | None = None) -> str:
    """Return the text of a file that `load_parameters` reads back exactly."""
    table = {key: value for key, value in asdict(parameters).items() if value is not None}
    head = {"format": FORMAT, "model": parameters.MODEL}
    return tomli_w.dumps(head | table | ({"notes": notes} if notes else {}))


def changed(parameters: Parameters, changes: Mapping[str, str]) -> Parameters:
    """Return `parameters` with values as typed, such as {"mean_kernel.widths": "0.1,0.5"}."""
    table = asdict(parameters)
    places: dict[str, tuple[dict[str, Any], str]] = {}
    for key, value in table.items():
        if isinstance(value, dict):
            places |= {f"{key}.{inner}": (value, inner) for inner in value}
        else:
            places[key] = table, key
    for name, text in changes.items():
        owner, key = choose(f"{parameters.MODEL} parameter", name, places)
        owner[key] = text if owner is table else text.strip("[] ").split(",")
    return _build(type(parameters), table)


def _build(kind: type[Parameters], table: dict[str, Any]) -> Parameters:
    table = _checked_keys(kind, table)
    for key in [key for key in table if key.endswith("_kernel")]:
        try:
            if not isinstance(table[key], dict):
                raise ScreenmatchError("a table of widths and weights is expected.")
            table[key] = Gaussians(**_checked_keys(Gaussians, table[key]))
        except ScreenmatchError as error:
            raise ScreenmatchError(f"in {key}, {error}") from error
    return kind(**table)


def _checked_keys(kind: type[Parameters | Gaussians], table: dict[str, Any]) -> dict[str, Any]:
    known = {each.name: each.default is MISSING for each in fields(kind)}
    table = respell(table, list(known))
    for key in table:
        if key not in known:
            raise ScreenmatchError(f"unknown key {key!r}. {suggestion(key, known)}")
    for key, required in known.items():
        if required and key not in table:
            raise ScreenmatchError(f"'{key}' is missing. Add it.")
    return table
