"""All the files of one set, or one file alone, as text."""

import json
import re
from dataclasses import dataclass, replace
from typing import Any

from screenmatch.luts import accuracy, cautions, wording
from screenmatch.luts.chain.clf import decode_clf, encode_clf
from screenmatch.luts.chain.cubes import cube_chain
from screenmatch.luts.choices import Form
from screenmatch.luts.folder import CONFIG, FORMAT, MANIFEST, README, checksum
from screenmatch.luts.formats.clf import clf_text
from screenmatch.luts.formats.cube import cube_text
from screenmatch.luts.formats.ocio import baked_text, config_text
from screenmatch.luts.look.baking import bake_look
from screenmatch.luts.look.shot import Samples
from screenmatch.luts.steps import Steps
from screenmatch.luts.tables import Table, chain
from screenmatch.method.model_file import builtin_name, model_to_toml
from screenmatch.method.settings import Settings
from screenmatch.shaders import obstacle, user_shader
from screenmatch.shaders.dctl import dctl_obstacle, dctl_text
from screenmatch.spec.screens import Screen

__all__ = ["Subject", "bake_one_file", "bake_set", "has_look", "main_files", "set_name"]


@dataclass(frozen=True)
class Subject:
    """The correction that is baked. In both settings the pivot is a number."""

    unframed: Settings
    settings: Settings  # with the angles of a picture of this aspect
    aspect: float
    samples: Samples | None

    @property
    def for_gpus(self) -> Settings:
        """The settings of the DCTL and the shader, which frame a picture but cannot find bars."""
        if self.samples and self.unframed.matte == "auto":
            matte, *others = self.samples.mattes
            if matte and not others:
                return replace(self.unframed, matte=matte)
        return self.unframed


def set_name(settings: Settings) -> str:
    """Return a name that is safe in a path, a filter graph, XML and YAML.

    >>> set_name(Settings.create(target="55in@2.7m"))
    'cinema_to_55in-at-2.7m_rec709'
    """

    def word(screen: Screen) -> str:
        text = screen.name.replace("@", "-at-")
        plain = re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9.-]{0,31}", text)
        return text if plain else f"{screen.angle:.6g}deg"

    space = re.sub(r"[^A-Za-z0-9-]", "-", settings.input_space.name)[:32]
    return f"{word(settings.source)}_to_{word(settings.target)}_{space}"


def main_files(name: str) -> tuple[str, str]:
    """Return the names of the look and the DCTL. Every set has at least one of them."""
    return _look_file(name), f"{name}.dctl"


def has_look(settings: Settings) -> bool:
    """Say whether a table from 0 to 1 can hold the values: a linear scene goes far beyond."""
    return settings.working_space is None or settings.working_space.curve is not None


def bake_one_file(subject: Subject, form: Form, extension: str) -> tuple[str, dict[str, Any]]:
    """Return the text of a DCTL or a look, and what a manifest would say of it."""
    if extension == "dctl":
        return dctl_text(subject.for_gpus), {"dctl": None, "errors": {}, "cautions": []}
    steps = Steps(subject.settings)
    look = bake_look(steps, form, subject.samples)
    facts = _facts(subject) | look.entries | {"errors": {"look": look.errors}}
    facts["cautions"] = cautions.of_look(facts, steps)
    return _look_text(look.table, extension, facts, subject.settings), facts


def bake_set(subject: Subject, form: Form) -> dict[str, str]:
    """Return the text of each file by its name."""
    settings, steps = subject.settings, Steps(subject.settings)
    name = set_name(subject.unframed)
    manifest = _bare_manifest() | _facts(subject)
    files: dict[str, str] = {}
    if not dctl_obstacle(subject.for_gpus):
        manifest["dctl"] = main_files(name)[1]
        files[manifest["dctl"]] = dctl_text(subject.for_gpus)
    if not obstacle(subject.for_gpus):
        manifest["shader"] = f"{name}.glsl"
        files[manifest["shader"]] = user_shader(subject.for_gpus)
    if not builtin_name(settings.model):
        manifest["model_file"] = f"{name}_model.toml"
        files[manifest["model_file"]] = model_to_toml(settings.model)
    if has_look(settings):
        files |= _look_files(name, steps, form, subject.samples, manifest)
    if not settings.working_space:
        files |= _chain_files(name, steps, form, manifest)
    files[README] = wording.readme(manifest, settings)
    manifest["sha256"] = {file: checksum(text) for file, text in sorted(files.items())}
    return files | {MANIFEST: json.dumps(manifest, indent=2) + "\n"}


