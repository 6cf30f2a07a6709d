"""`screenmatch validate`."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from screenmatch.cli._options import given_options, method_options, overwrite_option
from screenmatch.cli._output import note, table
from screenmatch.cli._research import (
    load_means,
    load_pictures,
    mean_cells,
    pictures_options,
    prepare_folder,
    responses_argument,
)
from screenmatch.errors import ScreenmatchError, collecting_warnings
from screenmatch.method.model_file import load_model
from screenmatch.method.settings import DEFAULTS, Options

if TYPE_CHECKING:
    from screenmatch.research.validation import Validation

RESAMPLES = 20
FREQUENCIES = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0)  # cycles per degree
_SCENE = ("source", "target", "display", "working_space", "out_display", "peak", "matte", "framing")
_FIGURES = {
    "bars": "Bars, RMS cd/m2",
    "rings": "Rings, mean Delta E",
    "glow": "Glow from 0.5 degrees off an edge, Delta E00, 99% of pairs",
    "worst_glow": "  the worst pair",
    "skin": "Skin on a coloured wall, Delta E00",
    "hue": "Turn of hue in small lamps, degrees, the worst",
    "pumping": "Pumping in a dark scene, ten-bit codes a frame",
    "grey": "A flat grey, Delta E00",
    "poirson": "Poirson and Wandell (1993), RMS log error",
}


@click.command("validate")
@responses_argument
@method_options(without=_SCENE)
@click.option("--with-paper", is_flag=True, help="Score the paper's observers as well as yours.")
@click.option(
    "--refit/--no-refit",
    default=True,
    help="Refit for leave-one-out and the bootstrap, or only score the model.  [default: refit]",
)
@click.option(
    "--bootstrap",
    type=click.IntRange(min=0),
    default=RESAMPLES,
    metavar="N",
    help=f"Refits to resampled data.  [default: {RESAMPLES}]",
)
@pictures_options
@click.option(
    "--figures",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Draw bars.png, rings.png and gains.png in this folder.",
)
@overwrite_option
def command(
    responses: tuple[Path, ...],
    with_paper: bool,
    refit: bool,
    bootstrap: int,
    pictures: tuple[str, ...],
    display: str | None,
    figures: Path | None,
    overwrite: bool,
    **values: Any,
) -> None:
    """Score a model against observers' responses, or with no files the paper's."""
    options = given_options(values | {"matte": "none"})
    model = load_model(options.pop("model", DEFAULTS["model"]))
    from screenmatch.research.validation import validate

    means, _ = load_means(responses, with_paper=with_paper)
    kinds = sorted({mean.kind for mean in means})
    paths = {name: figures / f"{name}.png" for name in (*kinds, "gains")} if figures else {}
    record = model.notes.get("fit")
    used = record.get("pictures") if isinstance(record, dict) else None
    if refit and isinstance(used, list) and not pictures:
        raise ScreenmatchError(
            f"model '{model.name}' was fitted with its own pictures, which refits need too. "
            "Give the same --pictures, or pass --no-refit."
        )
    if figures:
        prepare_folder(figures, paths.values(), overwrite=overwrite)
        for kind in {"bars", "rings"} - set(kinds):
            if (other := figures / f"{kind}.png").exists():
                raise ScreenmatchError(
                    f"{other}: these responses have no {kind}, so it would be left from another "
                    "run. Delete it, or name another folder."
                )
    result = validate(
        model,
        means,
        options=options,
        leave_one_out=refit,
        resamples=bootstrap if refit else 0,
        pictures=load_pictures(pictures, display),
        progress=True,
    )

    for kind in kinds:
        _errors(result, kind, published=not responses)
    _folds(result)
    _spread(result)
    _beside(result, options)
    if result.folds or result.resampled:
        note(
            f"Refits use the {result.recipe.procedure} procedure and start afresh: "
            f"they test that procedure, not the constants of '{model.name}'."
        )
    if figures:
        from screenmatch.research import plots

        draw = {"bars": plots.plot_bars, "rings": plots.plot_rings, "gains": plots.plot_gains}
        for name, path in paths.items():
            plots.save_figure(draw[name](result), path, overwrite=overwrite)
        note(f"Drew {', '.join(path.name for path in paths.values())} in {figures}.")


def _section(title: str, rows: Sequence[Sequence[str]]) -> None:
    click.echo(title)
    table(rows)
    click.echo()


def _errors(result: "Validation", kind: str, published: bool) -> None:
    from screenmatch.research import published as paper
    from screenmatch.research.means import overall_errors

    indices = [index for index, mean in enumerate(result.means) if mean.kind == kind]
    means = [result.means[index] for index in indices]
    errors, held_out = result.errors, result.held_out
    columns = {"no correction": [mean.error() for mean in means]}
    columns["model"] = [errors[index] for index in indices]
    if indices[0] in held_out:
        columns["held out"] = [held_out[index] for index in indices]
    if published and kind == "rings":
        columns["paper: no correction"] = list(paper.REPORTED_UNCORRECTED)
        columns["paper: held out"] = np.diag(paper.REPORTED_RING_ERRORS).tolist()
    rows = [["stimulus", "observers", "shift +/- 95%", *columns]]
    for row, mean in enumerate(means):
        rows.append([*mean_cells(mean), *(f"{each[row]:.2f}" for each in columns.values())])
    overall = (f"{overall_errors(means, each)[kind]:.2f}" for each in columns.values())
    rows.append(["RMS" if kind == "bars" else "mean", "", "", *overall])
    if published and kind == "bars":
        cells = ["paper", *[""] * len(means), f"about {paper.REPORTED_BARS_RMS}"]
        rows = [[*row, cell] for row, cell in zip(rows, cells, strict=True)]
    title = "Bars: errors in cd/m2" if kind == "bars" else "Rings: errors as Delta E in a*b*"
    _section(title, rows)


def _folds(result: "Validation") -> None:
    """Print the paper's Table 3."""
    means = result.means
    rings = [index for index, mean in enumerate(means) if mean.kind == "rings"]
    folds = [fold for fold in result.folds if set(fold.shifts) == set(rings)]
    if not folds:
        return
    names = (f"without {means[fold.held_out[0]].stimulus.name}" for fold in folds)
    rows, held_out = [["stimulus", *names, "no correction", "improvement"]], result.held_out
    for index in rings:
        mean = means[index]
        cells = (
            f"{mean.error(fold.shifts[index]):.2f}" + "*" * (index in fold.held_out)
            for fold in folds
        )
        gain = f"{1 - held_out[index] / mean.error():.0%}" if mean.error() >= 0.005 else ""
        rows.append([mean.name, *cells, f"{mean.error():.2f}", gain])
    _section("Rings, refitted without each set in turn (the paper's Table 3; * is held out)", rows)


