"""What a set tells its user, all in ASCII: the files' comments, the summary and README.txt."""

import textwrap
from collections.abc import Mapping
from typing import Any

from screenmatch.luts import accuracy
from screenmatch.luts.steps import Steps
from screenmatch.method.model_file import builtin_name
from screenmatch.method.settings import Settings
from screenmatch.spec.displays import row_of
from screenmatch.spec.models import BUILTIN_LABELS
from screenmatch.spec.screens import SCREEN_ROWS, Screen
from screenmatch.spec.settings import SETTINGS, TRIMS

__all__ = ["about", "about_look", "place", "readme", "summary"]

Manifest = Mapping[str, Any]

_WIDTH = 79
_NAME_LENGTH = 48  # keeps a comment within the 250 bytes that .cube readers allow a line
_SPATIAL = "Most of the correction is spatial, and no LUT alone can hold it."
_LOADING = "Copy it to Resolve Studio's LUT folder, and load it as a LUT."
_LEGAL = "video levels (64 to 940 of 1023), in and out"


def about(settings: Settings, manifest: Manifest, levels: str = "full range") -> list[str]:
    """Return the lines that head every file."""
    source, target = settings.source, settings.target
    peak = f" at {settings.peak:g} nits" if settings.display.transfer == "pq" else ""
    kind = "Working space" if settings.working_space else "Display"
    lines = [
        f"screenmatch: {_safe(source.name)} ({source.angle:.6g} deg) to "
        f"{_safe(target.name)} ({target.angle:.6g} deg).",
        f"{kind} {_safe(settings.input_space.name)}{peak}, {levels}. "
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
    return f"LUT {order.index(file) + 1} of {len(order)}, {side} the plugin."


def summary(manifest: Manifest) -> list[str]:
    """Return in a few lines what a set or one file does, with the measured errors."""
    lines = _errors(manifest) if manifest["errors"] else []
    if "dctl" in manifest:
        lines.insert(0, f"{'DCTL:':<12} the whole correction. {_LOADING}")
    return lines


def _errors(manifest: Manifest) -> list[str]:
    errors, footage = manifest["errors"], manifest["footage"]

    def line(label: str, figures: accuracy.Figures, against: str) -> str:
        mean, p99 = figures["mean"], figures["p99"]
        return f"{label + ':':<12} dE00 mean {mean:.3f}, 99% under {p99:.3f}, against {against}"

    lines = [
        line(label, accuracy.worst(errors[key].values()), "the method")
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
    """Return the short text that gives each route, the node order and the plugin's settings."""
    if space := settings.working_space:
        where = f"on the last node, in {space.label}, before the project's output transform"
    elif "show_lut" in manifest:
        where = "after the grade. The LUTs replace the show LUT, and the others follow it"
    else:
        where = "after the output transform, once the picture is graded"
    parts = [
        "\n".join(about(settings, manifest)),
        _wrap(
            "The ScreenMatch plugin alone does the whole job, with none of these files. "
            f"Otherwise use just one of the routes below. Each goes {where}."
        ),
        *(_dctl(manifest) if "dctl" in manifest else ()),
        *(_chain(manifest, settings) if manifest["encode"] else ()),
        *(_look(manifest) if manifest["look"] else ()),
        *(_shader(manifest) if "shader" in manifest else ()),
        *(_measured(manifest) if manifest["errors"] else ()),
    ]
    return "\n\n".join(parts) + "\n"


def _dctl(manifest: Manifest) -> list[str]:
    return [
        "THE DCTL, FOR RESOLVE STUDIO",
        _listed([manifest["dctl"]]),
        _wrap(
            "It makes the whole correction, at any resolution and shape. Load it as a LUT, or in "
            "the DCTL effect to get its controls. It cannot find bars: for a letterboxed picture, "
            "set Matte aspect there."
        ),
    ]


def _chain(manifest: Manifest, settings: Settings) -> list[str]:
    plugin, model = "the ScreenMatch plugin", manifest["model_file"]
    builtin = None if model else builtin_name(settings.model)
    protects = Steps(settings).chain_protects
    controls = [
        ("Stage", "Between a set's LUTs" if protects else "Spatial only"),
        *_screen_controls("Graded", settings.source, manifest),
        *_screen_controls("Shown", settings.target, manifest),
        ("Strength", f"{settings.strength:g}"),
        *((SETTINGS[name].label, f"{value:g}") for name, value in _trims(settings).items()),
        *([] if settings.framing == "auto" else [("Framing", settings.framing.capitalize())]),
        ("Model", BUILTIN_LABELS[builtin] if builtin else "Loaded model"),
        *([("Model file", f"{model}, then press Load")] if model else []),
        *(_protection_controls(settings) if protects else ()),
        ("View", "Result"),
    ]
    if settings.pivot == settings.model.pivot:
        shape = " of this shape" if "aspect" in manifest else ""
        result = (
            f"The pivot is the model's own, so the chain is exact for every shot{shape}: it "
            "equals the plugin's whole method."
        )
    else:
        result = (
            "The result equals the plugin's whole method with the pivot fixed at "
            f"{settings.pivot:g}."
        )
    return [
        "THE CHAIN, FOR PIPELINES THAT KEEP THEIR COLOUR STEPS AS FILES",
        _wrap(
            "One node each, in this order, on full-range RGB in 32-bit float, with no colour "
            "conversion between:"
        ),
        _listed([*manifest["encode"], plugin, *manifest["decode"]]),
        "A host that reads CLF needs three nodes, and is more exact:",
        _listed([manifest["encode_clf"], plugin, manifest["decode_clf"]]),
        "Set the plugin to:",
        _listed([f"{label + ':':<14} {value}" for label, value in controls]),
        _wrap(result if protects else f"{result} Protection is off, so highlights can clip."),
    ]


def _protection_controls(settings: Settings) -> list[tuple[str, str]]:
    """Return what the plugin needs to work out the original pixel, and to protect it."""
    row = row_of(settings.display)
    assert row
    controls = [("Display", row.label)]
    if settings.display.transfer == "pq":
        controls.append((SETTINGS["peak"].label, f"{settings.peak:g}"))
    if settings.pivot == settings.model.pivot:
        return [*controls, ("Pivot", "Auto")]
    return [*controls, ("Pivot", "Fixed"), ("Pivot level", f"{settings.pivot:g}")]


def _look(manifest: Manifest) -> list[str]:
    levels = _LEGAL if "levels" in manifest else "full-range RGB"
    config = manifest["config"]
    sentences = [
        f"It is for {levels}, and holds only the change of tone. Choose tetrahedral interpolation.",
        f"{config} offers it and the CLF files to OpenColorIO hosts." if config else "",
        "FFmpeg misreads the .3dl: give it the .cube." * ("3dl" in manifest["look_formats"]),
    ]
    return [
        "THE LOOK, FOR CAMERAS, MONITORS AND OTHER HOSTS",
        _listed([manifest["look"], *manifest["look_formats"].values()]),
        _wrap(" ".join(filter(None, sentences))),
    ]


def _shader(manifest: Manifest) -> list[str]:
    return [
        "THE SHADER, FOR PLAYERS",
        _listed([f"mpv --glsl-shader={manifest['shader']} film.mov"]),
        _wrap("It makes the whole correction as a finished master plays, whatever its shape."),
    ]


def _measured(manifest: Manifest) -> list[str]:
    parts = ["MEASURED ERRORS (CIEDE2000)", "\n".join(_errors(manifest))]
    if codes := manifest["grey_codes"]:
        parts.append(
            _wrap(
                f"On a waveform, the .cube chain puts greys up to {codes['cube']:g} ten-bit codes "
                f"off, and the CLF files up to {codes['clf']:.1f}."
            )
        )
    return [*parts, *(_wrap(f"Caution: {caution}") for caution in manifest["cautions"])]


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
