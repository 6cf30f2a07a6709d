"""`screenmatch predict`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from screenmatch.cli._appearance import FILE, check_outputs, chosen_parameters, parameter_options
from screenmatch.cli._options import method_option, overwrite_option
from screenmatch.cli._output import note, table
from screenmatch.errors import ScreenmatchError
from screenmatch.method.arrays import from_float
from screenmatch.spec.displays import parse_display
from screenmatch.spec.parsing import number
from screenmatch.spec.screen_text import parse_screen
from screenmatch.spec.screens import MAX_ANGLE, MIN_ANGLE

if TYPE_CHECKING:
    from screenmatch.research.appearance import Appearance


@click.command("predict")
@click.argument("picture", metavar="IN", type=FILE)
@click.argument("out", type=FILE)
@click.option(
    "--model",
    type=click.Choice(["lhe", "lhei", "linear"], case_sensitive=False),
    help="linear is the paper's M.  [default: that of --parameters, else lhei]",
)
@parameter_options
@method_option("source", help="The screen that the picture fills.  [default: cinema]")
@click.option("--pixels-per-degree", type=float, help="The picture's scale, in place of --from.")
@method_option("target", help="With linear: write the picture that looks the same on this screen.")
@click.option("--to-parameters", type=FILE, metavar="FILE", help="With linear: the target's own M.")
@method_option("display")
@click.option(
    "--channels",
    type=click.Choice(["rgb", "cones"], case_sensitive=False),
    default="rgb",
    help="Run on the display's primaries, or on L, M and S.  [default: rgb]",
)
@click.option("--plot", type=FILE, metavar="FILE", help="Plot a row's profile: PNG, SVG or PDF.")
@click.option("--row", type=int, help="The row to plot, from 0 at the top.  [default: the middle]")
@click.option(
    "--tolerance",
    type=float,
    help="The residual to stop at.  [default: 1e-5, or 1/255 where lhe is not convex]",
)
@click.option("--max-iterations", type=int, help="Fail after so many steps.  [default: 1000]")
@click.option("--time-step", type=float, help="Take Euler's steps, of this length.")
@overwrite_option
def command(
    picture: Path,
    out: Path,
    model: str | None,
    parameters: Path | None,
    changes: tuple[str, ...],
    source: str | None,
    pixels_per_degree: float | None,
    target: str | None,
    to_parameters: Path | None,
    display: str | None,
    channels: str,
    plot: Path | None,
    row: int | None,
    overwrite: bool,
    **solving: Any,
) -> None:
    """Predict how a picture looks, by one of the paper's models.

    OUT holds the model's response, in which 0.5 is mid-grey. EXR and TIFF keep it as floats.
    """
    from screenmatch.media.stills.formats import format_for

    form = format_for(out)
    check_outputs(out, plot=plot, overwrite=overwrite)
    if source and pixels_per_degree is not None:
        raise ScreenmatchError("--from and --pixels-per-degree both set the scale. Give one.")
    if row is not None and not plot:
        raise ScreenmatchError("--row chooses the row to plot. Add --plot FILE.")
    screen = parse_screen(source or "cinema")

    from screenmatch.media.stills import TaggedPicture, read_still, write_still

    still = read_still(picture, display)
    height, width = still.pixels.shape[:2]
    row = height // 2 if row is None else int(number("--row", row, 0, height - 1))
    if pixels_per_degree is not None:
        span = height / MAX_ANGLE, height / MIN_ANGLE
        screen = parse_screen(height / number("--pixels-per-degree", pixels_per_degree, *span))

    from screenmatch.research import appearance

    chosen = chosen_parameters(model, parameters, changes)
    other = chosen_parameters("linear", to_parameters, ()) if to_parameters else None
    assert other is None or isinstance(other, appearance.LinearParameters)
    solving = {key: value for key, value in solving.items() if value is not None}
    note(f"{still.display_note} Scale: {height / screen.angle:.4g} pixels per degree.")
    if still.pixels.shape[2] == 4:
        note("Alpha is left out: the model sees the colour channels as they are stored.")
    result = appearance.predict(
        still.pixels,
        chosen,
        source=screen,
        target=target,
        target_model=other,
        display=still.display,
        channels=channels,
        pixel_aspect=still.pixel_aspect,
        solver=appearance.Solver(**solving) if solving else None,
        progress=True,
    )
    pixels, shown_on = result.pixels, still.display
    if not (target or other) and (shown_on.hdr or shown_on.transfer == "linear"):
        shown_on = parse_display("srgb")  # a response is neither light nor an HDR signal
    # JPEG XL has floats too, but its lossless encoder fails on some that are negative.
    if form.name not in ("openexr", "tiff"):
        if pixels.min() < -0.002 or pixels.max() > 1.002:
            note(f"Values beyond 0 to 1 are clipped in {form.title}; EXR and TIFF keep them.")
        pixels = from_float(pixels, "uint16" if "uint16" in form.types else "uint8")
    else:
        pixels = pixels.astype("float32")
    write_still(
        out, TaggedPicture(pixels, shown_on, pixel_aspect=still.pixel_aspect), overwrite=overwrite
    )
    if plot:
        from screenmatch.research.appearance.plots import plot_profile
        from screenmatch.research.plots import save_figure

        degrees = screen.angle * width * still.pixel_aspect / height
        figure = plot_profile(result, row, degrees, f"{chosen.MODEL}, row {row}")
        save_figure(figure, plot, overwrite=overwrite)
    _report(result)


def _report(result: "Appearance") -> None:
    rows = [["channel", "iterations", "residual", "semi-saturation", "exponent"]]
    for name, each in result.channels.items():
        constants = (getattr(each.parameters, key, None) for key in ("semi_saturation", "exponent"))
        cells = ("-" if value is None else f"{value:.4g}" for value in constants)
        rows.append([name, str(each.iterations), f"{each.residual:.1e}", *cells])
    table(rows)
