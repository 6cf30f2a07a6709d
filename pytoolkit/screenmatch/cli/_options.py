"""The method's options, the same on every command that takes them. `spec` describes each."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar, cast

import click

from screenmatch.errors import ScreenmatchError
from screenmatch.method.options import Options
from screenmatch.spec.displays import DISPLAYS
from screenmatch.spec.models import BUILTIN_LABELS
from screenmatch.spec.parsing import typed_number
from screenmatch.spec.screens import SCREENS
from screenmatch.spec.settings import SETTINGS, Setting
from screenmatch.spec.working_spaces import WORKING_SPACES

__all__ = ["NUMBER", "given_options", "method_option", "method_options", "overwrite_option"]

F = TypeVar("F", bound=Callable[..., Any])

_NAMES: dict[str, Iterable[str]] = {
    "screen": SCREENS,
    "display": DISPLAYS,
    "space": WORKING_SPACES,
    "model": BUILTIN_LABELS,
}


def _number(value: object) -> float:
    try:
        return typed_number("it", value)
    except ScreenmatchError as error:
        raise click.BadParameter(str(error)) from error


NUMBER = click.types.FuncParamType(_number)  # takes a decimal comma too

overwrite_option = click.option("-y", "--overwrite", is_flag=True, help="Replace files that exist.")


def method_option(key: str, **changes: Any) -> Callable[[F], F]:
    """Add one method option. Its value is None unless the user gives it."""
    row = SETTINGS[key]
    keywords: dict[str, Any] = {"default": None, "help": _help(row)}
    if row.kind == "switch":
        return click.option("/".join(row.flags), key, **(keywords | changes))
    if row.kind in ("number", "count"):
        keywords |= {"type": NUMBER if row.kind == "number" else int}
    keywords["metavar"] = "|".join(filter(None, (*row.words, row.metavar))) or "NUMBER"
    if names := _NAMES.get(row.kind, row.words):
        keywords["shell_complete"] = _completer(names)
    return click.option(*row.flags, key, **(keywords | changes))


def method_options(*, without: Iterable[str] = ()) -> Callable[[F], F]:
    """Add the method options; read them from the command's keywords with `given_options`."""

    def decorate(function: F) -> F:
        for key in reversed([key for key in SETTINGS if key not in without]):
            function = method_option(key)(function)
        return function

    return decorate


def given_options(values: Mapping[str, Any]) -> Options:
    """Return the method options that the user gave, over the defaults that only commands have."""
    defaults = {key: row.command_default for key, row in SETTINGS.items() if row.command_default}
    given = {key: values[key] for key in SETTINGS if values.get(key) is not None}
    return cast(Options, defaults | given)


def _help(row: Setting) -> str:
    default = row.default_text or row.command_default or row.default
    if row.kind == "switch":
        default = row.flags[0 if default else 1].removeprefix("--")
    ending = "" if default is None else f"  [default: {str(default).removesuffix('.0')}]"
    return f"{row.hint} {row.usage}".strip() + ending


def _completer(names: Iterable[str]) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    return lambda _context, _parameter, start: [name for name in names if name.startswith(start)]
