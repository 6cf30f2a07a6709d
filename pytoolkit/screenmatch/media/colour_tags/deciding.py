"""From what a picture file states to the display that it is for."""

import re
from dataclasses import dataclass, replace

import numpy as np

from screenmatch.errors import warn
from screenmatch.media.colour_tags import cicp, icc
from screenmatch.media.colour_tags.cicp import UNSPECIFIED, UNTAGGED, not_display_referred
from screenmatch.media.colour_tags.conversion import Conversion, from_profile, from_values
from screenmatch.media.colour_tags.stated import ColourTags
from screenmatch.spec.displays import (
    DISPLAY_ROWS,
    DISPLAYS,
    GAMMA_RANGE,
    PRIMARIES,
    Display,
    Primaries,
    Transfer,
    row_of,
)
from screenmatch.spec.working_spaces import WORKING_SPACES

__all__ = ["Decision", "Subject", "decide_display"]

_REC709 = PRIMARIES["ITU-R BT.709"]
_LINEAR_SPACES = {
    row.interop_id: Primaries(row.chromaticities)
    for row in WORKING_SPACES.values()
    if not row.curve
}
_ACES = ("lin_ap0_scene", "lin_ap1_scene")
_WIDE = {"lin_rec2020": PRIMARIES["ITU-R BT.2020"], "lin_p3d65": PRIMARIES["P3-D65"]}
_SCENE_LIGHT = _LINEAR_SPACES | {f"{name}_scene": each for name, each in _WIDE.items()}
_DISPLAY_LIGHT = {f"{name}_display": each for name, each in _WIDE.items()}
_CHROMATICITY_TOLERANCE, _GAMMA_TOLERANCE = 0.002, 0.03  # gAMA is often just 0.45

# DPX's codes as those of H.273. Standard definition is shown on Rec. 709 screens today.
_DPX_PRIMARIES = dict.fromkeys(range(4, 11), 1) | {14: 9, 15: 12, 16: 11}
_DPX_TRANSFERS = dict.fromkeys((*range(4, 11), 14, 15, 16), 1) | {17: 16, 19: 18, 21: 17, 22: 13}
_DPX_LOG = {1: "printing density", 3: "logarithmic", 13: "ADX"}
_DPX_OTHER = {11: "depth", 12: "depth", 18: "ICtCp", 20: "ICtCp"}
_DPX_LINEAR, _DPX_PLAIN_LOG, _DPX_P3_D60, _DPX_ACES = 2, 3, 17, 18


@dataclass(frozen=True)
class Subject:
    """What is known of a picture besides its tags."""

    label: str
    title: str  # its format's
    bits: int
    floats: bool
    grey: bool


@dataclass(frozen=True)
class Decision:
    """A display, and how it was arrived at."""

    display: Display
    reason: str
    assumed: bool = False
    colour_space: str | None = None  # what the tags name, as OpenColorIO's configs spell it
    conversion: Conversion | None = None  # which the samples need to be for `display`
    profile: bytes = b""  # the ICC profile, where that is what describes the display
    nameless: str = ""  # a clause on tags that name no display


def decide_display(tags: ColourTags, subject: Subject) -> Decision:
    """Return the display that the weightiest tag names, or refuse colour that is for none."""
    if tags.cinema and not tags.profile:
        return _stated(DISPLAYS["dcdm"], "its digital cinema profile")
    primaries, transfer = tags.cicp or (UNSPECIFIED, UNSPECIFIED)
    whole = primaries not in UNTAGGED and transfer not in UNTAGGED
    # Half a CICP tag yields to a profile, but for an HDR curve, which no profile can describe.
    if whole or transfer in cicp.HDR_TRANSFERS:
        return _from_cicp(primaries, transfer, subject, "its CICP tag")
    if tags.profile and (decision := _from_profile(tags.profile, subject)):
        return decision
    if primaries not in UNTAGGED or transfer not in UNTAGGED:
        return _from_cicp(primaries, transfer, subject, "its CICP tag")
    if tags.interop_id not in ("", "unknown"):
        return _from_interop_id(tags.interop_id, subject)
    if tags.dpx and (decision := _from_dpx(tags, subject)):
        return decision
    if tags.srgb:
        return replace(_stated(DISPLAYS["srgb"], "its sRGB tag"), reason=_default(subject).reason)
    if decision := _from_numbers(tags, subject):
        return decision
    if tags.exif_space and not subject.floats:
        return _stated(DISPLAYS[tags.exif_space], "its Exif tag")
    return _default(subject)


