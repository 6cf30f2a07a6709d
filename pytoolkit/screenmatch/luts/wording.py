"""What a set tells its user, all in ASCII: the files' comments, the summary and README.txt."""

import textwrap
from collections.abc import Mapping
from typing import Any

from screenmatch.luts import accuracy
from screenmatch.method.model_file import builtin_name
from screenmatch.method.settings import Settings
from screenmatch.spec.models import BUILTIN_LABELS
from screenmatch.spec.screens import SCREEN_ROWS, Screen
from screenmatch.spec.settings import SETTINGS, TRIMS

__all__ = ["about", "about_look", "place", "readme", "summary"]

Manifest = Mapping[str, Any]

_WIDTH = 79
_NAME_LENGTH = 48  # keeps a comment within the 250 bytes that .cube readers allow a line
_SPATIAL = "Most of the correction is spatial, and no LUT alone can hold it."
_LEGAL = "video levels (64 to 940 of 1023), in and out"


def about(settings: Settings, manifest: Manifest, levels: str = "full range") -> list[str]:
    """Return the lines that head every file."""
    source, target = settings.source, settings.target
    peak = f" at {settings.peak:g} nits" if settings.display.transfer == "pq" else ""
    lines = [
        f"screenmatch: {_safe(source.name)} ({source.angle:.6g} deg) to "
        f"{_safe(target.name)} ({target.angle:.6g} deg).",
        f"Display {_safe(settings.display.name)}{peak}, {levels}. "
        f"Model {_safe(settings.model.name)}, strength {settings.strength:g}, "
        f"pivot {settings.pivot:g}.",
    ]
    if trims := _trims(settings):
        lines.append(f"Trims: {', '.join(f'{name} {value:g}' for name, value in trims.items())}.")
    if "aspect" in manifest:
        lines.append(f"The angles are those of a {manifest['aspect']:.3g}:1 picture.")
    if show := manifest.get("show_lut"):
        lines.append(f"The show LUT {_safe(show['name'])} is baked into the look and encode stage.")
    return lines


def about_look(settings: Settings, manifest: Manifest) -> list[str]:
    """Return the lines that head the look."""
    levels = [_LEGAL] if "levels" in manifest else []
    return [*about(settings, manifest, *levels), f"The look, to be used alone. {_SPATIAL}"]


def place(file: str, manifest: Manifest) -> str:
    """Say where a .cube file of the stages goes."""
    order = [*manifest["encode"], *manifest["decode"]]
    side = "before" if file in manifest["encode"] else "after"
    return f"LUT {order.index(file) + 1} of {len(order)}, {side} the plugin's spatial stage."


def summary(manifest: Manifest) -> list[str]:
    """Return the measured errors in a few lines, for a set or for a look alone."""
    errors, footage = manifest["errors"], manifest["footage"]

    def line(label: str, figures: accuracy.Figures, against: str) -> str:
        mean, p99 = figures["mean"], figures["p99"]
        return f"{label + ':':<12} dE00 mean {mean:.3f}, 99% under {p99:.3f}, against {against}"

    lines = [
        line(label, accuracy.worst(errors[key].values()), "the unprotected method")
        for key, label in (("cube", ".cube chain"), ("clf", "CLF"))
        if key in errors
    ]
    if show := manifest.get("show_lut"):
        lines.append(
            line("Baked look", accuracy.worst(show["errors"].values()), "the two in a row")
        )
    elif footage is None:
        lines.append(line("Look", errors["look"]["uniform"], "its own formula"))
        greys = errors["look"]["greys"]["p99"]
        lines.append(f"{'':<12} (on colours near grey, 99% under {greys:.3f})")
    if footage is None:
        return [*lines, _SPATIAL]
    lines.append(line("Look", errors["look"]["footage"], "the whole method"))
    lines.append(f"Pivot:       {manifest['settings']['pivot']:g}")
    if footage["captured"] is None:
        return [*lines, "The method does not change this footage."]
    return [
        *lines,
        f"The look captures {footage['captured']:.0%} of this footage's correction "
        f"(mean dE00 {footage['correction']:.2f}).",
        "The rest is spatial, and no LUT alone can hold it.",
    ]


