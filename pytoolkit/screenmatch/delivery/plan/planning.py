"""Work a job out whole, so that running it decides nothing."""

import json
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from screenmatch import __version__
from screenmatch.delivery.plan import remarks
from screenmatch.delivery.plan.inputs import PIPE, Place
from screenmatch.delivery.plan.mixture import check_one_render
from screenmatch.delivery.plan.routes import Route
from screenmatch.delivery.plan.scope import narrowed
from screenmatch.delivery.plan.tags import Recipe, digest, file_origin, make_tag
from screenmatch.delivery.plan.timeline import Timeline
from screenmatch.delivery.plan.treatment import Treatment
from screenmatch.delivery.plan.trimming import trimmed
from screenmatch.delivery.request.request import Request, Rung
from screenmatch.delivery.request.shots import Master, Shot, place_shots, read_shots
from screenmatch.fast_engine import available_cores
from screenmatch.files import check_output
from screenmatch.media.film_matte import FilmMatte, find_film_matte
from screenmatch.media.footage import open_source, open_stream
from screenmatch.media.frame_list import Frames
from screenmatch.media.mask import Mask
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import Reading
from screenmatch.media.scaling import Scale
from screenmatch.media.sequences import Pattern
from screenmatch.media.source import Selection, Source
from screenmatch.media.stills.formats import default_display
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
    active: float  # the least share of a frame that lies within the matte

    @property
    def display(self) -> Display:
        return self.framed.output_display


@dataclass(frozen=True)
class Plan:
    """One input, and the outputs that are made from one reading of it."""

    request: Request
    route: Route
    source: Source
    first: TaggedPicture  # a blank that is like the input's
    selection: Selection
    master: Master
    shots: tuple[Shot, ...]  # of the list, if there is one
    matte: FilmMatte | None  # if any frame finds its own area
    mask: Mask | None
    outputs: tuple[Output, ...]
    workers: int  # frames at once
    remarks: tuple[str, ...]  # what was decided, for the user


def make_plan(route: Route, request: Request) -> Plan:
    """Open the input, and decide everything about its frames."""
    request = narrowed(request, route)
    listed = request.shots and read_shots(request.shots)
    reading = _reading(route, request)
    source = _open(_placed(route.input.place, request), reading, request.threads)
    selection = source.select(request.frames)
    for place in route.outputs:
        if isinstance(place, Path) and (place.parent.is_dir() or not route.makes_folders):
            check_output(place, overwrite=request.overwrite or request.resume)
    if source.kind == "sequence" and selection.numbers and not request.mixed:
        check_one_render(source, selection.numbers)
    first = source.first()
    workers, threads = _share_threads(request, first, selection.count)
    method = request.method | {"display": first.display, "threads": threads}
    if first.peak:
        method.setdefault("peak", first.peak)
    master = Master.of(source, first, request.fps, request.start_timecode)
    shots, master = place_shots(listed, master) if listed else ([], master)
    finds = "auto" in (method["matte"], *(each.trims.get("matte") for each in shots))
    finds |= any(each.dissolve and "matte" in {*each.trims, *each.before} for each in shots)
    matte = find_film_matte(source, first) if finds else None
    mask = _open_mask(request, source, first, selection)
    common = _Common(request, source, first, reading.describe() | _describe(mask), matte, shots)
    outputs = []
    for place, rung in zip(route.outputs, request.rungs, strict=True):
        display = method.get("out_display") or default_display(first, Path(str(place)).suffix)
        settings = Settings.create(**method | {"target": rung.target, "out_display": display})
        outputs.append(common.output(place, settings, rung.scale))
    said = [
        remarks.gaps(selection),
        first.display_note,
        remarks.peak(settings, first, given="peak" in request.method),
        remarks.matte(outputs[0].timeline.usual.bars, first),
        remarks.shots(shots, master),
        remarks.mask(mask),
    ]
    for each in outputs:
        said += [
            remarks.screens(each.framed),
            None if each.timeline.spans else remarks.slightness(each.framed),
            remarks.size(first, each.first),
        ]
    lines = tuple(filter(None, said))
    return Plan(
        request=request,
        route=route,
        source=source,
        first=Treatment(settings).stand_in(first),
        selection=selection,
        master=master,
        shots=tuple(shots),
        matte=matte,
        mask=mask,
        outputs=tuple(outputs),
        workers=workers,
        remarks=lines,
    )


@dataclass(frozen=True)
class _Common:
    """What all of a job's outputs are planned from."""

    request: Request
    source: Source
    first: TaggedPicture
    recipe: Recipe  # of how the picture and its mask are read
    matte: FilmMatte | None
    shots: list[Shot]

    def output(self, place: Place, settings: Settings, scale: Scale | None) -> Output:
        first = self.first
        usual, recipe = self._treatment(settings, scale)
        timeline = trimmed(usual, self.shots, lambda s: self._treatment(s, scale, usual)[0], first)
        treatments = timeline.treatments
        next((each for each in treatments if not each.takes_corrected), usual).check(first)
        recipe["input"] = _input_name(self.source)
        if timeline.spans:
            recipe["shot list"] = {
                str(Frames.of(s.frames)): s.treatment.name for s in timeline.spans
            }
        sample = next((each for each in treatments if each.tag), usual).stand_in(first)
        active = min(each.least_share(first) for each in treatments)
        placed = _placed(place, self.request)
        return Output(str(place), placed, timeline, recipe, sample, usual.framed(first), active)

    def _treatment(
        self, settings: Settings, scale: Scale | None, usual: Treatment | None = None
    ) -> tuple[Treatment, Recipe]:
        """Return the job's own treatment, or with that given, a shot's."""
        treatment = Treatment(settings, self.matte if settings.matte == "auto" else None, scale)
        # Pixels may change between releases, so no two share a render.
        recipe = {"release": __version__} | settings.describe() | self.recipe
        recipe["area"] = treatment.matte and treatment.matte.describe()
        recipe["scale"] = scale and str(scale)
        recipe = json.loads(json.dumps(recipe))  # as it will be read back
        name, corrects = digest(recipe), bool(treatment.framed(self.first).largest_step)
        is_tagged = corrects or (usual and usual.tag)
        tag = make_tag(recipe) if is_tagged else None
        takes_corrected = self.request.again or not corrects
        return replace(treatment, name=name, tag=tag, takes_corrected=takes_corrected), recipe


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


def _open_mask(
    request: Request, source: Source, first: TaggedPicture, selection: Selection
) -> Mask | None:
    if request.mask is None:
        return None
    path = request.mask if request.scheduler is None else request.mask.absolute()
    return Mask.open(path, source, first, selection.numbers, invert=request.invert_mask)


def _describe(mask: Mask | None) -> Recipe:
    """The files of a sequence count towards the origin of each frame instead."""
    if mask is None:
        return {}
    content = None if mask.source.kind == "sequence" else file_origin(mask.source.path)
    how = {"offset": mask.offset, "alpha": mask.in_alpha, "invert": mask.invert}
    return {"mask": {"content": content} | how}


def _input_name(source: Source) -> str:
    # Machines mount the same storage in different places, so only the end of the path counts.
    folder = "" if source.kind == "pipe" else f"{source.path.parent.resolve().name}/"
    return folder + source.path.name
