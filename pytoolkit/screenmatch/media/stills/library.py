"""OpenImageIO's names, errors and attributes, in the forms that Python needs."""

import os
import re
from contextlib import suppress
from pathlib import Path

import OpenImageIO as oiio

from screenmatch.errors import ScreenmatchError
from screenmatch.media.stills.metadata.credits import field_text
from screenmatch.method.arrays import Image

__all__ = ["erase", "last_error", "native_name", "spec_for", "text_of"]

_TYPE_NAMES = {"float16": "half", "float32": "float", "float64": "double"}


def native_name(path: Path) -> str:
    """Return a path as OpenImageIO takes it."""
    try:
        return os.fsencode(path).decode()
    except UnicodeDecodeError:
        raise ScreenmatchError(f"{path}: the name is not UTF-8. Rename it.") from None


def last_error(file: oiio.ImageInput | oiio.ImageOutput | None = None) -> str:
    """Return and clear an error, which may quote bytes of a damaged file."""
    try:
        return oiio.geterror() if file is None else file.geterror()
    except UnicodeDecodeError as error:
        return error.object.decode(errors="replace")


def spec_for(pixels: Image) -> oiio.ImageSpec:
    """Return the description of grey or RGB samples, with or without alpha."""
    height, width, channels = pixels.shape
    spec = oiio.ImageSpec(width, height, channels, _TYPE_NAMES.get(*[pixels.dtype.name] * 2))
    if channels == 2:
        spec.channelnames, spec.alpha_channel = ("Y", "A"), 1
    return spec


def text_of(spec: oiio.ImageSpec, name: str) -> str:
    """Return a text attribute, or nothing. What is not UTF-8 is read as Latin-1."""
    try:
        return field_text(spec.get_string_attribute(name).encode(errors="surrogateescape"))
    except UnicodeDecodeError as error:
        return field_text(error.object)
    except TypeError:  # the name itself is not UTF-8
        return ""


def erase(spec: oiio.ImageSpec, pattern: str) -> None:
    """Remove the attributes whose names match. OpenImageIO's own patterns have no alternatives."""
    kept = oiio.ParamValueList()
    for attribute in spec.extra_attribs:
        with suppress(UnicodeDecodeError):
            if not re.fullmatch(pattern, attribute.name, re.IGNORECASE):
                kept.append(attribute)
    spec.extra_attribs = kept
