"""A sentence, with the figure, for each way in which a set falls short of its limits."""

from collections.abc import Mapping
from typing import Any

from screenmatch.luts import accuracy
from screenmatch.luts.choices import DEFAULT_SIZE
from screenmatch.luts.steps import Steps

__all__ = ["of_look", "of_stages"]


def of_stages(manifest: Mapping[str, Any], steps: Steps) -> list[str]:
    """Return the cautions about the encode and decode stages."""
    errors = manifest["errors"]
    cube, clf = accuracy.worst(errors["cube"].values()), accuracy.worst(errors["clf"].values())
    found = []
    if not accuracy.is_accurate_chain(errors["cube"]):
        why = ", as it drops negative cone values" if (steps.matrix < 0).any() else ""
        better = clf["p99"] <= accuracy.CUBE_P99
        instead = f" Use the CLF files, which give {clf['p99']:.3f}." if better else ""
        found.append(
            f"The .cube chain is not accurate for this set{why}: dE00 {cube['mean']:.2f} on "
            f"average and {cube['p99']:.2f} at the 99th percentile, against limits of "
            f"{accuracy.CUBE_MEAN} and {accuracy.CUBE_P99}.{instead}"
        )
    if steps.display.hdr:
        codes = manifest["grey_codes"]
        found.append(
            f"The .cube chain is coarse in HDR shadows: greys are up to {codes['cube']:g} "
            f"ten-bit codes off. Use the CLF files, which give {codes['clf']:.1f}."
        )
    if clf["p99"] > accuracy.CLF_P99:
        other = "apply the show LUT apart" if "show_lut" in manifest else "a higher pivot"
        found.append(
            f"The CLF files give dE00 {clf['p99']:.3f} at the 99th percentile, against a limit "
            f"of {accuracy.CLF_P99}. Use the plugin alone, or {other}."
        )
    return found


def of_look(manifest: Mapping[str, Any], steps: Steps) -> list[str]:
    """Return the cautions about the look, and about the range that every table covers."""
    found = []
    if show := manifest.get("show_lut"):
        if (mean := accuracy.worst(show["errors"].values())["mean"]) > accuracy.SHOW_MEAN:
            found.append(
                f"The look is dE00 {mean:.2f} on average from the show LUT and the correction in "
                f"a row, against a limit of {accuracy.SHOW_MEAN}. A larger --size comes closer."
            )
        if manifest["size"] > DEFAULT_SIZE:
            found.append(
                f"The look has {manifest['size']} points a side, and some cameras stop at "
                f"{DEFAULT_SIZE}. For those, give --size {DEFAULT_SIZE}."
            )
        if show["clipped"]:
            found.append("The show LUT takes values beyond 0 to 1, which every .cube file clips.")
    elif (look := manifest["errors"]["look"].get("uniform")) and look["p99"] > accuracy.LOOK_P99:
        found.append(
            f"The look is dE00 {look['p99']:.2f} from its formula at the 99th percentile, against "
            f"a limit of {accuracy.LOOK_P99}. A larger --size comes closer."
        )
    if steps.display.transfer == "linear":
        found.append("Every LUT clips light above 1, which the DCTL and the plugin keep.")
    space = steps.settings.working_space
    if space and space.curve and space.curve.encode(0.0) < 0:
        found.append(
            f"The look lifts light below {space.curve.decode(0.0):.4f} to that level, since "
            f"{space.label} gives it negative codes. The DCTL and the plugin keep it."
        )
    return found
