"""What a picture file says about its display, and how to make it say so."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np
from OpenImageIO import ImageSpec, ParamValueList, TypeDesc

from screenmatch.media.colour_tags import icc
from screenmatch.media.colour_tags.cicp import (
    UNSPECIFIED,
    code_points,
    display_of,
    not_display_referred,
)
from screenmatch.media.stills.formats import FORMATS, Format
from screenmatch.spec.displays import DISPLAYS, Display

__all__ = [
    "decide_display",
    "erase",
    "has_video_levels",
    "profile_of",
    "tag_display",
    "text_of",
    "untag",
]

# The Color Interop Forum's names, which EXR files carry as colorInteropID.
_INTEROP_IDS = {
    "rec709": "g24_rec709_display",
    "gamma22": "g22_rec709_display",
    "srgb": "srgb_rec709_display",
    "display-p3": "srgb_p3d65_display",
    "p3-d65": "g26_p3d65_display",
    "p3-dci": "screenmatch:g26_p3dci_display",
    "rec2020": "screenmatch:g24_rec2020_display",
    "rec2100-pq": "pq_rec2020_display",
    "p3-d65-pq": "pq_p3d65_display",
    "rec2100-hlg": "hlg_rec2020_display",
    "linear": "lin_rec709_display",
}
_COLOUR_TAGS = (
    "ICCProfile.*|CICP|oiio:ColorSpace|oiio:Gamma|colorInteropID|chromaticities|adoptedNeutral|"
    "acesImageContainerFlag|Exif:ColorSpace|Exif:Gamma|photoshop:ICCProfile|dpx:Transfer|"
    "dpx:Colorimetric|dpx:(Low|High)(Data|Quantity)"
)
_DPX_LOG = ("Logarithmic", "Printing density", "ADX")
_DPX_LABEL = "screenmatch:"  # in the description, before a display that has no transfer code
_DPX_VIDEO = re.compile("ITU-R|SMPTE|.* video")


def text_of(spec: ImageSpec, name: str) -> str:
    """Return a text attribute, or nothing if it is absent or not UTF-8."""
    try:
        return spec.get_string_attribute(name)
    except UnicodeDecodeError:
        return ""


def profile_of(spec: ImageSpec) -> bytes:
    """Return the embedded ICC profile, or nothing."""
    profile = spec.getattribute("ICCProfile")
    return b"" if profile is None else bytes(profile)


def decide_display(path: Path, kind: str, spec: ImageSpec, floats: bool) -> tuple[Display, str]:
    """Return the file's display and the reason for it, or refuse colour that has none."""
    if (cicp := spec.getattribute("CICP")) and UNSPECIFIED not in cicp[:2]:
        if display := display_of(*cicp[:2]):
            return display, "from its CICP tag"
        raise not_display_referred(path, f"its CICP tag is {cicp[0]}/{cicp[1]}")
    if profile := profile_of(spec):
        name = f"its ICC profile '{icc.profile_name(profile)}'"
        if display := icc.profile_display(profile):
            return display, f"from {name}"
        raise not_display_referred(path, f"{name} matches no known display")
    if kind == "openexr":
        return _exr_display(path, spec)
    if kind in ("dpx", "cineon"):
        return _dpx_display(path, spec, floats)
    if kind == "hdr":
        raise not_display_referred(path, "Radiance pictures are scene-linear")
    if text_of(spec, "oiio:ColorSpace").startswith(("g22_adobergb", "AdobeRGB")):
        raise not_display_referred(path, "it is tagged Adobe RGB")
    linear = text_of(spec, "oiio:ColorSpace").startswith("lin_")  # all that a gamma of 1 leaves
    if kind == "png" and (gamma := spec.get_float_attribute("oiio:Gamma", float(linear))):
        names = {1.0: "linear", 2.2: "gamma22", 2.4: "rec709"}
        if round(gamma, 1) in names:
            return DISPLAYS[names[round(gamma, 1)]], "from its gamma tag"
        raise not_display_referred(path, f"it is tagged gamma {gamma:.2g}")
    title = FORMATS[kind].title if kind in FORMATS else kind.upper()
    if floats:
        return DISPLAYS["linear"], f"the default for floating-point {title}"
    if kind == "tiff" and spec.format.size() > 1:
        return DISPLAYS["rec709"], "the default for TIFF of more than 8 bits"
    return DISPLAYS["srgb"], f"the default for {title}"


