"""The lines that tell the user what was decided. Each is None where there is nothing to say."""

from collections.abc import Sequence
from dataclasses import replace

from screenmatch.delivery.request.shots import Master, Shot
from screenmatch.errors import warn
from screenmatch.media.frame_list import brief_frames
from screenmatch.media.mask import Mask
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.source import Selection
from screenmatch.method.matte import Area
from screenmatch.method.settings import Settings

__all__ = ["area_text", "gaps", "mask", "matte", "peak", "screens", "shots", "size", "slightness"]

SLIGHT_STEP = 0.1  # of the step that the model was fitted to


def gaps(selection: Selection) -> str | None:
    missing = selection.missing
    if not missing:
        return None
    return f"Gaps: the input has no frame {brief_frames(missing)} ({len(missing)} in all)."


def peak(settings: Settings, picture: TaggedPicture, *, given: bool) -> str | None:
    is_pq = settings.display.transfer == "pq"
    if given and not is_pq:
        warn(f"--peak is for PQ displays, and has no effect on {settings.display.name}.")
    if given or not is_pq:
        return None
    if picture.peak:
        return f"Peak: {settings.peak:g} nits, the master's."
    return f"Peak: {settings.peak:g} nits, the default. Give the master's with --peak."


def area_text(area: Area, picture: TaggedPicture) -> str:
    shape = f"{area.width * picture.pixel_aspect / area.height:.2f}:1"
    if picture.pixel_aspect != 1:
        shape += f" at a pixel aspect of {picture.pixel_aspect:.3g}"
    return f"{area.width} x {area.height} at {area.x}, {area.y} ({shape})"


def matte(area: Area | None, picture: TaggedPicture) -> str | None:
    return area and f"Matte: the picture is {area_text(area, picture)}; the bars are left alone."


def shots(listed: Sequence[Shot], master: Master) -> str | None:
    if not listed:
        return None
    span = master.span(range(listed[0].frames.start, listed[-1].frames.stop))
    return (
        f"Shots: {len(listed)} over {span}, {sum(bool(each.trims) for each in listed)} with trims. "
        f"Frame {master.numbers.start} is {master.timecode(master.numbers.start)}."
    )


def mask(found: Mask | None) -> str | None:
    if found is None:
        return None
    values, spared = "alpha" if found.in_alpha else "brightness", int(found.invert)
    return f"Mask: the {values} of {found.source.path.name}; at {spared} the picture is left alone."


def screens(framed: Settings) -> str:
    ends = (f"{each.name} ({each.angle:.2f} degrees)" for each in (framed.source, framed.target))
    strength = "" if framed.strength == 1 else f", strength {framed.strength:g}"
    return f"Screens: {' to '.join(ends)}; model {framed.model.name}{strength}."


def slightness(framed: Settings) -> str | None:
    if framed.largest_step >= SLIGHT_STEP:
        return None
    close = abs(replace(framed, strength=1).t) < SLIGHT_STEP
    cause = "The angles are close" if close else "The strength or the trims are low"
    extent = "all but unchanged" if framed.largest_step else "unchanged"
    return f"{cause}, so the correction leaves the picture {extent}."


def size(before: TaggedPicture, after: TaggedPicture) -> str | None:
    height, width, _ = after.pixels.shape
    if after.pixels.shape == before.pixels.shape:
        return None
    if after.pixel_aspect != 1 and abs(after.pixel_aspect / before.pixel_aspect - 1) > 0.001:
        warn(
            f"{width} x {height} is not the picture's shape, which is kept by a pixel aspect of "
            f"{after.pixel_aspect:.3g}. For square pixels give one side, as --scale {width}x."
        )
    return f"Size: {width} x {height}."
