"""The Academy/ASC Common LUT Format, version 3."""

import re
from collections.abc import Iterable

import PyOpenColorIO as ocio

__all__ = ["clf_text", "fits_clf"]

_FORMAT = "Academy/ASC Common LUT Format"


def clf_text(
    stage: ocio.GroupTransform, name: str, takes: str, gives: str, comments: Iterable[str]
) -> str:
    """Return the file that holds `stage`, the same under every release of OpenColorIO."""
    metadata = stage.getFormatMetadata()
    metadata.setID(f"screenmatch_{name}")
    metadata.setName(name)
    for comment in comments:
        metadata.addChildElement("Description", comment)
    metadata.addChildElement("InputDescriptor", takes)
    metadata.addChildElement("OutputDescriptor", gives)
    text = str(stage.write(_FORMAT, ocio.Config.CreateRaw()))
    # OpenColorIO 2.6 adds SMPTE's namespace, which readers of CLF 3 may refuse.
    return re.sub(r'(<ProcessList\b[^>]*?) xmlns="[^"]*"', r"\1", text, count=1)


def fits_clf(transform: ocio.GroupTransform) -> bool:
    """Say whether the format has every operation that `transform` uses."""
    try:
        transform.write(_FORMAT, ocio.Config.CreateRaw())
    except ocio.Exception:
        return False
    return True
