"""`screenmatch shader`."""

import shlex
from pathlib import Path
from typing import Any

import click

from screenmatch.cli._options import given_options, method_option, method_options, overwrite_option
from screenmatch.cli._output import note
from screenmatch.errors import ScreenmatchError
from screenmatch.files import check_output, write_text
from screenmatch.method.settings import Settings
from screenmatch.spec.parsing import typed_number
from screenmatch.spec.screens import SHAPE_RANGE, WIDE


@click.command("shader")
@click.argument("out", metavar="OUT.glsl", type=click.Path(path_type=Path))
@method_options(without=("display", "working_space", "out_display", "matte", "engine", "threads"))
@method_option("display", help="The display that the video is encoded for.  [default: rec709]")
@method_option(
    "matte",
    metavar="none|ASPECT",
    help="Leave the bars around a picture of this aspect ratio alone.  [default: none]",
)
@click.option(
    "--aspect",
    metavar="ASPECT",
    help="The frame's shape as shown, for anamorphic video.  [default: its pixels are square]",
)
@overwrite_option
def command(out: Path, aspect: str | None, overwrite: bool, **values: Any) -> None:
    """Write a shader that corrects video as it plays, in mpv or through FFmpeg's libplacebo."""
    if out.suffix.lower() not in (".glsl", ".hook"):
        raise ScreenmatchError(f"{out}: the shader's name must end in .glsl. Rename it.")
    check_output(out, overwrite=overwrite)
    from screenmatch.shaders.filters import framed_for
    from screenmatch.shaders.player import user_shader

    shape = None if aspect is None else _parse_aspect(aspect)
    settings = Settings.create(**given_options(values))
    text = user_shader(settings, shape)
    if values["matte"] is not None and settings.matte == "auto":
        note(
            "Note: a shader cannot find bars. For letterboxed video, give --matte 2.39 or the like."
        )
    write_text(out, text, overwrite=overwrite)
    framed = framed_for(settings, shape or WIDE)
    source, target = (f"{each.name} ({each.angle:.2f}°)" for each in (framed.source, framed.target))
    note(f"{source} to {target}, model {settings.model.name}, for {settings.display.name} video.")
    if settings.depends_on_shape and not shape:
        note("Those are the angles in a 16:9 frame. The shader follows each video's shape.")
    note(f"Wrote {out}. Play with: mpv --glsl-shader={shlex.quote(str(out))} FILM")


def _parse_aspect(text: str) -> float:
    width, colon, height = text.partition(":")
    sides = [typed_number("--aspect", side, 0.1, 1e5) for side in (width, height if colon else 1)]
    return typed_number("--aspect", sides[0] / sides[1], *SHAPE_RANGE)
