"""Work a job out whole, so that running it decides nothing."""

import json
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from screenmatch import __version__
from screenmatch.delivery.plan import remarks
from screenmatch.delivery.plan.inputs import PIPE, Place
from screenmatch.delivery.plan.routes import Route
from screenmatch.delivery.plan.scope import narrowed
from screenmatch.delivery.plan.tags import Recipe, digest, make_tag
from screenmatch.delivery.plan.timeline import Timeline
from screenmatch.delivery.plan.treatment import Treatment
from screenmatch.delivery.request.request import Request, Rung
from screenmatch.errors import warn
from screenmatch.fast_engine import available_cores
from screenmatch.files import check_output
from screenmatch.media.footage import auto_area, open_source, open_stream
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import Reading
from screenmatch.media.sequences import Pattern
from screenmatch.media.source import Selection, Source
from screenmatch.method.matte import Area
from screenmatch.method.settings import Settings
from screenmatch.spec.displays import Display
from screenmatch.views import make_transform

__all__ = ["Output", "Plan", "make_plan"]

MAX_WORKERS = 16
PIXELS_IN_FLIGHT = 80_000_000  # about ten UHD frames


@dataclass(frozen=True)
class Output:
    """One version of the input."""

    name: str  # as the user gave it
    place: Place
    timeline: Timeline
    recipe: Recipe
    first: TaggedPicture  # a blank of the size, and with the tag, that the results will have
    framed: Settings  # with the angles that it has on the two screens

    @property
    def display(self) -> Display:
        return self.framed.output_display

    @property
    def active(self) -> float:
        """The share of a frame that lies within the matte."""
        return self.timeline.usual.active_share(self.first)


@dataclass(frozen=True)
class Plan:
    """One input, and the outputs that are made from one reading of it."""

    request: Request
    route: Route
    source: Source
    selection: Selection
    outputs: tuple[Output, ...]
    workers: int  # frames at once
    remarks: tuple[str, ...]  # what was decided, for the user


def make_plan(route: Route, request: Request) -> Plan:
    """Open the input, and decide everything about its frames."""
    request = narrowed(request, route)
    reading = _reading(route, request)
    source = _open(_placed(route.input.place, request), reading, request.threads)
    selection = source.select(request.frames)
    for place in route.outputs:
        if isinstance(place, Path) and (place.parent.is_dir() or not route.makes_folders):
            check_output(place, overwrite=request.overwrite or request.resume)
    first = source.first()
    workers, threads = _share_threads(request, first, selection.count)
    method = request.method | {"display": first.display, "threads": threads}
    if first.peak:
        method.setdefault("peak", first.peak)
    area = _film_area(source, first) if method["matte"] == "auto" else None
    outputs = []
    for place, rung in zip(route.outputs, request.rungs, strict=True):
        settings = Settings.create(**method | {"target": rung.target})
        treatment = Treatment(settings, area, first.size, rung.scale)
        recipe, framed = _recipe(treatment, reading), treatment.framed(first)
        treatment = replace(treatment, name=digest(recipe))
        if framed.largest_step:
            tag = make_tag(recipe, treatment.name)
            treatment = replace(treatment, tag=tag, takes_corrected=request.again)
        treatment.check(first)
        recipe["input"] = _input_name(source)
        placed, sample = _placed(place, request), treatment.stand_in(first)
        outputs.append(Output(str(place), placed, Timeline(treatment), recipe, sample, framed))
    said = [
        remarks.gaps(selection),
        first.display_note,
        remarks.peak(settings, first, given="peak" in request.method),
        remarks.matte(area, first),
    ]
    for each in outputs:
        said += [*remarks.screens(each.framed), remarks.size(first, each.first)]
    lines = tuple(filter(None, said))
    return Plan(request, route, source, selection, tuple(outputs), workers, lines)


def _reading(route: Route, request: Request) -> Reading:
    display, space = request.method.get("display"), request.method.get("working_space")
    assert not isinstance(display, str)
    assert not isinstance(space, str)
    transform = make_transform(
        Path(str(route.input.place)),
        display=display,
        threads=request.method.get("threads"),
        **request.transform,
    )
    return replace(request.reading, display=display, transform=transform, working_space=space)


def _open(place: Place, reading: Reading, threads: int | None) -> Source:
    if place == PIPE:
        return open_stream(sys.stdin.buffer, reading)
    return open_source(place, reading, threads)


def _placed(place: Place, request: Request) -> Place:
    """Return a name that holds on a farm's other machines, whose working folder differs."""
    if request.scheduler is None or place == PIPE:
        return place
    if isinstance(place, Pattern):
        return replace(place, folder=place.folder.absolute())
    return place.absolute()


def _share_threads(request: Request, first: TaggedPicture, frames: int) -> tuple[int, int]:
    """Return how many frames to work on at once, and the threads for each."""
    threads = request.threads or available_cores()
    if request.scheduler is not None:
        return 1, threads
    pixels = sum(_most_pixels(first, rung) for rung in request.rungs)
    workers = max(min(threads, MAX_WORKERS, PIXELS_IN_FLIGHT // pixels, frames or 2), 1)
    return workers, threads // workers


def _most_pixels(picture: TaggedPicture, rung: Rung) -> int:
    width, height = picture.size
    size = rung.scale and rung.scale.size_for(picture)
    return max(width * height, size.width * size.height if size else 0)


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


def _recipe(treatment: Treatment, reading: Reading) -> Recipe:
    # Pixels may change between releases, so no two share a render.
    recipe = {"release": __version__} | treatment.settings.describe() | reading.describe()
    recipe |= {"area": treatment.area, "scale": treatment.scale and str(treatment.scale)}
    return dict(json.loads(json.dumps(recipe)))  # as it will be read back


def _input_name(source: Source) -> str:
    # Machines mount the same storage in different places, so only the end of the path counts.
    folder = "" if source.kind == "pipe" else f"{source.path.parent.resolve().name}/"
    return folder + source.path.name
