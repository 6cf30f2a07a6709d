"""The same passes for WebGL2, and those that draw their result on the comparison page."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from screenmatch.method.settings import Settings
from screenmatch.shaders import filters
from screenmatch.shaders.parts import source
from screenmatch.shaders.passes import DISPLAY, PASSES, TAPS_SIZE, Pass, own_parts

__all__ = ["web_obstacle", "web_shaders"]

_SEEN = (*DISPLAY, "viewing", "glsl/output")
_BOTH = {"FRAME": "FRAME", "CORRECTED": "CORRECTED"}
_VIEWS = (
    Pass("picture", "frame", (*_SEEN, "glsl/view_picture", "glsl/view"), {"SHOWN": "FRAME"}),
    Pass("map", "frame", (*_SEEN, "glsl/difference", "glsl/view_map", "glsl/view"), _BOTH),
    Pass("measure", "frame", (*_SEEN, "glsl/difference", "glsl/measure"), _BOTH),
)
_TAIL = "out vec4 result;\nvoid main() { result = run(ivec2(gl_FragCoord.xy)); }"


def web_obstacle(framed: Settings) -> str | None:
    """Return why a page cannot correct with these settings by itself, or else None."""
    angle = max(framed.source.angle, framed.target.angle)
    return filters.not_local(framed) or filters.out_of_reach(framed, angle)


def web_shaders(displays: Mapping[str, tuple[Settings, str]]) -> dict[str, Any]:
    """Return, ready for JSON, what `corrector.js` needs.

    Each of the page's displays comes with its settings and the constants of the part "viewing".
    The screens and the strengths are uniforms, so they can change without a new shader.
    """
    own = {
        name: own_parts(settings) | {"viewing": viewing}
        for name, (settings, viewing) in displays.items()
    }
    first = next(iter(displays))
    names = {name for each in (*PASSES, *_VIEWS) for name in each.parts} - set(own[first])
    return {
        "passes": [_described(each) for each in PASSES],
        "views": {each.name: _described(each) for each in _VIEWS},
        "parts": {name: source(name) for name in sorted(names)},
        "displays": own,
        "tail": _TAIL,
        "taps": TAPS_SIZE,
        "narrowest": filters.narrowest(displays[first][0].model),
    }


def _described(each: Pass) -> dict[str, Any]:
    head = ["#version 300 es", source("glsl/browser")]
    for name in each.inputs:
        head.append(f"uniform highp sampler2D {name};")
        head.append(f"#define READ_{name}(at) texelFetch({name}, at, 0)")
    return asdict(each) | {"head": "\n".join(head)}
