"""From a display to the tags that state it, in the way that each picture format has."""

from dataclasses import replace

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.colour_tags import icc
from screenmatch.media.colour_tags.cicp import display_codes
from screenmatch.media.colour_tags.stated import ColourTags
from screenmatch.spec.displays import Display, row_of
from screenmatch.spec.working_spaces import WorkingSpace

__all__ = ["tags_for"]

# For a display that has no row. It is refused when read back, and so is never taken for another.
_CUSTOM = "custom_display"
_USER_DEFINED, _LOGARITHMIC = (0, 0), (0, 3)  # in DPX


def tags_for(
    display: Display | WorkingSpace, kind: str, *, profile: bytes = b"", grey: bool = False
) -> ColourTags:
    """Return the tags for a format, by OpenImageIO's name. A given `profile` is kept."""
    if isinstance(display, WorkingSpace):
        return _space_tags(display, kind)
    row = row_of(display)
    if kind == "openexr":
        return ColourTags(
            interop_id=row.interop_id if row else f"screenmatch:{_CUSTOM}",
            # Equal energy is the white that makes three channels plain X, Y and Z.
            chromaticities=display.gamut.chromaticities[:6]
            + ((1 / 3, 1 / 3) if display.gamut.xyz_scale else display.gamut.chromaticities[6:]),
        )
    if kind == "dpx":
        if row and row.dpx:
            return ColourTags(dpx=row.dpx)
        warn(
            f"DPX has no tag for {(row.display if row else display).name} that other programs read."
        )
        return ColourTags(dpx=_USER_DEFINED, label=row.display.name if row else _CUSTOM)
    codes = display_codes(display)
    if display.hdr and not codes:
        raise ScreenmatchError(
            f"no tag describes the HDR display {display.name}. Convert it to rec2100-pq."
        )
    if kind == "png" and display.hdr:
        return ColourTags(cicp=codes, profile=profile)
    if kind == "jpegxl" and display.hdr:
        return ColourTags(cicp=codes)
    if not profile and row and row.display.name == "srgb":
        if kind == "png":
            return ColourTags(srgb=True)
        if kind == "jpegxl" and not grey:
            return ColourTags(cicp=codes)
    tags = ColourTags(
        profile=profile or icc.make_profile(row.display if row else display, grey=grey)
    )
    if kind == "png" and display.gamut.xyz_scale:
        return replace(tags, cicp=codes)
    if kind == "png" and display.transfer != "srgb" and min(display.gamut.chromaticities) >= 0:
        gamma = display.gamma if display.transfer == "gamma" else 1  # for readers of no profile
        return replace(tags, gamma=gamma, chromaticities=display.gamut.chromaticities)
    return tags


def _space_tags(space: WorkingSpace, kind: str) -> ColourTags:
    if kind == "jpegxl":
        raise ScreenmatchError(
            f"JPEG XL must name a display, and {space.name} is for none. Write EXR or TIFF."
        )
    if kind == "openexr":
        return ColourTags(interop_id=space.interop_id, chromaticities=space.chromaticities)
    if kind == "dpx":
        return ColourTags(dpx=_LOGARITHMIC, label=space.name)
    return ColourTags(interop_id=space.interop_id)
