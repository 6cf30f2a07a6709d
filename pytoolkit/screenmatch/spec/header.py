"""The description as a C++ header: `python -m screenmatch.spec.header` prints it."""

import json
import re
from collections.abc import Iterable, Iterator

from screenmatch.spec import displays, models, screens, settings, toml_text, working_spaces

__all__ = ["header_text"]

_START = """\
// Generated from pytoolkit/screenmatch/spec/ by `make spec`. Change that, not this.
// clang-format off
#pragma once

#include <array>
#include <cstdint>

namespace screenmatch::spec {

struct Range {
    double low;
    double high;
};

// `initial` is the default number, or the default's index in the setting's menu.
struct Setting {
    const char* name;
    const char* label;
    const char* hint;
    double initial;
    double start;  // the number that goes with a menu, such as the level of a fixed pivot
    Range limits;  // 0 to 0 where it has none of its own
    Range slider;
    int digits;
};

// A key of a model file. In a format before `since` it is a mere note.
struct Field {
    const char* name;
    const char* label;
    const char* hint;
    Range limits;
    int since;
    int optional_since;  // 0 if it is always required
};
"""

_ROW_TYPES = """\
struct DisplayRow {
    const char* name;
    int index;  // in the menu
    const char* label;
    const char* interop_id;
    Transfer transfer;
    double gamma;  // 0 where the EOTF is no pure power
    std::array<double, 8> chromaticities;  // x and y of red, green, blue and white
    double xyz_scale;  // if not 0, the channels are CIE X, Y and Z over this, and white has Y = 1
};

// code = scale * log2(s + shift) + offset above the knee, and its tangent below.
struct LogCurve {
    double scale;  // 0 in a linear space, which has no curve
    double shift;
    double offset;
    double knee;
    double knee_code;
    double toe_slope;
    bool is_signed;  // whether it holds negative light
};

struct WorkingSpaceRow {
    const char* name;
    int index;  // in the menu, where 0 is none
    const char* label;
    LogCurve curve;
    std::array<double, 9> matrix;  // by rows, from its linear RGB to Rec. 2020
    double black;  // the highest value that counts as a matte's bar
    double bright;  // the value that a subtitle's strokes are above
};

// A name for an entry of a menu. Case and punctuation do not count.
struct Spelling {
    const char* name;
    int index;
};

struct ScreenRow {
    const char* name;
    int index;  // in the menu
    const char* label;
    double angle;  // degrees, for a 16:9 picture
    double shape;  // width over height; 0 if the angle is that of any picture
    bool turns;
};

struct ModelRow {
    const char* name;
    int index;  // in the menu
    const char* label;
};
"""

_DIGITS = 11  # of a computed number, whose last ones differ from one machine to another
_DISPLAY_INDICES = {row.display.name: row.index for row in displays.DISPLAY_ROWS}
_CONSTANTS = {
    "Epsilon": models.EPSILON,
    "MaxGaussians": models.MAX_GAUSSIANS,
    "LatestModelFormat": models.LATEST_FORMAT,
    "MaxTomlBytes": toml_text.MAX_BYTES,
    "MaxTomlDepth": toml_text.MAX_DEPTH,
    "MaxStep": settings.MAX_STEP,
    "ResponseExponents": settings.RESPONSE_EXPONENT_RANGE,
    "Gammas": displays.GAMMA_RANGE,
    "HdrWhite": displays.HDR_WHITE,
    "ViewDisplayIndex": _DISPLAY_INDICES[working_spaces.VIEW_DISPLAY.name],
    "ViewExponent": working_spaces.VIEW_EXPONENT,
    "ViewK": round(working_spaces.VIEW_K, _DIGITS),
    "MaxScene": working_spaces.MAX_SCENE,
    "Angles": (screens.MIN_ANGLE, screens.MAX_ANGLE),
    "Shapes": screens.SHAPE_RANGE,
    "Wide": screens.WIDE,
    "HandheldMetres": screens.HANDHELD_DIAGONAL,
    "CustomAngleIndex": screens.CUSTOM_ANGLE_INDEX,
    "DiagonalIndex": screens.DIAGONAL_INDEX,
    "FromHostIndex": displays.FROM_HOST_INDEX,
}
_MODEL_INDICES = {name: index for index, name in enumerate(models.BUILTIN_LABELS, 1)}


class _Code(str):
    """Text that is C++ already."""


def header_text() -> str:
    """Return the text of engine/include/screenmatch/spec.hpp."""
    types = {int: "int", float: "double", tuple: "Range"}
    constants = "".join(
        f"constexpr {types[type(value)]} k{name} = {_literal(value)};\n"
        for name, value in _CONSTANTS.items()
    )
    parts = [_START, constants, _enum("Transfer", displays.TRANSFERS), _ROW_TYPES]
    parts += [*_tables(), *_settings(), *_fields(), "}  // namespace screenmatch::spec\n"]
    return "\n".join(parts)


