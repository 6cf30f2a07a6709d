"""What a set tells its user, all in ASCII: the files' comments, the cautions and README.txt."""

import textwrap
from collections.abc import Mapping
from typing import Any

from screenmatch.luts import accuracy
from screenmatch.luts.steps import Steps
from screenmatch.method.settings import Settings
from screenmatch.spec.screens import SCREENS, Screen

__all__ = ["about", "cautions", "place", "readme", "summary"]

Manifest = Mapping[str, Any]

_WIDTH = 79
_NAME_LENGTH = 48  # keeps a comment within the 250 bytes that .cube readers allow a line
_SPATIAL = "Most of the correction is spatial, and no LUT alone can hold it."


def about(settings: Settings) -> list[str]:
    """Return the lines that head every file."""
    source, target = settings.source, settings.target
    peak = f" at {settings.peak:g} nits" if settings.display.transfer == "pq" else ""
    return [
        f"screenmatch: {_safe(source.name)} ({source.angle:.6g} deg) to "
        f"{_safe(target.name)} ({target.angle:.6g} deg).",
        f"Display {_safe(settings.display.name)}{peak}, full range. "
        f"Model {_safe(settings.model.name)}, strength {settings.strength:g}, "
        f"pivot {settings.pivot:g}.",
    ]


def place(file: str, manifest: Manifest) -> str:
    """Say where a .cube file goes."""
    if file == manifest["look"]:
        return f"The look, to be used alone. {_SPATIAL}"
    order = [*manifest["encode"], *manifest["decode"]]
    side = "before" if file in manifest["encode"] else "after"
    return f"LUT {order.index(file) + 1} of {len(order)}, {side} the plugin's spatial stage."


def cautions(manifest: Manifest, steps: Steps) -> list[str]:
    """Return a sentence for each way in which the set falls short, with the figure."""
    errors, display = manifest["errors"], steps.display
    cube, clf = accuracy.worst(errors["cube"].values()), accuracy.worst(errors["clf"].values())
    instead = f"Use the CLF files, which give {clf['p99']:.3f}."
    found = []
    if not accuracy.is_accurate_chain(errors["cube"]):
        why = ", as it drops negative cone values" if (steps.matrix < 0).any() else ""
        found.append(
            f"The .cube chain is not accurate for this set{why}: dE00 {cube['mean']:.2f} on "
            f"average and {cube['p99']:.2f} at the 99th percentile, against limits of "
            f"{accuracy.CUBE_MEAN} and {accuracy.CUBE_P99}. {instead}"
        )
    if display.hdr:
        codes = manifest["grey_codes"]
        found.append(
            f"The .cube chain is coarse in HDR shadows: greys are up to {codes['cube']:g} "
            f"ten-bit codes off. Use the CLF files, which give {codes['clf']:.1f}."
        )
    if clf["p99"] > accuracy.CLF_P99:
        found.append(
            f"The CLF files give dE00 {clf['p99']:.3f} at the 99th percentile, against a limit "
            f"of {accuracy.CLF_P99}. Use the plugin alone, or a higher pivot."
        )
    if (look := errors["look"].get("uniform")) and look["p99"] > accuracy.LOOK_P99:
        found.append(
            f"The look is dE00 {look['p99']:.2f} from its formula at the 99th percentile, against "
            f"a limit of {accuracy.LOOK_P99}. A larger --size comes closer."
        )
    if display.transfer == "linear":
        found.append("Every file clips light above 1, which the plugin alone would keep.")
    return found


def summary(manifest: Manifest) -> list[str]:
    """Return the measured errors in a few lines."""
    errors, footage = manifest["errors"], manifest["footage"]

    def line(label: str, figures: accuracy.Figures, against: str) -> str:
        mean, p99 = figures["mean"], figures["p99"]
        return f"{label + ':':<12} dE00 mean {mean:.3f}, 99% under {p99:.3f}, against {against}"

    lines = [
        line(label, accuracy.worst(errors[key].values()), "the unprotected method")
        for key, label in (("cube", ".cube chain"), ("clf", "CLF"))
    ]
    if footage is None:
        look = line("Look", errors["look"]["uniform"], "its own formula")
        greys = f"{'':<12} (on colours near grey, 99% under {errors['look']['greys']['p99']:.3f})"
        return [*lines, look, greys, _SPATIAL]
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
    nodes = [*manifest["encode"], "the ScreenMatch plugin", *manifest["decode"]]
    looks = [manifest["look"], *manifest["look_formats"].values()]
    model = manifest["model_file"]
    controls = [
        ("Stage", "Spatial only"),
        *_screen_controls("Graded", settings.source),
        *_screen_controls("Shown", settings.target),
        ("Strength", f"{settings.strength:g}"),
        ("Model", "Loaded model" if model else _menu_entry(settings.model.name)),
        *([("Model file", f"{model}, then press Load")] if model else []),
        ("View", "Result"),
    ]
    parts = [
        "\n".join(about(settings)),
        _wrap("Apply these after the grade and the output transform, on full-range RGB."),
        "THE WHOLE CORRECTION\n\n"
        + _wrap(
            "One node each, in this order, in 32-bit float, with no colour conversion between:"
        ),
        "\n".join(f"    {node}" for node in nodes),
        "A host that reads CLF needs three nodes, and is more exact:",
        f"    {manifest['encode_clf']}\n    the ScreenMatch plugin\n    {manifest['decode_clf']}",
        "Set the plugin to:",
        "\n".join(f"    {label + ':':<14} {value}" for label, value in controls),
        _wrap(
            f"The result equals the plugin's whole method with the pivot fixed at "
            f"{settings.pivot:g} and protection off, so highlights can clip."
        ),
        "THE LOOK, WHERE THE PLUGIN CANNOT RUN",
        "\n".join(f"    {look}" for look in looks),
        _wrap(
            "Use it alone, never with the nodes above, and choose tetrahedral interpolation. "
            f"{manifest['config']} offers it and the CLF files to OpenColorIO hosts."
        ),
        "MEASURED ERRORS (CIEDE2000)",
        "\n".join(summary(manifest)),
        _wrap(
            f"On a waveform, the .cube chain puts greys up to {manifest['grey_codes']['cube']:g} "
            f"ten-bit codes off, and the CLF files up to {manifest['grey_codes']['clf']:.1f}."
        ),
        *(_wrap(f"Caution: {caution}") for caution in manifest["cautions"]),
    ]
    return "\n\n".join(parts) + "\n"


def _screen_controls(verb: str, screen: Screen) -> list[tuple[str, str]]:
    if SCREENS.get(screen.name) == screen:
        return [(f"{verb} on", _menu_entry(screen.name))]
    return [(f"{verb} on", "Custom angle"), (f"{verb} angle", f"{screen.angle:.6g}")]


def _menu_entry(name: str) -> str:
    return "TV" if name == "tv" else name.replace("-", " ").capitalize()


def _safe(name: str) -> str:
    """Return a user's name for something as one short line of printable ASCII."""
    text = "".join(c if " " <= c <= "~" else "?" for c in name[:_NAME_LENGTH])
    return text + "..." * (len(name) > _NAME_LENGTH)


def _wrap(text: str) -> str:
    return textwrap.fill(text, _WIDTH)
