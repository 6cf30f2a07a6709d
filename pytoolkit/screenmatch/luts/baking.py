"""All the files of one set, as text."""

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from screenmatch.luts import accuracy, wording
from screenmatch.luts.clf import clf_text, decode_clf, encode_clf
from screenmatch.luts.cube_chain import decode_tables, encode_choices
from screenmatch.luts.folder import CONFIG, FORMAT, MANIFEST, README, checksum
from screenmatch.luts.look import fitted_look, plain_look
from screenmatch.luts.ocio_files import baked_text, config_text
from screenmatch.luts.shot import Samples
from screenmatch.luts.steps import Steps
from screenmatch.luts.tables import INTERPOLATIONS, Table, apply, chain
from screenmatch.method import colorimetry
from screenmatch.method.model_file import BUILTIN_MODELS, load_model, model_to_toml
from screenmatch.method.settings import Settings
from screenmatch.spec.screens import Screen

__all__ = ["bake", "look_file", "set_name"]

_NO_CORRECTION = 0.001  # mean ΔE00, below which no share of it means anything


def set_name(settings: Settings) -> str:
    """Return a name that is safe in a path, a filter graph, XML and YAML.

    >>> set_name(Settings.create(target="55in@2.7m"))
    'cinema_to_55in-at-2.7m_rec709'
    """

    def word(screen: Screen) -> str:
        text = screen.name.replace("@", "-at-")
        plain = re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9.-]{0,31}", text)
        return text if plain else f"{screen.angle:.6g}deg"

    display = re.sub(r"[^A-Za-z0-9-]", "-", settings.display.name)[:32]
    return f"{word(settings.source)}_to_{word(settings.target)}_{display}"


def look_file(name: str, extension: str = "cube") -> str:
    """Hosts list LUTs by file name alone, so each starts with its set's."""
    return f"{name}_look.{extension}"


def bake(
    settings: Settings, size: int, formats: Sequence[str], samples: Samples | None
) -> dict[str, str]:
    """Return the text of each file by its name. The pivot in `settings` is a number."""
    name, steps = set_name(settings), Steps(settings)
    yardstick = accuracy.Yardstick(steps)
    encode, decode, cube_errors = _cube_chain(steps, size, yardstick)
    stages = encode_clf(steps), decode_clf(steps)
    if samples is None:
        look = plain_look(steps, size)
        look_errors, footage = yardstick.look(look), None
    else:
        look, look_errors, footage = _footage_look(steps, size, samples)

    tables: dict[str, Table] = {}
    for stage, table in [("encode", t) for t in encode] + [("decode", t) for t in decode]:
        tables[f"{name}_{len(tables) + 1}_{stage}_{table.role}".rstrip("_") + ".cube"] = table
    names = list(tables)
    builtin = any(settings.model == load_model(each) for each in BUILTIN_MODELS)
    unused = () if samples else ("engine", "matte")
    manifest: dict[str, Any] = {
        "format": FORMAT,
        "look": look_file(name),
        "look_formats": {extension: look_file(name, extension) for extension in formats},
        "encode": names[: len(encode)],
        "decode": names[len(encode) :],
        "encode_clf": f"{name}_encode.clf",
        "decode_clf": f"{name}_decode.clf",
        "config": CONFIG,
        "model_file": None if builtin else f"{name}_model.toml",
        "settings": {k: v for k, v in settings.describe().items() if k not in unused},
        "size": size,
        "footage": footage,
        "errors": {"cube": cube_errors, "clf": yardstick.stages(stages), "look": look_errors},
        "grey_codes": {
            "cube": max(
                yardstick.grey_codes(chain(encode, i), chain(decode, i)) for i in INTERPOLATIONS
            ),
            "clf": yardstick.grey_codes(*stages),
        },
    }
    manifest["cautions"] = wording.cautions(manifest, steps)

    about = wording.about(settings)
    files = {
        file: table.text([*about, wording.place(file, manifest)])
        for file, table in (tables | {manifest["look"]: look}).items()
    }
    files |= {look_file(name, extension): baked_text(look, extension) for extension in formats}
    display = name.rpartition("_")[2]
    ends = f"{display} display values", "L, M, S responses"
    clfs = manifest["encode_clf"], manifest["decode_clf"]
    files[clfs[0]] = clf_text(stages[0], f"{name}_encode", *ends, about)
    files[clfs[1]] = clf_text(stages[1], f"{name}_decode", *ends[::-1], about)
    files[CONFIG] = config_text(name, display, manifest["look"], *clfs, " ".join(about))
    if not builtin:
        files[manifest["model_file"]] = model_to_toml(settings.model)
    files[README] = wording.readme(manifest, settings)
    manifest["sha256"] = {file: checksum(text) for file, text in sorted(files.items())}
    return files | {MANIFEST: json.dumps(manifest, indent=2) + "\n"}


def _cube_chain(
    steps: Steps, size: int, yardstick: accuracy.Yardstick
) -> tuple[list[Table], list[Table], accuracy.Errors]:
    """Return the fewest tables that are accurate, or failing that the most accurate."""
    decode = decode_tables(steps)
    for encode in encode_choices(steps, size):
        errors = yardstick.cube_chain(encode, decode)
        if accuracy.is_accurate_chain(errors):
            break
    return encode, decode, errors


def _footage_look(
    steps: Steps, size: int, samples: Samples
) -> tuple[Table, accuracy.Errors, dict[str, Any]]:
    """Fit the look to every other sample, and measure it on the rest."""
    look = fitted_look(steps, size, samples.before[::2], samples.after[::2])
    rest = slice(len(samples.before) > 1, None, 2)
    before, after = samples.before[rest], samples.after[rest]
    correction = float(colorimetry.delta_e(before, after, steps.display).mean())
    left = colorimetry.delta_e(apply(look.transform(), before), after, steps.display)
    captured = 1 - float(np.mean(left)) / correction if correction >= _NO_CORRECTION else None
    footage = {
        "frames": samples.frames,
        "area": samples.area._asdict(),
        "correction": round(correction, 3),
        "captured": None if captured is None else round(captured, 3),
    }
    return look, {"footage": accuracy.figures(left)}, footage
