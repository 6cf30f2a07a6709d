"""`screenmatch luts`."""

from itertools import product
from pathlib import Path
from typing import Any

import click

from screenmatch.cli._job_options import given_reading, given_transform, reading_options
from screenmatch.cli._options import given_options, method_option, overwrite_option
from screenmatch.luts.choices import DEFAULT_PIVOT, DEFAULT_SIZE, FORMATS, LEVELS, SIZE_RANGE

_REPEATED = ("source", "target", "display", "working_space")
_SHARED = ("size", "formats", "aspect", "footage", "frames", "overwrite")


@click.command("luts")
@click.argument("output", metavar="DIR|FILE", type=click.Path(readable=False))
@method_option("source", multiple=True)
@method_option("target", multiple=True)
@method_option(
    "display",
    multiple=True,
    help="The display that the pictures are encoded for.  [default: the footage's, else rec709]",
)
@method_option("working_space", multiple=True)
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
@method_option("protect")
@click.option(
    "--size",
    type=int,
    metavar="N",
    help=f"Points on each side of the look, from {SIZE_RANGE[0]} to {SIZE_RANGE[1]}.  "
    f"[default: {DEFAULT_SIZE}, or more if a show LUT or a working space needs them]",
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
@method_option(
    "matte",
    help="The picture's aspect ratio inside letterbox or pillarbox bars, such as 2.39. auto finds "
    "it in the --footage.  [default: auto]",
)
@method_option("engine")
@method_option("threads")
@overwrite_option
def command(output: str, **values: Any) -> None:
    """Write a DCTL, a look or LUT sets for grading suites.

    A name such as phone.dctl gets the whole correction in one file, which Resolve loads as a LUT.
    A name such as look.cube gets only the look, for cameras, monitors and other hosts.

    Any other name is a folder, which gets a set for each --from, --to and --display or
    --working-space; all may repeat. A set has both files, and the LUTs that go around the plugin.
    A --lut is baked into the LUTs.
    """
    from screenmatch.luts.sets import Request, names_a_file
    from screenmatch.luts.wording import summary

    request = Request.create(
        output,
        one_file=names_a_file(Path(output)) and not output.endswith(("/", "\\")),
        levels=values["look_levels"],
        reading=given_reading(values),
        transform=given_transform(values),
        **{key: values[key] for key in _SHARED},
    )
    combinations = product(*(values[key] or [None] for key in _REPEATED))
    variants = (values | dict(zip(_REPEATED, each, strict=True)) for each in combinations)
    for path, settings in request.plan(map(given_options, variants)).items():
        manifest = request.write(path, settings)
        kind = "Space:" if settings.working_space else "Display:"
        space = f"{kind:<12} {settings.input_space.name}"
        click.echo("\n  ".join([click.format_filename(path), space, *summary(manifest)]))