def _spread(result: "Validation") -> None:
    from screenmatch.research.validation import gain_range, kernel_names, own_gain

    model, refits, frequencies = result.model, result.resampled, np.array(FREQUENCIES)
    if not refits:
        return
    rows = [["cycles per degree", *(f"{frequency:g}" for frequency in FREQUENCIES)]]
    for label in kernel_names(model):
        ranges = gain_range(refits, label, frequencies, model.source_angle).T
        rows.append([label, *(f"{gain:.2f}" for gain in own_gain(model, label, frequencies))])
        rows.append(["  refits", *(f"{low:.2f} to {high:.2f}" for low, high in ranges)])
    _section(f"Gain, and the middle 90% of {len(refits)} bootstrap refits", rows)
    low, high = np.percentile([each.n_target / each.n_source for each in refits], (5, 95))
    ratio = model.n_target / model.n_source
    click.echo(f"n_target / n_source is {ratio:.3f}; refits give {low:.3f} to {high:.3f}.\n")


def _beside(result: "Validation", options: Options) -> None:
    """Print the model beside built-in ones, against the observers and on plain pictures."""
    from screenmatch.research.means import overall_errors
    from screenmatch.research.picture_checks import check_pictures, poirson_wandell_error
    from screenmatch.research.validation import validate

    def column(name: str, errors: list[float] | None, scored: Options) -> dict[str, str]:
        """The user asked for none of these screens, so a limit only leaves cells empty."""
        figures: dict[str, float] = {}
        try:
            with collecting_warnings():
                errors = errors or validate(name, result.means, leave_one_out=False).errors
                figures |= overall_errors(result.means, errors)
                figures |= asdict(check_pictures(**scored))
                figures["poirson"] = poirson_wandell_error(**scored)
        except ScreenmatchError as error:
            note(f"Note: some figures of '{name}' are left out, since {error}")
        return {"name": name} | {key: f"{value:.2f}" for key, value in figures.items()}

    uncorrected = [mean.error() for mean in result.means]
    columns = [column("no correction", uncorrected, {"strength": 0})]
    columns.append(column(result.model.name, result.errors, options | {"model": result.model}))
    for name in ("acuity", "fitted"):
        if load_model(name) != result.model:
            columns.append(column(name, None, {"model": name}))
    rows = [[_FIGURES.get(key, ""), *(each.get(key, "") for each in columns)] for key in columns[0]]
    _section("Beside the built-in models, which are at their defaults", rows)
