"""Models as TOML files, and the built-in ones."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import asdict, fields
from functools import cache
from pathlib import Path
from typing import Any

import tomli_w

from screenmatch.errors import ScreenmatchError
from screenmatch.files import read_text
from screenmatch.method.models import Kernel, Model
from screenmatch.spec.parsing import fold, look_up, number, suggestion

__all__ = [
    "BUILTIN_MODELS",
    "FORMAT",
    "load_model",
    "model_to_dict",
    "model_to_toml",
    "parse_model",
    "respell",
    "tidy",
]

FORMAT = 1
MAX_BYTES = 1 << 20
BUILTIN_MODELS = {
    name: Path(__file__).with_name("builtin") / f"{name}.toml" for name in ("fitted", "paper")
}

_TYPOGRAPHY = str.maketrans("\t\u00a0\u2009\u202f\u3000−–", "     --", "\u200b\u2060\ufeff")
_MODEL_KEYS = [each.name for each in fields(Model) if each.name != "notes"]
_KERNEL_KEYS = [each.name for each in fields(Kernel)]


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


def parse_model(text: str) -> Model:
    """Return the model that TOML text describes. Top-level keys of no meaning become its notes.

    Text that fails as it stands is read again with the marks of typing and pasting taken out.
    """
    try:
        return _parse(text)
    except ScreenmatchError:
        tidied = tidy(text)
        if tidied == text:
            raise
    return _parse(tidied)


def _parse(text: str) -> Model:
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise ScreenmatchError(
            f"not valid TOML: {error}. `screenmatch model fitted` prints an example."
        ) from error
    table = respell(table, ["format", *_MODEL_KEYS])
    _require(table, ["format"])
    version = number("format", table.pop("format"))
    if version != FORMAT:
        raise ScreenmatchError(
            f"model format {version:g} is not format {FORMAT}, which this release reads. "
            "Upgrade screenmatch."
        )
    _require(table, _MODEL_KEYS)
    constants = {key: table.pop(key) for key in _MODEL_KEYS}
    for label in ("achromatic", "chromatic"):
        try:
            constants[label] = _parse_kernel(constants[label])
        except ScreenmatchError as error:
            raise ScreenmatchError(f"in [{label}], {error}") from error
    return Model(**constants, notes=table)


def model_to_dict(model: Model) -> dict[str, Any]:
    """Return the constants of a model file, without its notes."""
    constants = asdict(model)
    return {"format": FORMAT} | {key: constants[key] for key in _MODEL_KEYS}


def model_to_toml(model: Model) -> str:
    """Return the text of a model file that `parse_model` reads back exactly."""
    constants = model_to_dict(model)
    notes = {key: value for key, value in model.notes.items() if key not in constants}
    return tomli_w.dumps(constants | notes)


def _read(path: Path) -> Model:
    text = read_text(path, limit=MAX_BYTES)
    try:
        return parse_model(text)
    except ScreenmatchError as error:
        raise ScreenmatchError(f"{path}: {error}") from error


_read_builtin = cache(_read)


def _parse_kernel(table: object) -> Kernel:
    if not isinstance(table, dict):
        raise ScreenmatchError("a table of weights, sigmas, c1, c2, d1 and d2 is expected.")
    table = respell(table, _KERNEL_KEYS)
    for key in table:
        if key not in _KERNEL_KEYS:
            raise ScreenmatchError(f"unknown key {key!r}. {suggestion(key, _KERNEL_KEYS)}")
    _require(table, [key for key in _KERNEL_KEYS if key != "rectify"])
    return Kernel(**table)


def respell(table: Mapping[str, Any], known: list[str]) -> dict[str, Any]:
    """Give known keys their own spelling, whatever their case."""
    spellings = {fold(key): key for key in known}
    result: dict[str, Any] = {}
    for key, value in table.items():
        name = spellings.get(fold(key), key)
        if name in result:
            raise ScreenmatchError(f"'{name}' is given twice, in two spellings. Delete one.")
        result[name] = value
    return result


def tidy(text: str) -> str:
    """Undo what word processors, chat windows and other locales do. Lines keep their numbers."""
    lines = text.translate(_TYPOGRAPHY).split("\n")
    for index, line in enumerate(lines):
        if "=" in line or line.lstrip().startswith("["):
            break
        lines[index] = ""  # a title
    text = "\n".join("" if line.lstrip().startswith("```") else line for line in lines)
    text = re.sub(r'(?m)^([^="\n]*= *)[“”„]([^“”„"\n]*)[“”]', r'\1"\2"', text)
    text = re.sub(r"(?im)(?<==) *(true|false)(?= *(#|$))", lambda m: m[0].lower(), text)
    numbers = r"(?m)^([^=\"'#\n]*= *)(\[[-+\d\s.,;eE]*\]|[-+\d.,eE]+(?= *(?:#|$)))"
    return re.sub(numbers, lambda match: match[1] + _tidy_numbers(match[2]), text)


def _tidy_numbers(text: str) -> str:
    # In a list, 0,5 is one number only if something else plainly separates the numbers.
    separated = not text.startswith("[") or re.search(r";|,\s|\[\s*[-+]?0,\d+\s*\]", text)
    if separated and "." not in text:
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    return re.sub(r"(?<!\d)\.(?=\d)", "0.", text.replace(";", ","))


def _require(table: Mapping[str, Any], keys: list[str]) -> None:
    for key in keys:
        if key not in table:
            raise ScreenmatchError(
                f"'{key}' is missing. `screenmatch model fitted` prints an example."
            )
