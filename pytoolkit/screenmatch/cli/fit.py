"""`screenmatch fit`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from screenmatch.cli._options import NUMBER, overwrite_option
from screenmatch.cli._output import note, table
from screenmatch.cli._research import (
    load_means,
    load_pictures,
    mean_cells,
    pictures_options,
    responses_argument,
)
from screenmatch.errors import ScreenmatchError
from screenmatch.files import check_output, write_text
from screenmatch.method.model_file import model_to_toml

if TYPE_CHECKING:
    from screenmatch.method.models import Model
    from screenmatch.research.means import Mean


@click.command("fit")
@responses_argument
@click.option(
    "--out", required=True, type=click.Path(path_type=Path), help="The model file to write."
)
@click.option("--name", help="The model's name.  [default: the file's]")
@click.option("--with-paper", is_flag=True, help="Fit the paper's observers as well as yours.")
@click.option(
    "--only",
    type=click.Choice(["bars", "rings"], case_sensitive=False),
    help="Fit one kind of stimulus, and leave the other kernels flat.",
)
@click.option(
    "--procedure",
    type=click.Choice(["eye", "joint", "paper"], case_sensitive=False),
    default="eye",
    help="A model of acuity's kind, of fitted's kind, or each experiment alone as in the paper.  "
    "[default: eye]",
)
@pictures_options
@click.option(
    "--restraint",
    type=NUMBER,
    help="The weight of the penalties that spare pictures; 0 turns them off.  [default: 1]",
)
@click.option("--seed", type=int, default=0, help="For the starts and pictures.  [default: 0]")
@overwrite_option
def command(
    responses: tuple[Path, ...],
    out: Path,
    name: str | None,
    with_paper: bool,
    only: str | None,
    procedure: str,
    pictures: tuple[str, ...],
    display: str | None,
    restraint: float | None,
    seed: int,
    overwrite: bool,
) -> None:
    """Fit a model to observers' responses, or with no files to the paper's."""
    if out.suffix.lower() != ".toml":
        raise ScreenmatchError(f"{out}: a model file's name ends in .toml. Change --out.")
    check_output(out, overwrite=overwrite)
    if procedure == "paper" and (pictures or restraint is not None):
        raise ScreenmatchError(
            "the paper's procedure has no penalty. Leave out --pictures and --restraint."
        )
    from screenmatch.research.fitting import fit

    means, sources = load_means(responses, with_paper=with_paper)
    if only and not (means := [mean for mean in means if mean.kind == only]):
        raise ScreenmatchError(f"the responses hold no {only}. Leave out --only.")
    model = fit(
        means,
        name=name or out.stem,
        procedure=procedure,
        pictures=load_pictures(pictures, display),
        restraint=1.0 if restraint is None else restraint,
        seed=seed,
        sources=sources,
        progress=True,
    )
    write_text(out, model_to_toml(model), overwrite=overwrite)
    _report(model, means)
    note("Bars are in cd/m2, and rings in a*, b*.")
    note(f"Wrote {out}. These errors are on the fitted data; see `screenmatch validate`.")


def _report(model: "Model", means: "list[Mean]") -> None:
    record = model.notes["fit"]
    rows = [
        (*mean_cells(mean), f"{mean.error():.2f}", f"{entry['error']:.2f}")
        for mean, entry in zip(means, record["means"], strict=True)
    ]
    table([("stimulus", "observers", "shift +/- 95%", "no correction", "model"), *rows])
    labels = {
        "bars": "Bars, RMS cd/m2",
        "rings": "Rings, mean Delta E in a*b*",
        "pictures": "Pictures move by, mean Delta E94",
    }
    click.echo()
    table([(labels[key], f"{value:.2f}") for key, value in record["errors"].items()])
    for kind, kernel in (("bars", "achromatic"), ("rings", "chromatic")):
        if kind not in record["errors"]:
            note(f"With no {kind}, the {kernel} kernel is flat.")
    if len(record.get("alone", ())) > 1:
        note(
            f"The model takes the rings' exponents. With their own, the bars' RMS is "
            f"{record['alone']['bars']['error']:.2f} cd/m2: --only bars gives that model."
        )
    if record["procedure"] == "paper":
        note("Use this model with --pivot median --no-protect, as it was fitted.")
