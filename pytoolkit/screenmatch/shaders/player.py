"""The user shader for mpv and libplacebo."""

import math

from screenmatch.errors import ScreenmatchError
from screenmatch.method.settings import Settings
from screenmatch.shaders import filters
from screenmatch.shaders.parts import command_line, constant, screens, source, strengths
from screenmatch.shaders.passes import PASSES, TAPS_SIZE, Pass, own_parts

__all__ = ["obstacle", "user_shader"]

_ASPECTS = (9 / 16, 1, 4 / 3, 16 / 9, 2.4)  # of the frames that a shader is checked for


def obstacle(settings: Settings, aspect: float | None = None) -> str | None:
    """Return why there can be no shader for these settings, and the cure, or else None."""
    if reason := filters.not_local(settings):
        return reason
    if settings.working_space:
        return "a player shows a display's codes, not a working space. Give the --display"
    if settings.display.gamut.xyz_scale:
        return (
            "players convert X'Y'Z' to RGB before any shader runs. "
            "Give the --display that they convert to, or use `screenmatch apply`"
        )
    shapes = _framings(settings, aspect)
    reasons = (filters.out_of_reach(framed, _largest_angle(shapes)) for framed in shapes)
    return next(filter(None, reasons), None)


def user_shader(settings: Settings, aspect: float | None = None) -> str:
    """Return the shader's text. It frames each video by its size, or else by `aspect`.

    It cannot find bars, so the matte `auto` is taken as `none`. It leaves the output display to
    the player.
    """
    if reason := obstacle(settings, aspect):
        raise ScreenmatchError(f"cannot make a shader: {reason}.")
    angle = _largest_angle(_framings(settings, aspect))
    rows = [math.ceil(angle / sigma - 1e-6) for sigma in filters.narrowest(settings.model)]
    matte = 0 if isinstance(settings.matte, str) else settings.matte
    grid_aspect = matte or aspect or 0
    fine, coarse = (_grid_size(each, grid_aspect) for each in rows)
    sizes = {"fine": fine, "coarse": coarse, "columns": (fine[0], "HOOKED.h"), "taps": TAPS_SIZE}
    host = [
        constant("MATTE", matte),
        constant("FRAME_ASPECT", aspect or 0),
        constant("GRID_ASPECT", grid_aspect),
        constant("GRID_ROWS", rows),
        constant("STRENGTHS", strengths(settings)),
        screens(settings),
        source("pixel/framing"),
        source("glsl/player"),
    ]
    own = own_parts(settings)
    blocks = [_heading(settings)]
    for each in PASSES:
        parts = (own.get(name) or source(name) for name in each.parts)
        lines = [*_directives(each, sizes.get(each.size)), *host, *parts]
        blocks.append("\n".join([*lines, "vec4 hook() { return run(ivec2(gl_FragCoord.xy)); }"]))
    return "\n\n".join(blocks) + "\n"


def _framings(settings: Settings, aspect: float | None) -> list[Settings]:
    """Return the settings as they are framed for each shape of frame that the shader may meet."""
    return [
        filters.framed_for(settings, each, quiet=True)
        for each in ([aspect] if aspect else _ASPECTS)
    ]


def _largest_angle(shapes: list[Settings]) -> float:
    return max(screen.angle for each in shapes for screen in (each.source, each.target))


def _grid_size(rows: int, aspect: float) -> tuple[str, str]:
    """Return a grid's width and height, in the players' reverse Polish, which has no min()."""

    def least(side: str, cells: str) -> str:
        return f"{cells} {side} {cells} < {side} {cells} - * +"

    columns = f"{math.ceil(rows * aspect)}" if aspect else f"{rows} HOOKED.w * HOOKED.h / 1 +"
    return least("HOOKED.w", columns), least("HOOKED.h", f"{rows}")


def _directives(each: Pass, size: tuple[object, object] | None) -> list[str]:
    # The prefix keeps clear of the textures that a user's other shaders save.
    names = {
        key: "HOOKED" if name == "FRAME" else f"SM_{name}" for key, name in each.inputs.items()
    }
    lines = [f"//!DESC screenmatch {each.name.lower()}", "//!HOOK MAIN"]
    lines += [f"//!BIND {name}" for name in dict.fromkeys(["HOOKED", *names.values()])]
    if size:
        lines += [f"//!SAVE SM_{each.name}", f"//!WIDTH {size[0]}", f"//!HEIGHT {size[1]}"]
        lines.append("//!COMPONENTS 4")
    for key, name in names.items():
        lines.append(f"#define READ_{key}(at) ({name}_mul * texelFetch({name}_raw, at, 0))")
    return [*lines, f"#define CHANNEL {each.channel}"]


def _heading(settings: Settings) -> str:
    return (
        "// screenmatch: corrects a picture for a screen of another size, as it plays.\n"
        f"// {command_line(settings)}\n"
        "// mpv --glsl-shader=THIS_FILE film.mov\n"
        "// ffmpeg -init_hw_device vulkan -i film.mov -vf "
        "hwupload,libplacebo=custom_shader_path=THIS_FILE:format=yuv420p,hwdownload,format=yuv420p "
        "out.mp4"
    )
