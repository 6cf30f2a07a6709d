"""`screenmatch monnier`."""

import shlex
from dataclasses import replace
from pathlib import Path

import click

from screenmatch.cli._appearance import FILE, check_outputs, chosen_parameters, parameter_options
from screenmatch.cli._options import overwrite_option
from screenmatch.cli._output import note, table
from screenmatch.errors import ScreenmatchError
from screenmatch.files import write_text

_CREDIT = (
    "Monnier (2008), Vision Research 48:2708. The ten points were model-read from Fig. 7 of "
    "Canham et al. (2021), and part of the stimulus is assumed."
)


@click.command("monnier")
@click.option("--fit", type=FILE, metavar="OUT.toml", help="Fit LHEI, and write its parameters.")
@parameter_options
@click.option("--plot", type=FILE, metavar="FILE", help="Draw the paper's Fig. 7: PNG, SVG or PDF.")
@click.option("--quick", is_flag=True, help="Skip the run on pictures, and the refits.")
@overwrite_option
def command(
    fit: Path | None,
    parameters: Path | None,
    changes: tuple[str, ...],
    plot: Path | None,
    quick: bool,
    overwrite: bool,
) -> None:
    """Score LHEI on Monnier's rings, or fit it to them."""
    check_outputs(fit, plot=plot, overwrite=overwrite)
    if fit and (parameters or changes):
        raise ScreenmatchError("--fit makes its own parameters. Leave out --parameters and --set.")
    import numpy as np

    from screenmatch.research.appearance import LheiParameters, monnier, parameters_to_toml
    from screenmatch.research.published import MONNIER_MEANS

    lhei = monnier.fit_lhei() if fit else chosen_parameters("lhei", parameters, changes)
    assert isinstance(lhei, LheiParameters)
    stimuli = [mean.stimulus for mean in MONNIER_MEANS]
    shifts = {
        "paper": np.array([mean.paper_lhei for mean in MONNIER_MEANS]),
        "radial": monnier.radial_shifts(lhei, stimuli),
    }
    if not quick:
        shifts["pictures"] = monnier.picture_shifts(lhei, stimuli, progress=True)
    if fit and not quick:
        shifts["left-out"] = monnier.leave_one_out(progress=True)
    errors = {key: round(monnier.rms_error(values), 4) for key, values in shifts.items()}
    if fit:
        typed = shlex.join(["screenmatch", "monnier", "--fit", fit.name, *["--quick"] * quick])
        notes = {"command": typed, "data": _CREDIT, "rms": errors}
        write_text(fit, parameters_to_toml(lhei, notes), overwrite=overwrite)
    if plot:
        from screenmatch.research.appearance.plots import plot_monnier
        from screenmatch.research.plots import save_figure

        tests = np.linspace(stimuli[0].test_s, stimuli[-1].test_s, 34)
        curve = [replace(side, test_s=s) for side in (stimuli[0], stimuli[-1]) for s in tests]
        figure = plot_monnier(curve, monnier.radial_shifts(lhei, curve), shifts.get("left-out"))
        save_figure(figure, plot, overwrite=overwrite)
    rows = [
        [mean.stimulus.adjacent, f"{mean.stimulus.test_s:.2f}"]
        + [f"{shift:+.3f}" for shift in (mean.shift, *predicted)]
        for mean, *predicted in zip(MONNIER_MEANS, *shifts.values(), strict=True)
    ]
    total = ["RMS error", "", "", *(f" {error:.3f}" for error in errors.values())]
    table([["adjacent", "test s", "observers", *shifts], *rows, total])
    note(f"Data: {_CREDIT}")