def _exr_display(path: Path, spec: ImageSpec) -> tuple[Display, str]:
    if spec.get_int_attribute("acesImageContainerFlag"):
        raise not_display_referred(path, "it is scene-linear ACES")
    if (tag := text_of(spec, "colorInteropID")) not in ("", "unknown"):
        # An encoded texture, such as srgb_rec709_scene, holds the same codes as the display does.
        wanted = tag if tag.startswith("lin_") else re.sub("_scene$", "_display", tag)
        for name, known in _INTEROP_IDS.items():
            if known == wanted:
                return DISPLAYS[name], f"from its colorInteropID, {tag}"
        kind = "scene-linear " if re.fullmatch("lin_.*_scene", tag) else ""
        raise not_display_referred(path, f"it is tagged {kind}'{tag}'")
    primaries = spec.getattribute("chromaticities")
    if primaries and not np.allclose(primaries, icc.CHROMATICITIES["ITU-R BT.709"], atol=0.002):
        raise not_display_referred(path, "it is linear with primaries other than Rec. 709's")
    reason = (
        "the default for EXR: display light with white at 1, which a scene-linear render is not"
    )
    return DISPLAYS["linear"], reason


def _dpx_display(path: Path, spec: ImageSpec, floats: bool) -> tuple[Display, str]:
    transfer = text_of(spec, "dpx:Transfer") or "Printing density"  # Cineon is nothing else
    if transfer in _DPX_LOG:
        raise not_display_referred(path, f"its header says that it is log ({transfer})")
    if _DPX_VIDEO.match(transfer):
        return DISPLAYS["rec709"], f"from its header, which says {transfer}"
    start, _, name = text_of(spec, "ImageDescription").partition(_DPX_LABEL)
    if transfer == "User defined" and not start and name in DISPLAYS:
        return DISPLAYS[name], "from its header's description"
    if transfer == "Linear" and floats:
        return DISPLAYS["linear"], "from its header"
    # FFmpeg and others write "Linear" for anything that is not log.
    return DISPLAYS["rec709"], "the default for DPX"


def has_video_levels(spec: ImageSpec, bits: int) -> bool:
    """Say whether the file declares black at 16 and white at 235, on a scale of 8 bits."""
    if cicp := spec.getattribute("CICP"):
        return not cicp[3]
    levels = (spec.get_int_attribute("dpx:LowData"), spec.get_int_attribute("dpx:HighData"))
    return bits >= 8 and levels == (16 << (bits - 8), 235 << (bits - 8))


def untag(spec: ImageSpec) -> None:
    """Remove all that describes the colour."""
    erase(spec, _COLOUR_TAGS)
    if text_of(spec, "ImageDescription").startswith(_DPX_LABEL):
        spec.erase_attribute("ImageDescription")


def erase(spec: ImageSpec, pattern: str) -> None:
    """Remove the attributes whose names match. OpenImageIO's own patterns have no alternatives."""
    kept = ParamValueList()
    for attribute in spec.extra_attribs:
        with suppress(UnicodeDecodeError):
            if not re.fullmatch(pattern, attribute.name, re.IGNORECASE):
                kept.append(attribute)
    spec.extra_attribs = kept


def tag_display(spec: ImageSpec, form: Format, display: Display, profile: bytes = b"") -> None:
    """Describe `display` in the way that the format has, with `profile` if there is one."""
    if form.name == "openexr":
        spec.attribute("colorInteropID", _INTEROP_IDS[display.name])
        spec.attribute(
            "chromaticities", TypeDesc("float[8]"), icc.CHROMATICITIES[display.primaries]
        )
    elif form.name == "dpx":
        name = "ITU-R 709-4" if display.name == "rec709" else "User defined"
        spec.attribute("dpx:Transfer", name)
        spec.attribute("dpx:Colorimetric", name)
        if display.name != "rec709":
            spec.attribute("ImageDescription", _DPX_LABEL + display.name)
    elif not profile and display.name == "srgb" and form.name != "tiff":
        spec.attribute("oiio:ColorSpace", "srgb_rec709_scene")
    else:
        if display.hdr and not profile and form.name in ("png", "jpegxl"):
            spec.attribute("CICP", TypeDesc("int[4]"), (*code_points(display), 0, 1))
            return
        data = np.frombuffer(profile or icc.make_profile(display), np.uint8)
        spec.attribute("ICCProfile", TypeDesc(f"uint8[{len(data)}]"), data)
