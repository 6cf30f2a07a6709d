"""Which options have an effect on which routes."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from screenmatch.errors import ScreenmatchError
from screenmatch.media.sequences import Pattern
from screenmatch.render.request import Request
from screenmatch.render.routes import Route, is_video

__all__ = ["check_scope", "narrowed"]


def _has_frames(route: Route) -> bool:
    return route.input.kind != "still"


def _reads_video(route: Route) -> bool:
    return route.input.kind in ("video", "pipe")


def _writes_video(route: Route) -> bool:
    return is_video(route.outputs[0])


def _reads_pictures(route: Route) -> bool:
    return not _reads_video(route)


def _resumes(route: Route) -> bool:
    return isinstance(route.outputs[0], Pattern)


def _spreads(route: Route) -> bool:
    return route.input.kind == "sequence" and isinstance(route.outputs[0], Pattern)


_RULES: tuple[tuple[set[str], Callable[[Route], bool], str], ...] = (
    ({"frames"}, _has_frames, "--frames is for a sequence or a video"),
    ({"resume"}, _resumes, "--resume is for writing a sequence or a batch"),
    ({"scheduler"}, _spreads, "--scheduler is for a sequence in and a sequence out"),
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


def check_scope(request: Request, routes: Sequence[Route]) -> None:
    """Refuse an option that would do nothing, since the user expects it to."""
    insisted = request.insisted - ({"resume"} if routes[0].into_folder else set())
    for keywords, serves, rule in _RULES:
        if keywords & insisted and not any(map(serves, routes)):
            raise ScreenmatchError(f"{rule}. Leave it out, or change IN or OUT.")


def narrowed(request: Request, route: Route) -> Request:
    """Return the request without what is meant for other routes."""
    reading, encoding = request.reading, request.encoding
    if _reads_pictures(route):
        reading = replace(reading, matrix=None, progressive=False, start_frame=1)
    else:
        reading, encoding = replace(reading, layer=None), replace(encoding, rate=None)
    return replace(
        request,
        reading=reading,
        encoding=encoding,
        frames=request.frames if _has_frames(route) else None,
        scheduler=request.scheduler if _spreads(route) else None,
    )
