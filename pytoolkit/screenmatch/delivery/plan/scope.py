"""Which options have an effect on which routes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from screenmatch.delivery.plan.inputs import PIPE
from screenmatch.delivery.plan.routes import Route, is_video
from screenmatch.delivery.request.options import OPTIONS, Scope
from screenmatch.delivery.request.request import Request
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
    return route.into_folder or isinstance(route.outputs[0], Pattern) or in_segments(route)


def _spreads(route: Route) -> bool:
    return in_segments(route) or (route.input.kind == "sequence" and _resumes(route))


_SCOPES: dict[Scope, tuple[Callable[[Route], bool], str]] = {
    "frames": (_has_frames, "a sequence or a video"),
    "resuming": (_resumes, "writing a sequence, a folder, or a video from files (not Y4M)"),
    "farm": (_spreads, "writing a video from files (not Y4M), or a sequence from a sequence"),
    "video in": (_reads_video, "reading a video"),
    "video out": (_writes_video, "writing a video"),
    "pictures in": (_reads_pictures, "reading a still or a sequence"),
}


def _scopes(name: str, request: Request) -> list[tuple[Callable[[Route], bool], str]]:
    is_clock = name == "fps" and bool(request.shots or request.report)
    return [_SCOPES[scope] for scope in (("pictures in",) if is_clock else OPTIONS[name].scopes)]


def check_scope(request: Request, routes: Sequence[Route]) -> None:
    """Refuse an option that would do nothing, since the user expects it to."""
    if "invert_mask" in request.insisted and not request.mask:
        raise ScreenmatchError("--invert-mask needs a mask. Give --mask, or leave it out.")
    for name in ("shots", "report"):
        if getattr(request, name) and routes[1:]:
            raise ScreenmatchError(f"--{name} is for one input, not {len(routes)}. Run each alone.")
    for name in sorted(request.insisted):
        for serves, purpose in _scopes(name, request):
            if not any(map(serves, routes)):
                flag = f"--{name.replace('_', '-')}"
                raise ScreenmatchError(
                    f"{flag} is for {purpose}. Leave it out, or change IN or OUT."
                )


def narrowed(request: Request, route: Route) -> Request:
    """Return the request without what is meant for other routes. Any sink may try to resume."""
    unset: dict[str, Any] = {
        name: row.default
        for name, row in OPTIONS.items()
        if name != "resume" and not all(serves(route) for serves, _ in _scopes(name, request))
    }
    request = replace(request, **unset)
    return _suited(request, route) if _writes_video(route) else request


def _suited(request: Request, route: Route) -> Request:
    """Leave out a preset's quality and depth where the codec cannot take them. No flag can."""
    path = Path("-.y4m" if route.outputs[0] == PIPE else str(route.outputs[0]))

    def works(trial: Encoding) -> bool:
        try:
            choose_codec(path, trial, source="", bits=8, full_chroma=False, hdr=False)
        except ScreenmatchError:
            return False
        return True

    bare = replace(request.encoding, bits=None, crf=None)
    for key in sorted({"bits", "crf"} - request.insisted):
        value = getattr(request, key)
        if value is not None and works(bare) and not works(replace(bare, **{key: value})):
            codec = request.codec or f"the usual codec of {path.suffix}"
            warn(f"the preset's {key}, {value}, does not suit {codec}, and is left out.")
            unset: dict[str, Any] = {key: None}
            request = replace(request, **unset)
    return request
