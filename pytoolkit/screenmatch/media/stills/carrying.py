"""Carry a file's credits to the output: true of its new samples, and noted where they cannot go."""

from dataclasses import dataclass, replace

from screenmatch.errors import warn
from screenmatch.media.stills.attributes import credits_in
from screenmatch.media.stills.containers import jpeg
from screenmatch.media.stills.formats import Format
from screenmatch.media.stills.layout import Layout
from screenmatch.media.stills.metadata import exif, xmp
from screenmatch.media.stills.metadata.credits import Credits
from screenmatch.media.stills.metadata.directories import Field, find
from screenmatch.spec.displays import Display, row_of

__all__ = ["Outcome", "carried_credits", "has_blocks"]

_UNCALIBRATED = 0xFFFF
_CAMERA_MARKS = {"srgb": "R98", "adobe-rgb": "R03"}
_WITH_BLOCKS = ("png", "jpeg", "webp", "tiff", "jpegxl", "heif", "psd", "jpeg2000")
_WITHOUT_IPTC = ("webp", "jpegxl")
_LISTED = 4  # keywords in a note


@dataclass(frozen=True)
class Outcome:
    """What has become of the picture, as far as its metadata speak of it."""

    orientation: int
    size: tuple[int, int] | None  # where it is no longer as stored
    display: Display | None  # where it is new
    density: exif.Density | None


def has_blocks(layout: Layout) -> bool:
    """Say whether a file's credits were read as blocks, and not as OpenImageIO's attributes."""
    return layout.kind in _WITH_BLOCKS


def carried_credits(layout: Layout, form: Format, outcome: Outcome) -> Credits:
    """Return the credits for the output, and note what it cannot hold."""
    credits = layout.header.credits if has_blocks(layout) else credits_in(layout.spec)
    if credits.more_xmp and form.name != "jpeg":
        credits = replace(credits, xmp=xmp.merged(credits.xmp, credits.more_xmp), more_xmp=b"")
    credits = _made_true(credits, outcome, layout)
    if not form.blocks:  # which have their own place for the record
        credits = replace(credits, xmp=xmp.with_record(credits.xmp, None))
    if form.blocks and form.name != "png":
        credits = _texts_into_exif(credits, form)
    if credits.iptc and form.name in _WITHOUT_IPTC:
        warn(f"{form.title} has no place for IPTC.")
    if form.name == "dpx" and (credits.exif or credits.iptc or xmp.has_properties(credits.xmp)):
        warn("DPX has no place for Exif, XMP or IPTC, but for the copyright and a few words.")
    if form.name == "openexr" and (credits.exif or credits.iptc):
        warn("EXR has no place for the rarer fields of Exif and IPTC.")
    moved = form.blocks and "tiff" in (form.name, layout.kind)
    if moved and find(exif.parse(credits.exif), *exif.MAKER_NOTE).data:
        warn("the camera maker's notes have moved, and some programs will not follow them.")
    return credits


def _made_true(credits: Credits, outcome: Outcome, layout: Layout) -> Credits:
    fields = exif.parse(credits.exif)
    changes: dict[tuple[int, ...], Field | None] = {}
    stale = [xmp.FURTHER_PICTURES]
    turned = exif.first(fields, exif.ORIENTATION) not in (0, outcome.orientation)
    if turned:
        changes[exif.ORIENTATION] = Field.short(outcome.orientation)
    if outcome.size:
        changes |= dict(zip((exif.WIDTH, exif.HEIGHT), map(Field.long, outcome.size), strict=True))
    if turned or outcome.size or outcome.orientation != layout.orientation:
        stale.append(xmp.GEOMETRY)
    stated = exif.Density.in_fields(fields)
    if stated and outcome.density and stated.pixel_aspect != outcome.density.pixel_aspect:
        changes |= {(tag,): each for tag, each in outcome.density.fields().items()}
    if outcome.display:
        row = row_of(outcome.display)
        mark = _CAMERA_MARKS.get(row.display.name if row else "")
        changes[exif.COLOUR_SPACE] = Field.short(1 if mark == "R98" else _UNCALIBRATED)
        changes[exif.INTEROP_INDEX] = Field.text(mark) if mark else None
        changes |= dict.fromkeys((exif.WHITE, exif.PRIMARIES, exif.TRANSFER_TABLE, exif.GAMMA))
        stale.append(xmp.COLOUR)
    changes = {path: each for path, each in changes.items() if find(fields, *path).data}
    return replace(
        credits,
        exif=exif.updated(credits.exif, changes, thumbnail=not (turned or outcome.display)),
        xmp=xmp.without(credits.xmp, b"|".join(stale)),
    )


def _texts_into_exif(credits: Credits, form: Format) -> Credits:
    """Move PNG's usual keywords to their places in Exif, and keep comments for JPEG."""
    fields = exif.parse(credits.exif)
    changes: dict[tuple[int, ...], Field] = {}
    comments, lost = [], []
    for keyword, text in credits.texts:
        path, value = (exif.TEXT_TAGS.get(keyword, 0),), Field.text(text)
        vacant = path not in changes and find(fields, *path).data in (b"", value.data)
        if keyword in exif.TEXT_TAGS and vacant:
            changes[path] = value
        elif keyword == jpeg.COMMENT and form.name == "jpeg":
            comments.append((keyword, text))
        else:
            lost.append(keyword)
    if lost := list(dict.fromkeys(lost)):
        names = ", ".join(map(repr, lost[:_LISTED])) + (" and more" if lost[_LISTED:] else "")
        warn(f"{form.title} has no place for the text under {names}.")
    block = exif.updated(credits.exif, changes, thumbnail=True)
    return replace(credits, exif=block, texts=tuple(comments))
