"""Decode all the parts of a picture file, with nothing converted on the way."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from screenmatch.errors import ScreenmatchError
from screenmatch.media.picture import upright_view
from screenmatch.media.stills.attributes import XMP
from screenmatch.media.stills.containers import heif, jpeg, jxl, netpbm
from screenmatch.media.stills.containers.dpx import DpxHeader
from screenmatch.media.stills.containers.header import ANIMATED, Header
from screenmatch.media.stills.damage import damaged, unreadable
from screenmatch.media.stills.fallback import decode_by_pillow
from screenmatch.media.stills.formats import FORMATS, PICTURE_SUFFIXES
from screenmatch.media.stills.headers import check_samples, refusing_damage
from screenmatch.media.stills.layout import Part
from screenmatch.media.stills.library import last_error, native_name, spec_for
from screenmatch.media.stills.scratch import scratch_file
from screenmatch.media.stills.ycbcr import as_rgb
from screenmatch.method.arrays import MAX_PIXELS, Image, check_size

__all__ = ["decode", "opened"]

MAX_BYTES = MAX_PIXELS * 32  # in all parts and channels: eight floats for each pixel of the limit

_TYPES = ("uint8", "uint16", "uint", "half", "float", "double")
_OWN_DECODERS = {"heif": heif.decode, "pam": netpbm.decode_pam}
_SEVERAL_PARTS = ("openexr", "tiff", "dpx", "ico")
_TIFF_YCBCR, _TIFF_JPEG = 6, (6, 7)  # a photometric interpretation, and compressions
_SWITCH = threading.Lock()


def decode(path: Path, kind: str, header: Header) -> tuple[str, list[Part]]:
    """Return the file's format and its parts. What shows only now is added to `header`."""
    check_samples(path, kind)
    if own := decode_by_pillow if header.decoder == "pillow" else _OWN_DECODERS.get(kind):
        with refusing_damage(path) as raw:
            pixels, bits = own(raw, header)
        spec = spec_for(pixels)
        check_size(spec.width, spec.height, str(path))
        spec.attribute("oiio:BitsPerSample", bits)
        return kind, [Part(spec, pixels)]
    with opened(path, kind, header) as file:
        kind, specs = file.format_name(), _specs(path, file, header)
        if kind == "dpx":
            return kind, _read_dpx(path, file, specs, header)
        parts = [_read_part(path, file, header, *each) for each in enumerate(specs)]
    if header.decoder == "xyb":
        pixels = jxl.as_codes(parts[0].data, header)
        parts = [Part(spec_for(pixels), pixels)]
    if kind == "ico":  # one icon at several sizes
        parts = [max(parts, key=lambda part: part.data.size)]
    for part in parts if kind == "tiff" else ():
        _turn_white_up(part)
        _undo_flips(part)
    if kind == "gif" and header.credits.xmp:
        parts[0].spec.attribute(XMP, header.credits.xmp.decode(errors="replace"))
    return kind, parts


@contextmanager
def opened(path: Path, kind: str, header: Header) -> Iterator[oiio.ImageInput]:
    """Open a file with OpenImageIO."""
    config = oiio.ImageSpec()
    config.attribute("oiio:UnassociatedAlpha", 1)  # else straight alpha is multiplied in
    config.attribute("oiio:RawColor", int(header.decoder == "ycbcr"))
    with ExitStack() as stack:
        name = native_name(path)
        if header.stand_in:
            scratch = stack.enter_context(scratch_file(FORMATS[kind].suffixes[0]))
            scratch.write_bytes(header.stand_in)
            name = native_name(scratch)
        subsampled = header.decoder == "subsampled"
        file = _open_subsampled(name, header) if subsampled else oiio.ImageInput.open(name, config)
        if file is None:
            last_error()
            raise _refusal(path, header)
        stack.callback(setattr, header, "stand_in", b"")  # which a layout has no use for
        stack.callback(file.close)
        yield file


def _open_subsampled(name: str, header: Header) -> oiio.ImageInput | None:
    """Open a luminance-chroma EXR, which only the older of OpenImageIO's two readers takes."""
    with _SWITCH:
        usual = oiio.get_int_attribute("openexr:core")
        oiio.attribute("openexr:core", 0)
        try:
            file = oiio.ImageInput.open(name)
        finally:
            oiio.attribute("openexr:core", usual)
    last_error()
    if file is None or not file.spec().get_int_attribute("openexr:luminancechroma"):
        return None
    header.rarity = ""
    if file.spec().roi != file.spec().roi_full or file.spec().x or file.spec().y:
        header.rarity = "a luminance-chroma EXR with a data window of its own"
    return file


