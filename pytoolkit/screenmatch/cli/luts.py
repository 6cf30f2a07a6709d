"""`screenmatch luts`."""

from itertools import product
from pathlib import Path
from typing import Any

import click

from screenmatch.cli._job_options import given_reading, given_transform, reading_options
from screenmatch.cli._options import given_options, method_option, overwrite_option
from screenmatch.luts.choices import DEFAULT_PIVOT, DEFAULT_SIZE, FORMATS, LEVELS, SIZE_RANGE

_REPEATED = ("source", "target", "display")
_SHARED = ("size", "formats", "aspect", "footage", "frames", "overwrite")


@click.command("luts")
@click.argument("output", metavar="DIR|LOOK.cube", type=click.Path(readable=False))
@method_option("source", multiple=True)
@method_option("target", multiple=True)
@method_option(
    "display",
    multiple=True,
    help="The display that the pictures are encoded for.  [default: the footage's, else rec709]",
)
@method_option("peak")
@method_option("model")
@method_option("strength")
@method_option("lightness")
@method_option("colour")
@method_option("tone")
@method_option("framing")
@click.option(
    "--aspect",
    metavar="RATIO",
    help="The picture's shape, such as 2.39 or 9:16.  [default: the footage's, else 16:9]",
)
@method_option(
    "pivot",
    help="The light level that the eye is taken to adapt to; 1 is SDR white. mean and median "
    "measure the footage.  "
    f"[default: the model's own, else {DEFAULT_PIVOT}, or mean with --footage]",
)
@method_option("protect", help="Fade the look out towards black and white.  [default: protect]")
@click.option(
    "--size",
    type=int,
    metavar="N",
    help=f"Points on each side of the look, from {SIZE_RANGE[0]} to {SIZE_RANGE[1]}.  "
    f"[default: {DEFAULT_SIZE}, or more if a show LUT needs them]",
)
@click.option(
    "--levels",
    "look_levels",
    default=LEVELS[0],
    metavar="|".join(LEVELS),
    help="The range that the look takes and gives. legal is for monitors and boxes that work at "
    "video levels.  [default: full]",
)
@click.option(
    "--format",
    "formats",
    multiple=True,
    metavar="|".join(("cube", *FORMATS)),
    help="Also write the look in this format; may repeat.",
)
@click.option(
    "--footage",
    metavar="IN",
    type=click.Path(readable=False, path_type=Path),
    help="A still, a sequence or a video: fit the look to it.",
)
@click.option("--frames", metavar="LIST", help="The shot's frames in the footage: 1001-1100.")
@reading_options
@method_option("matte")
@method_option("engine")
@method_option("threads")
@overwrite_option
def command(output: str, **values: Any) -> None:
    """Bake LUT sets for grading suites.

    Writes a folder in DIR for each --from, --to and --display; all three may repeat. A set has
    the LUTs that go around the plugin's spatial stage, and a look for hosts without the plugin.
    Most of the correction is spatial, and no LUT alone can hold it.

    A name such as look.cube gets only the look, in that one file. A --lut is baked in.
    """
    from screenmatch.luts.sets import Request, names_a_look
    from screenmatch.luts.wording import summary

    request = Request.create(
        output,
        one_look=names_a_look(Path(output)) and not output.endswith(("/", "\\")),
        levels=values["look_levels"],
        reading=given_reading(values),
        transform=given_transform(values),
        **{key: values[key] for key in _SHARED},
    )
    combinations = product(*(values[key] or [None] for key in _REPEATED))
    variants = (values | dict(zip(_REPEATED, each, strict=True)) for each in combinations)
    for path, settings in request.plan(map(given_options, variants)).items():
        manifest = request.write(path, settings)
        display = f"{'Display:':<12} {settings.display.name}"
        click.echo("\n  ".join([click.format_filename(path), display, *summary(manifest)]))
