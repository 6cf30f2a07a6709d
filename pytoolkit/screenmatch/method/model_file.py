"""Models as TOML files, and the built-in ones."""

import difflib
import os
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import tomli_w

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import read_text
from screenmatch.method.models import Kernel, Model
from screenmatch.spec.models import (
    BUILTIN_LABELS,
    KERNEL_FIELDS,
    KERNEL_TABLES,
    LATEST_FORMAT,
    MODEL_FIELDS,
    Field,
)
from screenmatch.spec.parsing import fold, look_up, number, suggestion
from screenmatch.spec.toml_text import MAX_BYTES, parse_toml, respell, tidy

__all__ = [
    "BUILTIN_MODELS",
    "MAX_BYTES",
    "builtin_name",
    "load_model",
    "model_from_dict",
    "model_to_dict",
    "model_to_toml",
    "parse_model",
]

BUILTIN_MODELS = {
    name: Path(__file__).with_name("builtin") / f"{name}.toml" for name in BUILTIN_LABELS
}

_EXAMPLE = "`screenmatch model` prints an example."


def load_model(model: str | os.PathLike[str] | Model) -> Model:
    """Return a built-in model by name, or read a model file.

    >>> load_model("paper").update
    'linear'
    """
    if isinstance(model, Model):
        return model
    if builtin := look_up(model, BUILTIN_MODELS):
        return _read_builtin(builtin)
    if not isinstance(model, str | os.PathLike):
        raise ScreenmatchError(f"model must be a name, a path or a Model, not {model!r}.")
    path = Path(model)
    if not path.suffix and not os.path.isfile(path):  # noqa: PTH113 (Path's raises on long names)
        raise ScreenmatchError(
            f"unknown model '{model}'. {suggestion(str(model), BUILTIN_MODELS)} "
            "The path of a model file also works."
        )
    return _read(path)


def builtin_name(model: Model) -> str | None:
    """Return the name of the built-in model that this one equals, if any."""
    return model.name if model.name in BUILTIN_MODELS and load_model(model.name) == model else None


def parse_model(text: str, label: str = "the model") -> Model:
    """Return the model that TOML text describes. Top-level keys of no meaning become its notes.

    Text that fails as it stands is read again with the marks of typing and pasting taken out.
    """
    try:
        model = model_from_dict(parse_toml(text, _EXAMPLE))
    except ScreenmatchError:
        tidied = tidy(text)
        if tidied == text:
            raise
        model = model_from_dict(parse_toml(tidied, _EXAMPLE))
    for key, value in model.notes.items():
        if doubt := _doubt(key, value, model.format):
            warn(f"{label}: {doubt}")
    return model


def model_from_dict(table: Mapping[str, Any]) -> Model:
    """Undo `model_to_dict`."""
    rest = respell(table, ["format"])
    if "format" not in rest:
        raise ScreenmatchError(f"'format' is missing. {_EXAMPLE}")
    version = number("format", rest.pop("format"))
    if version not in range(1, LATEST_FORMAT + 1):
        raise ScreenmatchError(
            f"model format {version:g} is not one of formats 1 to {LATEST_FORMAT}, which this "
            "release reads. Upgrade screenmatch."
        )
    file_format = int(version)
    constants, notes = _split(rest, _fields(file_format), file_format)
    for label in (row.name for row in KERNEL_TABLES if row.name in constants):
        try:
            constants[label] = _parse_kernel(constants[label], file_format)
        except ScreenmatchError as error:
            raise ScreenmatchError(f"in [{label}], {error}") from error
    return Model(**constants, notes=notes, format=file_format)


def model_to_dict(model: Model) -> dict[str, Any]:
    """Return the constants of a model file, without its notes."""
    table: dict[str, Any] = {"format": model.format}
    for row in _fields(model.format):
        if (value := getattr(model, row.name)) is not None:
            table[row.name] = asdict(value) if isinstance(value, Kernel) else value
    return table


def model_to_toml(model: Model) -> str:
    """Return the text of a model file that `parse_model` reads back exactly."""
    taken = {"format", *(fold(row.name) for row in _fields(model.format))}
    notes = {key: value for key, value in model.notes.items() if fold(key) not in taken}
    return tomli_w.dumps(model_to_dict(model) | notes)


def _read(path: Path) -> Model:
    text = read_text(path, limit=MAX_BYTES)
    try:
        return parse_model(text, str(path))
    except ScreenmatchError as error:
        raise ScreenmatchError(f"{path}: {error}") from error


_read_builtin = cache(_read)


def _fields(file_format: int) -> list[Field]:
    return [row for row in (*MODEL_FIELDS, *KERNEL_TABLES) if row.since <= file_format]


def _split(
    table: Mapping[str, Any], rows: Iterable[Field], file_format: int
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the keys that `rows` describe, and the others."""
    required = {row.name: row.is_required(file_format) for row in rows}
    others = respell(table, list(required))
    known = {name: others.pop(name) for name in required if name in others}
    for name in required:
        if required[name] and name not in known:
            if near := _nearest(name, others):
                raise ScreenmatchError(f"'{name}' is missing. Is {near!r} a misspelling of it?")
            raise ScreenmatchError(f"'{name}' is missing. {_EXAMPLE}")
    return known, others


def _parse_kernel(table: object, file_format: int) -> Kernel:
    if not isinstance(table, dict):
        raise ScreenmatchError("a table of weights, sigmas, c1, c2, d1 and d2 is expected.")
    names = [row.name for row in KERNEL_FIELDS]
    for key in respell(table, names):
        if key not in names:
            raise ScreenmatchError(f"unknown key {key!r}. {suggestion(key, names)}")
    return Kernel(**_split(table, KERNEL_FIELDS, file_format)[0])


def _doubt(key: str, value: object, file_format: int) -> str | None:
    """Return what to say of a note that was probably meant to have an effect."""
    rows = {row.name: row for row in _fields(LATEST_FORMAT)}
    shown = f"the table [{key}]" if isinstance(value, dict) else f"the key {key!r}"
    start = f"{shown} has no effect, and is kept as a note."
    if (row := look_up(key, rows)) and row.since > file_format:
        return f"{start} It needs format = {row.since}."
    if near := _nearest(key, rows):
        return f"{start} Did you mean '{near}'?"
    tables = [
        each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict)
    ]
    if any(fold(inner) in ("weights", "sigmas") for table in tables for inner in table):
        return f"{start} The kernels are {', '.join(row.name for row in KERNEL_TABLES)}."
    return None


def _nearest(name: str, others: Iterable[str]) -> str | None:
    folded = {fold(each): each for each in others}
    near = difflib.get_close_matches(fold(name), folded, n=1, cutoff=0.8)
    return folded[near[0]] if near else None
