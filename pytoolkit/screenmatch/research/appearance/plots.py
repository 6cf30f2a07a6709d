"""Figures for the appearance models: a row's profile, and Fig. 7 of Canham et al. (2021)."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from screenmatch.method.arrays import Floats
from screenmatch.research.plots import BLUE, GREEN, GREY, ORANGE, RED
from screenmatch.research.published import MONNIER_MEANS
from screenmatch.research.stimuli import MonnierRings

if TYPE_CHECKING:
    from screenmatch.research.appearance import Appearance

__all__ = ["plot_monnier", "plot_profile"]


def plot_profile(appearance: "Appearance", row: int, degrees: float, title: str) -> Figure:
    """One row, `degrees` wide, of each channel before and after the model."""
    before, after = appearance.stimulus[row].T, appearance.pixels[row].T
    x = ((np.arange(after.shape[1]) + 0.5) / after.shape[1] - 0.5) * degrees
    grey = np.allclose(after, after[0]) and np.allclose(before, before[0])
    lines = (
        [("all channels", "black")]
        if grey
        else zip(appearance.channels, (RED, GREEN, BLUE), strict=True)
    )
    figure = Figure((9, 4), layout="constrained")
    axes = figure.add_subplot(title=title, xlabel="degrees from the centre", ylabel="value")
    for index, (name, colour) in enumerate(lines):
        axes.plot(x, before[index], color=colour, alpha=0.35, lw=1, label=f"{name}, before")
        axes.plot(x, after[index], color=colour, lw=1.2, label=f"{name}, after")
    axes.grid(alpha=0.25)
    figure.legend(loc="outside lower center", ncols=6, frameon=False, fontsize=9)
    return figure


def plot_monnier(
    stimuli: Sequence[MonnierRings], shifts: Floats, held_out: Floats | None = None
) -> Figure:
    """Fig. 7: Monnier's means, a model's `shifts` for `stimuli`, and any leave-one-out shifts."""
    figure = Figure((6.8, 5.0), layout="constrained")
    axes = figure.add_subplot(
        title="LHEI and the observers of Monnier (2008)",
        xlabel="s of the test ring",
        ylabel="s of the match, less s of the test ring",
    )
    for adjacent, colour in (("purple", ORANGE), ("lime", BLUE)):
        side = [mean for mean in MONNIER_MEANS if mean.stimulus.adjacent == adjacent]
        s, shift, low, high, paper = np.array(
            [(m.stimulus.test_s, m.shift, m.low, m.high, m.paper_lhei) for m in side]
        ).T
        label = f"observers, {adjacent} adjacent (95%)"
        axes.errorbar(
            s, shift, (shift - low, high - shift), fmt="^", c=colour, capsize=3, label=label
        )
        pairs = zip(stimuli, shifts, strict=True)
        curve = sorted((each.test_s, value) for each, value in pairs if each.adjacent == adjacent)
        axes.plot(*np.array(curve).T, color=colour, label=f"LHEI, {adjacent} adjacent")
        axes.plot(s, paper, ":", color=GREY, label="the paper's LHEI" * (adjacent == "lime"))
    if held_out is not None:
        tests = [mean.stimulus.test_s for mean in MONNIER_MEANS]
        axes.plot(tests, held_out, "kx", label="refit without this point")
    axes.axhline(0, color=GREY, linewidth=0.7)
    axes.grid(alpha=0.25)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=8)
    return figure