def _tables() -> Iterator[str]:
    def display(row: displays.DisplayRow) -> tuple[object, ...]:
        each, gamut = row.display, row.display.gamut
        names = each.name, row.index, row.label, row.interop_id
        transfer = _Code(f"Transfer::{_camel(each.transfer)}")
        return *names, transfer, each.gamma, gamut.chromaticities, gamut.xyz_scale

    def screen(row: screens.ScreenRow) -> tuple[object, ...]:
        each = row.screen
        return each.name, row.index, row.label, each.angle, each.shape or 0, each.turns

    def space(row: working_spaces.WorkingSpace) -> tuple[object, ...]:
        curve: tuple[float, ...] = ()
        if log := row.curve:
            curve = log.scale, log.shift, log.offset, log.knee, log.knee_code, log.toe_slope
            curve = (*_rounded(curve), log.signed)
        levels = _rounded((row.black, row.bright))
        return row.name, row.index, row.label, curve, _rounded(row.matrix.flat), *levels

    spaces = working_spaces.WORKING_SPACES.values()
    yield _array("DisplayRow", "Displays", map(display, displays.DISPLAY_ROWS))
    yield _array("WorkingSpaceRow", "WorkingSpaces", map(space, spaces))
    spellings = ((name, row.index) for row in spaces for name in row.names)
    yield _array("Spelling", "WorkingSpaceSpellings", spellings)
    yield _array("ScreenRow", "Screens", map(screen, screens.SCREEN_ROWS))
    labels = models.BUILTIN_LABELS.items()
    yield _array("ModelRow", "Models", ((n, _MODEL_INDICES[n], label) for n, label in labels))


def _settings() -> Iterator[str]:
    indices = _DISPLAY_INDICES | _MODEL_INDICES
    indices |= {row.screen.name: row.index for row in screens.SCREEN_ROWS}
    for row in settings.SETTINGS.values():
        initial = row.command_default or row.default
        if row.menu:
            initial = row.menu.index(str(initial).capitalize())
        elif row.kind == "space":
            initial = 0
        elif isinstance(initial, str):
            initial = indices.get(initial)
        elif isinstance(initial, bool):
            initial = int(initial)
        if initial is None:  # a setting that the plugin has no use for
            continue
        numbers = initial, row.start or 0, row.limits or (0, 0), row.slider or (0, 0), row.digits
        name, value = _camel(row.name), _literal((row.name, row.label, row.hint, *numbers))
        menu = _menu(name, row.menu) if row.menu else ""
        yield f"inline constexpr Setting k{name}{value};\n{menu}"


def _fields() -> Iterator[str]:
    for prefix, rows in (("Model", models.MODEL_FIELDS), ("Kernel", models.KERNEL_FIELDS)):
        text = ""
        for row in rows:
            name = prefix + _camel(row.name)
            text += f"inline constexpr Field k{name}{_literal(_field(row))};\n"
            text += _menu(name, [word.capitalize() for word in row.words]) if row.words else ""
        names = ", ".join(f"k{prefix}{_camel(row.name)}" for row in rows)
        yield f"{text}inline constexpr std::array k{prefix}Fields{{{names}}};\n"
    yield "// One for each opponent channel. Where one is left out, the one before serves."
    yield _array("Field", "KernelTables", map(_field, models.KERNEL_TABLES))


def _field(row: models.Field) -> tuple[object, ...]:
    return row.name, row.label, row.hint, row.limits or (0, 0), row.since, row.optional_since or 0


def _menu(name: str, labels: Iterable[str]) -> str:
    labels = tuple(labels)
    array = f"inline constexpr std::array k{name}Menu{_literal(labels)};\n"
    return _enum(f"{name}Choice", labels) + array


def _enum(name: str, members: Iterable[str]) -> str:
    return f"enum class {name} : std::uint8_t {{ {', '.join(map(_camel, members))} }};\n"


def _array(kind: str, name: str, rows: Iterable[tuple[object, ...]]) -> str:
    lines = [f"    {_literal(row)},\n" for row in rows]
    return f"inline constexpr std::array<{kind}, {len(lines)}> k{name}{{{{\n{''.join(lines)}}}}};\n"


def _rounded(values: Iterable[float]) -> tuple[float, ...]:
    return tuple(round(float(value), _DIGITS) + 0.0 for value in values)  # and never -0.0


def _literal(value: object) -> str:
    if isinstance(value, tuple):
        return f"{{{', '.join(map(_literal, value))}}}"
    return value if isinstance(value, _Code) else json.dumps(value)


def _camel(name: str) -> str:
    return "".join(word.capitalize() for word in re.split("[ _]", name))


if __name__ == "__main__":
    print(header_text(), end="")