def readme(manifest: Manifest, settings: Settings) -> str:
    """Return the short text that gives the node order and the plugin's settings."""
    where = "in place of the show LUT" if "show_lut" in manifest else "after the output transform"
    parts = [
        "\n".join(about(settings, manifest)),
        _wrap(
            "The ScreenMatch plugin alone does the whole job, with no LUTs, and protects "
            "highlights too. The chain is worth having where a pipeline must keep its colour "
            "steps as files that it can inspect and archive. The look is for cameras, monitors "
            "and hosts that cannot run the plugin."
        ),
        _wrap(f"Either one goes {where}, once the picture is graded."),
        *_chain(manifest, settings),
        *_look(manifest),
        *_shader(manifest),
        "MEASURED ERRORS (CIEDE2000)",
        "\n".join(summary(manifest)),
        _wrap(
            f"On a waveform, the .cube chain puts greys up to {manifest['grey_codes']['cube']:g} "
            f"ten-bit codes off, and the CLF files up to {manifest['grey_codes']['clf']:.1f}."
        ),
        *(_wrap(f"Caution: {caution}") for caution in manifest["cautions"]),
    ]
    return "\n\n".join(parts) + "\n"


def _chain(manifest: Manifest, settings: Settings) -> list[str]:
    plugin, model = "the ScreenMatch plugin", manifest["model_file"]
    builtin = None if model else builtin_name(settings.model)
    controls = [
        ("Stage", "Spatial only"),
        *_screen_controls("Graded", settings.source, manifest),
        *_screen_controls("Shown", settings.target, manifest),
        ("Strength", f"{settings.strength:g}"),
        *((SETTINGS[name].label, f"{value:g}") for name, value in _trims(settings).items()),
        *([] if settings.framing == "auto" else [("Framing", settings.framing.capitalize())]),
        ("Model", BUILTIN_LABELS[builtin] if builtin else "Loaded model"),
        *([("Model file", f"{model}, then press Load")] if model else []),
        ("View", "Result"),
    ]
    if settings.pivot == settings.model.pivot:
        shape = " of this shape" if "aspect" in manifest else ""
        result = (
            f"The pivot is the model's own, so the chain is exact for every shot{shape}: it "
            "equals the plugin's whole method with protection off."
        )
    else:
        result = (
            "The result equals the plugin's whole method with the pivot fixed at "
            f"{settings.pivot:g} and protection off."
        )
    return [
        "THE CHAIN",
        _wrap(
            "One node each, in this order, on full-range RGB in 32-bit float, with no colour "
            "conversion between:"
        ),
        _listed([*manifest["encode"], plugin, *manifest["decode"]]),
        "A host that reads CLF needs three nodes, and is more exact:",
        _listed([manifest["encode_clf"], plugin, manifest["decode_clf"]]),
        "Set the plugin to:",
        _listed([f"{label + ':':<14} {value}" for label, value in controls]),
        _wrap(f"{result} Highlights can therefore clip."),
    ]


def _look(manifest: Manifest) -> list[str]:
    levels = _LEGAL if "levels" in manifest else "full-range RGB"
    misread = " FFmpeg misreads the .3dl: give it the .cube." * ("3dl" in manifest["look_formats"])
    return [
        "THE LOOK, WHERE THE PLUGIN CANNOT RUN",
        _listed([manifest["look"], *manifest["look_formats"].values()]),
        _wrap(
            f"It is for {levels}. Use it alone, never with the nodes above, and choose "
            f"tetrahedral interpolation. {manifest['config']} offers it and the CLF files to "
            f"OpenColorIO hosts.{misread}"
        ),
    ]


def _shader(manifest: Manifest) -> list[str]:
    if "shader" not in manifest:
        return []
    return [
        "THE SHADER, FOR PLAYERS",
        _listed([f"mpv --glsl-shader={manifest['shader']} film.mov"]),
        _wrap("It makes the whole correction as a finished master plays, whatever its shape."),
    ]


def _screen_controls(verb: str, screen: Screen, manifest: Manifest) -> list[tuple[str, str]]:
    for row in SCREEN_ROWS:
        # The plugin frames a named screen by itself, and so arrives at the set's angle.
        same_angle = "aspect" in manifest or row.screen.angle == screen.angle
        if (row.screen.name, row.screen.basis) == (screen.name, screen.basis) and same_angle:
            return [(f"{verb} on", row.label)]
    return [(f"{verb} on", "Custom angle"), (f"{verb} angle", f"{screen.angle:.6g}")]


def _trims(settings: Settings) -> dict[str, float]:
    return {name: getattr(settings, name) for name in TRIMS if getattr(settings, name) != 1}


def _safe(name: str) -> str:
    """Return a user's name for something as one short line of printable ASCII."""
    text = "".join(c if " " <= c <= "~" else "?" for c in name[:_NAME_LENGTH])
    return text + "..." * (len(name) > _NAME_LENGTH)


def _listed(lines: list[str]) -> str:
    return "\n".join(f"    {line}" for line in lines)


def _wrap(text: str) -> str:
    return textwrap.fill(text, _WIDTH)
