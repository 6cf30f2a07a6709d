"""Work a job out whole. All that can be refused is refused here, and nothing is written."""

import json
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from screenmatch.delivery import remarks
from screenmatch.delivery.checksums import Checksums
from screenmatch.delivery.inheritance import inherited_options
from screenmatch.delivery.inputs import PIPE, Place
from screenmatch.delivery.ledger import older_frames
from screenmatch.delivery.loop import Version
from screenmatch.delivery.recipe import Recipe, make_tag, note_earlier_correction
from screenmatch.delivery.request import RenderRequest
from screenmatch.delivery.routes import Route, is_video
from screenmatch.delivery.scope import in_segments, narrowed
from screenmatch.delivery.sinks.base import Brief, Sink
from screenmatch.delivery.sinks.sequence import SequenceSink
from screenmatch.delivery.sinks.still import StillSink
from screenmatch.delivery.treatment import Treatment
from screenmatch.errors import warn
from screenmatch.files import check_output
from screenmatch.media.footage import auto_area, open_source, open_stream
from screenmatch.media.frame_list import brief_frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import Reading
from screenmatch.media.sequences import Pattern
from screenmatch.media.source import Selection, Source
from screenmatch.method.matte import Area
from screenmatch.method.settings import Settings
from screenmatch.views import make_transform, note_scene_light

__all__ = ["Job", "plan_job"]


@dataclass(frozen=True)
class Job:
    """One input, and the outputs that are made from one reading of it."""

    request: RenderRequest
    route: Route
    source: Source
    selection: Selection
    versions: tuple[Version, ...]
    angles: tuple[tuple[float, float], ...]  # for each version, on the two screens
    pixels: int  # in a frame, at the largest that it gets
    remarks: tuple[str, ...]  # what was decided, for the user
    mixed: bool  # the input is known to hold frames of different settings


def plan_job(route: Route, request: RenderRequest) -> Job:
    """Open the input, and decide everything about its outputs."""
    request = narrowed(request, route)
    request = replace(request, reading=_reading(route, request))
    source = _open(_placed(route.input.place, request), request)
    selection = source.select(request.frames)
    for place in route.outputs:
        if isinstance(place, Path) and (place.parent.is_dir() or not route.makes_folders):
            check_output(place, overwrite=request.overwrite or request.resume)
    first = source.first()
    note_scene_light(first)
    inherited = [inherited_options(place, request) for place in route.outputs]
    options: list[Any] = [
        request.options | old | {"target": rung.target, "display": first.display}
        for rung, old in zip(request.rungs, inherited, strict=True)
    ]
    settings = [Settings.create(**each) for each in options]
    area = _film_area(source, first) if settings[0].matte == "auto" else None
    said = [
        remarks.gaps(selection),
        first.display_note,
        remarks.peak(settings[0], given="peak" in request.options),
        remarks.matte(area, first),
        *map(remarks.inherited, inherited),
    ]
    height, width, _ = first.pixels.shape
    versions, angles, pixels = [], [], width * height
    checksums = Checksums(source, selection.numbers)
    for place, rung, each in zip(route.outputs, request.rungs, settings, strict=True):
        treatment = Treatment(each, area, (width, height), rung.scale)
        recipe, framed = _recipe(source, request, treatment), treatment.framed(first)
        if framed.largest_step:
            treatment = replace(treatment, tag=make_tag(recipe))
            note_earlier_correction(first, source.path)
        sample = treatment.stand_in(first)
        brief = Brief(request, source, selection, checksums, sample, each.output_display, recipe)
        sink = _plan_sink(_placed(place, request), route, brief)
        versions.append(Version(str(place), treatment, sink))
        angles.append((framed.source.angle, framed.target.angle))
        pixels = max(pixels, sample.pixels.shape[0] * sample.pixels.shape[1])
        said += [*remarks.screens(framed), remarks.size(first, sample), sink.describe()]
    if numbers := versions[0].sink.numbers:
        selection = replace(selection, numbers=numbers, count=len(numbers))
    lines = tuple(dict.fromkeys(filter(None, said)))
    mixed = _note_older_frames(route.input.place, selection)
    return Job(
        request, route, source, selection, tuple(versions), tuple(angles), pixels, lines, mixed
    )


def _reading(route: Route, request: RenderRequest) -> Reading:
    transform = make_transform(
        Path(str(route.input.place)),
        display=request.reading.display,
        peak=request.options.get("peak"),
        threads=request.options.get("threads"),
        **request.transform,
    )
    return replace(request.reading, transform=transform)


def _open(place: Place, request: RenderRequest) -> Source:
    if place == PIPE:
        return open_stream(sys.stdin.buffer, request.reading)
    return open_source(place, request.reading, request.threads)


def _plan_sink(place: Place, route: Route, brief: Brief) -> Sink:
    if isinstance(place, Pattern):
        return SequenceSink.plan(place, brief)
    if isinstance(place, Path) and not is_video(place):
        return StillSink.plan(place, brief)
    # Only now, since PyAV is slow to import.
    from screenmatch.delivery.sinks.pipe import PipeSink
    from screenmatch.delivery.sinks.segments import SegmentSink
    from screenmatch.delivery.sinks.video import VideoSink

    if place == PIPE:
        return PipeSink.plan(Path("-.y4m"), brief)
    divided = brief.request.resume or brief.request.scheduler is not None
    return (SegmentSink if divided and in_segments(route) else VideoSink).plan(place, brief)


def _placed(place: Place, request: RenderRequest) -> Place:
    """Return a name that holds on a farm's other machines, whose working folder differs."""
    if request.scheduler is None or place == PIPE:
        return place
    if isinstance(place, Pattern):
        return replace(place, folder=place.folder.absolute())
    return place.absolute()


def _film_area(source: Source, first: TaggedPicture) -> Area | None:
    """Decide the matte, from the whole source whatever part of it is being rendered."""
    height, width, _ = first.pixels.shape
    area = auto_area(source, first)
    if (area.width, area.height) == (width, height):
        return None
    if source.kind != "pipe":
        return area
    # Were the bars to end later, picture would be left uncorrected.
    warn(
        "the first frame has bars, but a pipe cannot be searched for a matte. To leave them "
        f"alone, give --matte {area.width * first.pixel_aspect / area.height:.3f}."
    )
    return None


def _recipe(source: Source, request: RenderRequest, treatment: Treatment) -> Recipe:
    # Machines mount the same storage in different places, so only the end of the path counts.
    folder = "" if source.kind == "pipe" else f"{source.path.parent.resolve().name}/"
    recipe = {"input": folder + source.path.name}
    own = {"area": treatment.area, "scale": treatment.scale and str(treatment.scale)}
    whole = recipe | treatment.settings.describe() | own | request.reading.describe()
    return dict(json.loads(json.dumps(whole)))  # as it will be read back


def _note_older_frames(place: Place, selection: Selection) -> bool:
    """Warn if the input is a render whose change of settings was not finished."""
    if not (isinstance(place, Pattern) and selection.numbers):
        return False
    older = older_frames(place, selection.numbers)
    mixed = 0 < len(older) < len(selection.numbers)
    if mixed:
        warn(f"{place}: frames {brief_frames(older)} were made with other settings than the rest.")
    return mixed
