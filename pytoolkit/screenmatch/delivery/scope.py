"""Which options have an effect on which routes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from screenmatch.delivery.inputs import PIPE
from screenmatch.delivery.request import RenderRequest
from screenmatch.delivery.routes import Route, is_video
from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.sequences import Pattern
from screenmatch.media.video.codecs import CONTAINERS, Encoding, choose_codec

__all__ = ["check_scope", "in_segments", "narrowed"]


def _has_frames(route: Route) -> bool:
    return route.input.kind != "still"


def _reads_video(route: Route) -> bool:
    return route.input.kind in ("video", "pipe")


def _writes_video(route: Route) -> bool:
    return is_video(route.outputs[0])


def _reads_pictures(route: Route) -> bool:
    return not _reads_video(route)


def in_segments(route: Route) -> bool:
    """Say whether a route's video could be made in segments."""
    output = route.outputs[0]
    container = isinstance(output, Path) and CONTAINERS.get(output.suffix.lower())
    return bool(container and not container.bare) and route.input.kind in ("sequence", "video")


def _resumes(route: Route) -> bool:
    return isinstance(route.outputs[0], Pattern) or in_segments(route)


def _spreads(route: Route) -> bool:
    return in_segments(route) or (route.input.kind == "sequence" and _resumes(route))


_RULES: tuple[tuple[set[str], Callable[[Route], bool], str], ...] = (
    ({"frames"}, _has_frames, "--frames is for a sequence or a video"),
    (
        {"resume"},
        _resumes,
        "--resume is for writing a sequence, a folder, or a video from files (not Y4M)",
    ),
    (
        {"scheduler"},
        _spreads,
        "--scheduler is for writing a video from files (not Y4M), or a sequence from a sequence",
    ),
    (
        {"matrix", "progressive", "start_frame"},
        _reads_video,
        "--matrix, --progressive and --start-frame are for reading a video",
    ),
    (
        {"codec", "bits", "crf", "fps"},
        _writes_video,
        "--codec, --bits, --crf and --fps are for writing a video",
    ),
    ({"fps"}, _reads_pictures, "--fps is for a sequence, since a video keeps its own timing"),
    ({"layer"}, _reads_pictures, "--layer is for a still or a sequence"),
)


def check_scope(request: RenderRequest, routes: Sequence[Route]) -> None:
    """Refuse an option that would do nothing, since the user expects it to."""
    insisted = request.insisted - ({"resume"} if routes[0].into_folder else set())
    for keywords, serves, rule in _RULES:
        if keywords & insisted and not any(map(serves, routes)):
            raise ScreenmatchError(f"{rule}. Leave it out, or change IN or OUT.")


def narrowed(request: RenderRequest, route: Route) -> RenderRequest:
    """Return the request without what is meant for other routes."""
    reading, encoding = request.reading, request.encoding
    if _reads_pictures(route):
        reading = replace(reading, matrix=None, progressive=False, start_frame=1)
    else:
        reading, encoding = replace(reading, layer=None), replace(encoding, rate=None)
    if _writes_video(route):
        encoding = _suited(encoding, request.insisted, route)
    return replace(
        request,
        reading=reading,
        encoding=encoding,
        resume=request.resume and (_resumes(route) or route.input.kind == "still"),
        frames=request.frames if _has_frames(route) else None,
        scheduler=request.scheduler if _spreads(route) else None,
    )


def _suited(encoding: Encoding, insisted: frozenset[str], route: Route) -> Encoding:
    """Leave out a preset's quality and depth where the codec cannot take them. No flag can."""
    path = Path("-.y4m" if route.outputs[0] == PIPE else str(route.outputs[0]))

    def works(trial: Encoding) -> bool:
        try:
            choose_codec(path, trial, source="", bits=8, full_chroma=False, hdr=False)
        except ScreenmatchError:
            return False
        return True

    bare = replace(encoding, bits=None, crf=None)
    for key in sorted({"bits", "crf"} - insisted):
        value = getattr(encoding, key)
        if value is not None and works(bare) and not works(replace(bare, **{key: value})):
            codec = encoding.codec or f"the usual codec of {path.suffix}"
            warn(f"the preset's {key}, {value}, does not suit {codec}, and is left out.")
            unset: dict[str, Any] = {key: None}
            encoding = replace(encoding, **unset)
    return encoding
