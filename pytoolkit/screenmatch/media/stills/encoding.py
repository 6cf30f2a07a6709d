"""Turn parts and a header into the bytes of a picture file."""

import io
import shutil
from pathlib import Path

import OpenImageIO as oiio

from screenmatch.errors import ScreenmatchError
from screenmatch.media.stills.containers import dpx, jpeg, jxl, png, tiff, webp
from screenmatch.media.stills.containers.header import Header
from screenmatch.media.stills.formats import Format
from screenmatch.media.stills.layout import Part
from screenmatch.media.stills.library import last_error, native_name
from screenmatch.media.stills.scratch import check_room, scratch_file

__all__ = ["encode"]

_EMBEDDERS = {"png": png.embed, "jpeg": jpeg.embed, "jpegxl": jxl.embed}


def encode(output: Path, path: Path, form: Format, parts: list[Part], header: Header) -> None:
    """Write to `output` the file that is to be called `path`."""
    if form.name == "webp":
        with output.open("wb") as file:
            webp.write(file, parts[0].data, header)
    elif form.name == "dpx" and header.own:
        with output.open("wb") as file:
            dpx.write_plain(file, header.own, parts[0].data, header, path.name)
    else:
        with scratch_file() as scratch:
            if form.name == "jpeg":  # whose writer would not live to tell
                check_room(scratch, 2 * parts[0].data.nbytes)
            _write(path, scratch, form, parts)
            check_room(scratch)
            _complete(scratch, path.name, form, parts, header)
            shutil.copyfile(scratch, output)


def _complete(scratch: Path, name: str, form: Format, parts: list[Part], header: Header) -> None:
    """Add what OpenImageIO cannot write."""
    if any(part.integers for part in parts):
        _restore_integers(scratch, parts)
    with scratch.open("r+b") as file:
        if form.name == "tiff":
            tiff.embed(file, header)
        elif form.name == "dpx":
            dpx.embed(file, header, name, parts[0].spec.get_int_attribute("Orientation") or 1)
        elif form.name in _EMBEDDERS:
            bare = io.BytesIO(file.read())
            file.seek(0)
            _EMBEDDERS[form.name](bare, file, header)
            file.truncate()


def _write(path: Path, scratch: Path, form: Format, parts: list[Part]) -> None:
    file, name = oiio.ImageOutput.create(form.name), native_name(scratch)
    if file is None:
        raise ScreenmatchError(f"{path}: this OpenImageIO cannot write {form.title}. Try TIFF.")
    if form.name == "jpeg":
        parts[0].spec.attribute("compression", "jpeg:95")
        parts[0].spec.attribute("jpeg:subsampling", "4:4:4")
    for part in parts if form.name in ("tiff", "openexr") else ():
        if "DateTime" not in part.spec.extra_attribs:  # else it adds the time, and files differ
            part.spec.attribute("DateTime", "")
    specs = tuple(part.spec for part in parts)
    good = file.open(name, specs) if len(specs) > 1 else file.open(name, specs[0])
    for index, part in enumerate(parts):
        good = good and (index == 0 or file.open(name, part.spec, "AppendSubimage"))
        good = good and file.write_image(part.data)
    good = file.close() and good
    detail = last_error(file).strip().partition("\n")[0].replace(str(scratch), path.name)
    if not good and form.name == "jpegxl" and (parts[0].data < 0).any():
        raise ScreenmatchError(
            f"{path}: libjxl cannot store these negative values without loss. Write an EXR."
        )
    if not good:
        raise ScreenmatchError(
            f"{path}: cannot write it ({detail}). Check the folder and its free space."
        )


def _restore_integers(scratch: Path, parts: list[Part]) -> None:
    """Put back an EXR's 32-bit identifiers. OpenImageIO's binding writes them through floats."""
    import OpenEXR

    file = OpenEXR.File(native_name(scratch), separate_channels=True)
    for stored, part in zip(file.parts, parts, strict=True):
        for name, values in part.integers.items():
            stored.channels[name].pixels[...] = values
    file.write(native_name(scratch))
    check_room(scratch)
