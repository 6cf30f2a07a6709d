"""Choosing a config's display and view, and telling which of our displays they render for."""

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import PyOpenColorIO as ocio

from screenmatch.errors import ScreenmatchError
from screenmatch.method.arrays import Image
from screenmatch.spec.displays import DISPLAYS, Display, parse_display
from screenmatch.views.configs import find_name, space_names

__all__ = ["choose_display", "identify", "views_of"]

# OpenColorIO's own encodings of our displays, which a config's are measured against.
_ENCODINGS = {
    "rec709": "REC.1886-REC.709",
    "gamma22": "G2.2-REC.709",
    "srgb": "sRGB",
    "display-p3": "DisplayP3",
    "p3-d65": "G2.6-P3-D65",
    "p3-dci": "G2.6-P3-DCI-BFD",
    "rec2020": "REC.1886-REC.2020",
    "rec2100-pq": "REC.2100-PQ",
    "p3-d65-pq": "ST2084-P3-D65",
    "rec2100-hlg": "REC.2100-HLG-1000nit",
    "dcdm": "DCDM-D65",
}
_XYZ_ROLE = "cie_xyz_d65_interchange"
# A shadow, a light grey, a red, a green and a blue, all within Rec. 709.
_PROBES = [
    [0.0095, 0.01, 0.0109],
    [0.665, 0.7, 0.762],
    [0.3, 0.2, 0.12],
    [0.27, 0.45, 0.17],
    [0.19, 0.14, 0.58],
]
_TOLERANCE = 0.002  # two ten-bit codes; sRGB and gamma 2.2 are twelve times as far apart
_NO_DISPLAYS = ("scene-linear", "log", "data", "edr-video")  # among a space's encodings


def views_of(config: ocio.Config, display: str) -> list[str]:
    """Return a display's views, the default first, with those that are switched off."""
    kinds = (ocio.VIEW_SHARED, ocio.VIEW_DISPLAY_DEFINED)
    hidden = [view for kind in kinds for view in config.getViews(kind, display)]
    return list(dict.fromkeys([*config.getViews(display), *hidden]))


def choose_display(
    config: ocio.Config, name: str | None, view: str | None, ours: Display | None
) -> str:
    """Return the display that is named, or else the first that has `view` and is `ours`."""
    displays: list[str] = list(dict.fromkeys([*config.getDisplays(), *config.getDisplaysAll()]))
    if name is not None:
        try:
            return find_name("OpenColorIO display", name, displays)
        except ScreenmatchError:
            wanted = _parse(name)
            if found := wanted and next(_rendering_for(config, displays, None, wanted), None):
                return found
            raise
    if not displays:
        raise ScreenmatchError("the OpenColorIO config has no displays. Choose another.")
    if view is not None:
        every = dict.fromkeys(each for display in displays for each in views_of(config, display))
        view = find_name("view", view, every)
        displays = [display for display in displays if view in views_of(config, display)]
    if ours is None:
        return displays[0]
    if found := next(_rendering_for(config, displays, view, ours), None):
        return found
    if identify(config, displays[0], view or config.getDefaultView(displays[0])) is None:
        return displays[0]
    raise ScreenmatchError(
        f"no display of the OpenColorIO config renders for {ours.name}"
        f"{f' with the view {view!r}' if view else ' with its default view'}. Name a view that "
        f"does with --ocio-view; or name a display with --ocio-display, such as {displays[0]!r}, "
        "and change --display to --out-display."
    )


def identify(config: ocio.Config, display: str, view: str) -> Display | None:
    """Return our display for a view: by measurement where the config allows, else by name."""
    name = config.getDisplayViewColorSpaceName(display, view)
    space = config.getColorSpace(display if name == ocio.OCIO_VIEW_USE_DISPLAY_NAME else name)
    if space is None or space.isData() or space.getEncoding() in _NO_DISPLAYS:
        return None
    named = (_parse(each) for each in (*space_names(space), view, display))
    by_name = next((each for each in named if each), None)
    # A space called "linear" is nearly always the scene's light.
    if by_name and by_name.transfer == "linear" and space.getEncoding() != "display-linear":
        by_name = None
    if space.getReferenceSpaceType() != ocio.REFERENCE_SPACE_DISPLAY:
        return by_name
    if not config.hasRole(_XYZ_ROLE):
        return by_name
    with suppress(ocio.Exception, ocio.ExceptionMissingFile):
        codes = _encode(config, ocio.ColorSpaceTransform(_XYZ_ROLE, space.getName()))
        for ours, style in _ENCODINGS.items():
            encoding = ocio.BuiltinTransform(f"DISPLAY - CIE-XYZ-D65_to_{style}")
            if np.abs(_encode(config, encoding) - codes).max() < _TOLERANCE:
                return DISPLAYS[ours]
    return None if by_name is None or by_name.name in _ENCODINGS else by_name


def _rendering_for(
    config: ocio.Config, displays: list[str], view: str | None, ours: Display
) -> Iterator[str]:
    for display in displays:
        if identify(config, display, view or config.getDefaultView(display)) == ours:
            yield display


def _encode(config: ocio.Config, transform: ocio.Transform) -> Image:
    codes = np.array(_PROBES, np.float32)
    config.getProcessor(transform).getDefaultCPUProcessor().applyRGB(codes)
    return codes


def _parse(name: str) -> Display | None:
    """ACES 1 configs call their display spaces "Output - Rec.709" and the like."""
    with suppress(ScreenmatchError):
        return parse_display(re.sub("^(Output - |out_)", "", name))
    return None