def _default(subject: Subject) -> Decision:
    name, kind = "srgb", subject.title
    if kind == "EXR":
        name, kind = (
            "linear",
            "EXR: display light with white at 1, which a scene-linear render is not",
        )
    elif kind == "DPX":  # FFmpeg and others write "linear" for anything that is not log
        name = "rec709"
    elif subject.floats:
        name, kind = "linear", f"floating-point {kind}"
    elif kind == "TIFF" and subject.bits > 8:
        name, kind = "rec709", "TIFF of more than 8 bits"
    return Decision(DISPLAYS[name], f"the default for {kind}", assumed=True)


def _stated(display: Display, source: str) -> Decision:
    row = row_of(display)
    return Decision(display, f"from {source}", colour_space=row.interop_id if row else None)


def _converted(conversion: Conversion, source: str) -> Decision:
    reason = f"converted from {source}, which matches no display"
    nameless = f"{source} matches no display"
    return Decision(conversion.display, reason, conversion=conversion, nameless=nameless)


def _in_part(decision: Decision, missing: str) -> Decision:
    reason = f"{decision.reason}, with the {missing} assumed"
    return replace(decision, reason=reason, assumed=True)


def _from_cicp(primaries: int, transfer: int, subject: Subject, source: str) -> Decision:
    if primaries in UNTAGGED:
        usual = {14: 9, 15: 9, 16: 9, 17: 12, 18: 9}.get(transfer, 1)
        decision = _from_cicp(usual, transfer, subject, source)
        return decision if subject.grey else _in_part(decision, "primaries")
    if transfer in UNTAGGED:
        film = subject.title == "DPX"
        usual = {9: 14, 10: 17, 11: 17, 12: 17 if film else 13}.get(primaries, 1 if film else 13)
        return _in_part(_from_cicp(primaries, usual, subject, source), "transfer")
    if display := cicp.display_of(primaries, transfer):
        return _stated(display, source)
    if meaning := cicp.meaning_of(primaries, transfer):
        return _converted(from_values(*meaning, floats=subject.floats), source)
    finding = f"{source} is {primaries}/{transfer}"
    raise not_display_referred(subject.label, finding, scene=transfer in cicp.LOG_TRANSFERS)


def _from_profile(profile: bytes, subject: Subject) -> Decision | None:
    source, model = f"its ICC profile '{icc.profile_name(profile)}'", icc.profile_model(profile)
    if model == "CMYK" or (model == "GRAY" and not subject.grey):
        warn(f"{source} is for {model} and not for this picture, so it is ignored.")
        return None
    if display := icc.profile_display(profile):
        return replace(_stated(display, source), profile=profile)
    if (codes := icc.profile_cicp(profile)) and codes[1] in cicp.HDR_TRANSFERS:
        return _from_cicp(*codes, subject, source)
    if (shaper := icc.shaper_of(profile)) and shaper.follows(np.asarray) < 0.001:
        for name in _ACES:
            if shaper.has(_LINEAR_SPACES[name]):
                raise not_display_referred(subject.label, f"{source} is ACES", name, scene=True)
    if model in ("RGB", "GRAY") and (conversion := from_profile(profile, floats=subject.floats)):
        return _converted(conversion, source)
    raise not_display_referred(subject.label, f"{source} is damaged or not for RGB")


def _from_interop_id(tag: str, subject: Subject) -> Decision:
    # An encoded texture, such as srgb_rec709_scene, holds the same codes as the display does.
    wanted = tag if tag.startswith("lin_") else re.sub("_scene$", "_display", tag)
    source = f"its colorInteropID, {tag}"
    for row in DISPLAY_ROWS:
        if row.interop_id == wanted:
            return replace(_stated(row.display, source), colour_space=tag)
    if tag in _DISPLAY_LIGHT:
        conversion = from_values(_DISPLAY_LIGHT[tag], "linear", 0, floats=True)
        return replace(_converted(conversion, source), colour_space=tag)
    kind = "scene-linear " if re.fullmatch("lin_.*_scene", tag) else ""
    scene = not tag.endswith("_display") and tag not in ("data", "bypass")
    raise not_display_referred(subject.label, f"it is tagged {kind}{tag!r}", tag, scene=scene)