def _refusal(path: Path, header: Header) -> ScreenmatchError:
    if header.rarity:
        return unreadable(path, header.rarity)
    if path.suffix.lower() in PICTURE_SUFFIXES:
        return ScreenmatchError(
            f"{path}: not a picture, or one that is damaged, ends early or is beyond the limit of "
            "16384 x 16384 pixels in all. Copy it again, or scale it down."
        )
    titles = ", ".join(each.title for each in FORMATS.values())
    return ScreenmatchError(
        f"{path}: not a picture that can be read. Convert it to one of {titles}."
    )


def _specs(path: Path, file: oiio.ImageInput, header: Header) -> list[oiio.ImageSpec]:
    specs: list[oiio.ImageSpec] = []
    kind, total = file.format_name(), 0
    while file.seek_subimage(len(specs), 0):
        spec = oiio.ImageSpec(file.spec())
        check_size(spec.width, spec.height, str(path))
        if kind == "openexr":
            check_size(spec.full_width, spec.full_height, f"the display window of {path}")
        if spec.deep or spec.depth > 1:
            raise ScreenmatchError(f"{path}: deep and volume images are not pictures. Flatten it.")
        if kind == "gif" and file.seek_subimage(1, 0):
            raise ScreenmatchError(f"{path}: {ANIMATED}")
        if kind in ("openexr", "tiff", "dds") and file.seek_subimage(len(specs), 1):
            header.lost.append("the smaller levels of a mipmap")
        if kind == "openexr" and "textureformat" in spec.extra_attribs:
            spec.attribute("openexr:levelmode", 0)  # else its header would promise them again
        total += spec.image_bytes()
        if total > MAX_BYTES:
            raise ScreenmatchError(
                f"{path}: its channels and parts take more than the limit of "
                f"{MAX_BYTES >> 30} GiB. Save the picture on its own."
            )
        specs.append(spec)
        if kind not in _SEVERAL_PARTS:
            break
    detail = last_error(file)  # some readers count looking past the last part as one
    if not specs:
        raise damaged(path, detail)
    return specs


def _read_dpx(
    path: Path, file: oiio.ImageInput, specs: list[oiio.ImageSpec], header: Header
) -> list[Part]:
    with refusing_damage(path) as raw:
        dpx = DpxHeader.parse(raw.read(1024))
        assert dpx
        specs[0].attribute("oiio:Endian", dpx.endian)
        if dpx.plain:
            header.own, pixels = dpx.read_plain(raw)
            return [Part(specs[0], pixels)]
    parts = [_read_part(path, file, header, *each) for each in enumerate(specs)]
    dpx.mend(path, parts[0].data)
    if header.decoder == "ycbcr":
        if dpx.bits > 16 or dpx.width < 2:
            raise unreadable(path, "a rare kind of Y'CbCr DPX")
        parts[0] = as_rgb(parts[0], header.colour)
    return parts


def _read_part(
    path: Path, file: oiio.ImageInput, header: Header, index: int, spec: oiio.ImageSpec
) -> Part:
    def read(channels: range, sample: str) -> Image:
        data = file.read_image(index, 0, channels.start, channels.stop, sample)
        # The JPEG reader fills a short file with grey, and only complains, as it does of padding.
        detail = last_error(file)
        if data is None or (detail and not jpeg.is_whole(header.stand_in)):
            raise unreadable(path, header.rarity) if header.rarity else damaged(path, detail)
        return np.reshape(data, (spec.height, spec.width, len(channels)))

    types = [str(each) for each in spec.channelformats]
    sample = "float" if len(set(types)) > 1 else str(spec.format)
    part = Part(spec, read(range(spec.nchannels), sample if sample in _TYPES else "double"))
    for at, name in enumerate(types if len(set(types)) > 1 else ()):
        if name == "uint":  # identifiers, which no float holds exactly
            part.integers[spec.channelnames[at]] = read(range(at, at + 1), "uint")[..., 0]
    return part


def _turn_white_up(part: Part) -> None:
    """Finish a TIFF in which 0 is white. OpenImageIO inverts only 8 bits, and then alpha too."""
    if part.spec.get_int_attribute("tiff:PhotometricInterpretation", 1) == 0:
        wrong = part.data[..., 1:] if part.data.dtype == np.uint8 else part.data[..., :1]
        wrong[...] = ~wrong if wrong.dtype.kind == "u" else 1 - wrong


def _undo_flips(part: Part) -> None:
    """Give a TIFF's rows as stored. For Y'CbCr and some JPEG, libtiff does half of the turning."""
    spec = part.spec
    ycbcr = spec.get_int_attribute("tiff:PhotometricInterpretation") == _TIFF_YCBCR
    if ycbcr or (spec.get_int_attribute("tiff:Compression") in _TIFF_JPEG and spec.nchannels != 3):
        flips = (spec.get_int_attribute("Orientation", 1) - 1) % 4 + 1
        part.data = np.ascontiguousarray(upright_view(part.data, flips))
