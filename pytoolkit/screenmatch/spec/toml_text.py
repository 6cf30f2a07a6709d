"""TOML as people type it, within limits that keep reading quick."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from screenmatch.errors import ScreenmatchError
from screenmatch.spec.parsing import fold

__all__ = ["MAX_BYTES", "MAX_DEPTH", "parse_toml", "respell", "tidy"]

MAX_BYTES = 1 << 20
MAX_DEPTH = 200  # tables and lists within each other
_MAX_WORK = 2 * MAX_BYTES  # the depths of all the keys together
_MAX_TOKEN = 1000  # characters in a bare key or a number

_TYPOGRAPHY = str.maketrans("\t\u00a0\u2009\u202f\u3000−–", "     --", "\u200b\u2060\ufeff")
# No alternative can fail once it has begun, so the time is linear in any text.
_TOKENS = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+"
    r"|(?P<bare>[\w+-]++)"
    r"|(?P<mark>[][{}.,=\n])",
    re.DOTALL,
)


def parse_toml(text: str, cure: str) -> dict[str, Any]:
    """Return the table, or refuse the text in one line. `cure` ends the line about bad syntax."""
    if len(text) > MAX_BYTES:
        raise ScreenmatchError(f"larger than the limit of {MAX_BYTES:,} bytes.")
    _check_depth(text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise ScreenmatchError(f"not valid TOML: {error}. {cure}") from error


def _check_depth(text: str) -> None:
    """Refuse deep nesting before it is parsed, which takes time and memory by its square."""
    header = depth = work = 0  # the depths of the last [table], this place, and all keys
    outer: list[int] = []
    in_header = in_value = False
    for token in _TOKENS.finditer(text):
        mark = token["mark"]
        if mark == ".":
            depth += 1  # the point in a number counts too, which is harmless
            work += depth
        elif mark == "=":
            in_value = True
            work += depth
        elif mark in ("[", "{"):
            if not (outer or in_value):
                in_header, depth = True, 0
            depth += 1
            outer.append(depth)
        elif mark == "," and outer:
            depth = outer[-1]
        elif mark in ("]", "}") and outer:
            header = depth if in_header else header
            depth, in_header = outer.pop() - 1, False
        elif mark == "\n" and not outer:
            depth, in_value = header, False
        long = len(token["bare"] or "") > _MAX_TOKEN
        if long or depth > MAX_DEPTH or work > _MAX_WORK:
            line = text.count("\n", 0, token.start()) + 1
            raise ScreenmatchError(
                f"line {line} has a key or a number of over {_MAX_TOKEN} characters. Shorten it."
                if long
                else f"tables or lists are nested too deeply at line {line}. Flatten them."
            )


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