def _from_dpx(tags: ColourTags, subject: Subject) -> Decision | None:
    assert tags.dpx
    (colorimetric, transfer), says = tags.dpx, "its header says that it is"
    if transfer in _DPX_LOG:
        space = None if transfer == _DPX_PLAIN_LOG else "adx16" if subject.bits > 12 else "adx10"
        space = WORKING_SPACES[tags.label].interop_id if tags.label in WORKING_SPACES else space
        finding = f"{says} log ({_DPX_LOG[transfer]})"
        raise not_display_referred(subject.label, finding, space, scene=True)
    if colorimetric == _DPX_ACES:
        raise not_display_referred(subject.label, f"{says} ACES", "lin_ap0_scene", scene=True)
    if transfer in _DPX_OTHER or colorimetric == _DPX_P3_D60:
        raise not_display_referred(subject.label, f"{says} {_DPX_OTHER.get(transfer, 'P3-D60')}")
    if tags.label and not transfer:
        if tags.label not in DISPLAYS:
            raise not_display_referred(subject.label, f"{says} for a display of its maker's own")
        return _stated(DISPLAYS[tags.label], "its header's description")
    for row in DISPLAY_ROWS:
        if row.dpx == tags.dpx:
            return _stated(row.display, "its header")
    primaries = _DPX_PRIMARIES.get(colorimetric, UNSPECIFIED)
    if transfer == _DPX_LINEAR and subject.floats:
        return _from_cicp(primaries, 8, subject, "its header")
    if transfer in _DPX_TRANSFERS or primaries not in (1, UNSPECIFIED):
        curve = 14 if transfer in (14, 15) else _DPX_TRANSFERS.get(transfer, UNSPECIFIED)
        return _from_cicp(primaries, curve, subject, "its header")
    return None


def _from_numbers(tags: ColourTags, subject: Subject) -> Decision | None:
    """Decide by a gamma and chromaticities, of which a file may give either."""
    gamma, points = tags.gamma, tags.chromaticities
    if points and not _is_gamut(points):
        warn("its chromaticities make no sense, so they are ignored.")
        points = None
    if gamma and not GAMMA_RANGE[0] <= gamma <= GAMMA_RANGE[1]:
        warn(f"a gamma of {gamma:.3g} makes no sense, so it is ignored.")
        gamma = None
    usual = _default(subject)
    if not gamma and (not points or _near(points, _REC709)):
        light = points and subject.floats
        return replace(usual, colour_space="lin_rec709_scene") if light else None
    primaries = Primaries(points) if points else _REC709
    transfer: Transfer = "linear" if gamma == 1 else "gamma" if gamma else usual.display.transfer
    if subject.floats and not gamma:
        for name, each in _SCENE_LIGHT.items():
            if _near(primaries.chromaticities, each):
                finding = f"it is linear with the primaries of {name}"
                raise not_display_referred(subject.label, finding, name, scene=True)
    found = [f"gamma of {gamma:.3g}"] if gamma else []
    source = "its " + " and ".join(found + ["chromaticities"] * bool(points))
    power = gamma or usual.display.gamma
    alike = (
        display
        for display in DISPLAYS.values()
        if display.transfer == transfer and _near(primaries.chromaticities, display.gamut)
        if transfer != "gamma" or abs(display.gamma - power) < _GAMMA_TOLERANCE
    )
    if display := next(alike, None):
        decision = _stated(display, source)
    else:
        conversion = from_values(primaries, transfer, power, floats=subject.floats)
        decision = _converted(conversion, source)
    return decision if gamma else _in_part(decision, "transfer")


def _near(points: tuple[float, ...], primaries: Primaries) -> bool:
    return np.allclose(points, primaries.chromaticities, rtol=0, atol=_CHROMATICITY_TOLERANCE)


def _is_gamut(points: tuple[float, ...]) -> bool:
    if len(points) != 8 or not np.all(np.abs(points) < 2) or min(points[6:]) < 0.1:
        return False
    corners = np.column_stack([np.reshape(points[:6], (3, 2)), np.ones(3)])
    return bool(abs(np.linalg.det(corners)) > 0.001)