def _bare_manifest() -> dict[str, Any]:
    """Return the keys that every manifest has, as they stand for a set with no tables."""
    return {
        "format": FORMAT,
        "look": None,
        "look_formats": {},
        "encode": [],
        "decode": [],
        "encode_clf": None,
        "decode_clf": None,
        "config": None,
        "model_file": None,
        "size": None,
        "footage": None,
        "errors": {},
        "grey_codes": {},
        "cautions": [],
    }


def _facts(subject: Subject) -> dict[str, Any]:
    """Return what a manifest says of the correction. A key that does not apply is left out."""
    settings = subject.settings.describe()
    if not subject.samples:
        del settings["engine"]
        if isinstance(subject.settings.matte, str):
            del settings["matte"]
    shape = {"aspect": round(subject.aspect, 4)} if subject.unframed.depends_on_shape else {}
    return {"settings": settings, **shape}


def _look_files(
    name: str, steps: Steps, form: Form, samples: Samples | None, manifest: dict[str, Any]
) -> dict[str, str]:
    """Return the look in each format, having entered it in the manifest."""
    look = bake_look(steps, form, samples)
    names = {extension: _look_file(name, extension) for extension in form.formats}
    manifest |= {"look": _look_file(name), "look_formats": names, **look.entries}
    manifest["errors"]["look"] = look.errors
    manifest["cautions"] += cautions.of_look(manifest, steps)
    return {
        file: _look_text(look.table, extension, manifest, steps.settings)
        for extension, file in {"cube": manifest["look"], **names}.items()
    }


def _chain_files(name: str, steps: Steps, form: Form, manifest: dict[str, Any]) -> dict[str, str]:
    """Return the stages as .cube and as CLF, and the config, having entered them too."""
    yardstick = accuracy.Yardstick(steps, form.show.transform if form.show else None)
    encode, decode, cube_errors = cube_chain(steps, manifest["size"], form.show, yardstick)
    stages = encode_clf(steps, form.show), decode_clf(steps)
    tables: dict[str, Table] = {}
    for stage, table in [("encode", t) for t in encode] + [("decode", t) for t in decode]:
        tables[f"{name}_{len(tables) + 1}_{stage}_{table.role}".rstrip("_") + ".cube"] = table
    names, clfs = list(tables), (f"{name}_encode.clf", f"{name}_decode.clf")
    chains = [(chain(encode, i), chain(decode, i)) for i in yardstick.interpolations]
    manifest |= {
        "encode": names[: len(encode)],
        "decode": names[len(encode) :],
        "encode_clf": clfs[0],
        "decode_clf": clfs[1],
        "config": CONFIG,
        "grey_codes": {
            "cube": max(yardstick.grey_codes(*pair) for pair in chains),
            "clf": yardstick.grey_codes(*stages),
        },
    }
    manifest["errors"] |= {"cube": cube_errors, "clf": yardstick.stages(stages)}
    manifest["cautions"][:0] = cautions.of_stages(manifest, steps)

    about = wording.about(steps.settings, manifest)
    files = {
        file: cube_text(table, [*about, wording.place(file, manifest)])
        for file, table in tables.items()
    }
    display = name.rpartition("_")[2]
    shown, responses = f"{display} display values", "L, M, S responses"
    takes = "what the show LUT takes" if form.show else shown
    files[clfs[0]] = clf_text(stages[0], f"{name}_encode", takes, responses, about)
    files[clfs[1]] = clf_text(stages[1], f"{name}_decode", responses, shown, about)
    files[CONFIG] = config_text(name, display, manifest["look"], *clfs, " ".join(about), form)
    return files


def _look_file(name: str, extension: str = "cube") -> str:
    """Hosts list LUTs by file name alone, so each starts with its set's."""
    return f"{name}_look.{extension}"


def _look_text(look: Table, extension: str, facts: dict[str, Any], settings: Settings) -> str:
    if extension != "cube":
        return baked_text(look, extension)
    return cube_text(look, wording.about_look(settings, facts))
