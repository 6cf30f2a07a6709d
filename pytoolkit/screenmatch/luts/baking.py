"""All the files of one set, or the one file of a look, as text."""

import json
import re
from dataclasses import dataclass
from typing import Any

from screenmatch.luts import accuracy, cautions, wording
from screenmatch.luts.chain.clf import decode_clf, encode_clf
from screenmatch.luts.chain.cubes import cube_chain
from screenmatch.luts.choices import Form
from screenmatch.luts.folder import CONFIG, FORMAT, MANIFEST, README, checksum
from screenmatch.luts.formats.clf import clf_text
from screenmatch.luts.formats.cube import cube_text
from screenmatch.luts.formats.ocio import baked_text, config_text
from screenmatch.luts.look.baking import BakedLook, bake_look
from screenmatch.luts.look.shot import Samples
from screenmatch.luts.steps import Steps
from screenmatch.luts.tables import Table, chain
from screenmatch.method.model_file import builtin_name, model_to_toml
from screenmatch.method.settings import Settings
from screenmatch.shaders import obstacle, user_shader
from screenmatch.spec.screens import Screen

__all__ = ["Subject", "bake_one_look", "bake_set", "look_file", "set_name"]


@dataclass(frozen=True)
class Subject:
    """The correction that is baked. In both settings the pivot is a number."""

    unframed: Settings
    settings: Settings  # with the angles of a picture of this aspect
    aspect: float
    samples: Samples | None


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


def bake_one_look(subject: Subject, form: Form, extension: str) -> tuple[str, dict[str, Any]]:
    """Return the look's text, and what a manifest would say of it."""
    steps = Steps(subject.settings)
    look = bake_look(steps, form, subject.samples)
    facts = _facts(subject, look) | {"errors": {"look": look.errors}}
    facts["cautions"] = cautions.of_look(facts, steps)
    return _look_text(look.table, extension, facts, subject.settings), facts


def bake_set(subject: Subject, form: Form) -> dict[str, str]:
    """Return the text of each file by its name."""
    settings = subject.settings
    name, steps = set_name(subject.unframed), Steps(settings)
    look = bake_look(steps, form, subject.samples)
    yardstick = accuracy.Yardstick(steps, form.show.transform if form.show else None)
    encode, decode, cube_errors = cube_chain(steps, len(look.table.values), form.show, yardstick)
    stages = encode_clf(steps, form.show), decode_clf(steps)

    tables: dict[str, Table] = {}
    for stage, table in [("encode", t) for t in encode] + [("decode", t) for t in decode]:
        tables[f"{name}_{len(tables) + 1}_{stage}_{table.role}".rstrip("_") + ".cube"] = table
    names = list(tables)
    chains = [(chain(encode, i), chain(decode, i)) for i in yardstick.interpolations]
    manifest: dict[str, Any] = {
        "format": FORMAT,
        "look": look_file(name),
        "look_formats": {extension: look_file(name, extension) for extension in form.formats},
        "encode": names[: len(encode)],
        "decode": names[len(encode) :],
        "encode_clf": f"{name}_encode.clf",
        "decode_clf": f"{name}_decode.clf",
        "config": CONFIG,
        "model_file": None if builtin_name(settings.model) else f"{name}_model.toml",
        **({} if obstacle(subject.unframed) else {"shader": f"{name}.glsl"}),
        **_facts(subject, look),
        "errors": {"cube": cube_errors, "clf": yardstick.stages(stages), "look": look.errors},
        "grey_codes": {
            "cube": max(yardstick.grey_codes(*pair) for pair in chains),
            "clf": yardstick.grey_codes(*stages),
        },
    }
    manifest["cautions"] = cautions.of_stages(manifest, steps) + cautions.of_look(manifest, steps)

    about = wording.about(settings, manifest)
    files = {
        file: cube_text(table, [*about, wording.place(file, manifest)])
        for file, table in tables.items()
    }
    for extension in ("cube", *form.formats):
        files[look_file(name, extension)] = _look_text(look.table, extension, manifest, settings)
    display = name.rpartition("_")[2]
    shown, responses = f"{display} display values", "L, M, S responses"
    takes = "what the show LUT takes" if form.show else shown
    clfs = manifest["encode_clf"], manifest["decode_clf"]
    files[clfs[0]] = clf_text(stages[0], f"{name}_encode", takes, responses, about)
    files[clfs[1]] = clf_text(stages[1], f"{name}_decode", responses, shown, about)
    files[CONFIG] = config_text(name, display, manifest["look"], *clfs, " ".join(about), form)
    if manifest["model_file"]:
        files[manifest["model_file"]] = model_to_toml(settings.model)
    if "shader" in manifest:
        files[manifest["shader"]] = user_shader(subject.unframed)
    files[README] = wording.readme(manifest, settings)
    manifest["sha256"] = {file: checksum(text) for file, text in sorted(files.items())}
    return files | {MANIFEST: json.dumps(manifest, indent=2) + "\n"}


def _facts(subject: Subject, look: BakedLook) -> dict[str, Any]:
    """Return the manifest's entries that name no file. A key that does not apply is left out."""
    unused = () if subject.samples else ("engine", "matte")
    settings = {k: v for k, v in subject.settings.describe().items() if k not in unused}
    shape = {"aspect": round(subject.aspect, 4)} if subject.unframed.depends_on_shape else {}
    return {"settings": settings, **shape, **look.entries}


def _look_text(look: Table, extension: str, facts: dict[str, Any], settings: Settings) -> str:
    if extension != "cube":
        return baked_text(look, extension)
    return cube_text(look, wording.about_look(settings, facts))
