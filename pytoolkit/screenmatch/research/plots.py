"""Figures of a model against observers, after Figs. 9 and 11 of Canham et al. (2021).

They are drawn without pyplot, so that they need no window and leave the caller's backend alone.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from screenmatch.files import atomic_output
from screenmatch.research.stimuli import Bars
from screenmatch.research.validation import Validation, gain_range, kernel_names, own_gain

__all__ = ["plot_bars", "plot_gains", "plot_rings", "save_figure"]

# Okabe and Ito's colours, which stay distinct under colour-vision deficiency.
BLUE, ORANGE, GREEN, RED, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#777777"
MAX_PANELS = 36


def plot_bars(validation: Validation) -> Figure:
    """Fig. 9: the luminance that the grey needs on the target screen, against bar width."""
    groups = defaultdict(list)
    for mean, shift in zip(validation.means, validation.shifts, strict=True):
        if isinstance(bars := mean.stimulus, Bars):
            shown = float(mean.shown()[0])
            point = (bars.width, shown + mean.shift[0], mean.interval[0], shown + shift[0])
            title = f"{mean.source.name} to {mean.target.name}, {bars.display.name}"
            groups[title, shown].append((mean.surround, point))
    figure, panels = _panels(len(groups), (6.4, 4.0), columns=2)
    for axes, ((title, shown), points) in zip(panels, groups.items(), strict=False):
        axes.axhline(shown, color=GREY, linestyle=":", label="uncorrected")
        for surround, colour, offset in (("white", BLUE, -0.006), ("black", ORANGE, 0.006)):
            if side := sorted(point for each, point in points if each == surround):
                width, matched, half, predicted = np.array(side).T
                label = f"observers, among {surround}"
                axes.errorbar(
                    width + offset, matched, half, fmt="o", color=colour, capsize=3, label=label
                )
                axes.plot(width, predicted, "x-", color=colour, label=f"model, among {surround}")
        axes.set(xlabel="bar width (degrees at cinema size)", ylabel="luminance (cd/m²)")
        _title(axes, title)
    return _finish(figure, panels, f"Bars: {validation.model.name}")


def plot_rings(validation: Validation) -> Figure:
    """Fig. 11: each set's correction in a*b*, with the test ring's colour at the origin."""
    indices = [index for index, mean in enumerate(validation.means) if mean.kind == "rings"]
    refits = {i: fold.shifts[i] for fold in validation.folds for i in fold.held_out}
    figure, panels = _panels(len(indices), (3.6, 3.4), columns=2 if len(indices) <= 4 else 4)
    for axes, index in zip(panels, indices, strict=False):
        mean = validation.means[index]
        inducers = mean.measure(mean.stimulus.palette()[2:4]) - mean.shown()
        for (a, b), colour, label in zip(
            inducers, (BLUE, RED), ("adjacent", "second"), strict=True
        ):
            axes.plot([0, a], [0, b], color=colour, label=f"towards the {label} ring")
        (a, b), (across, up) = mean.shift, mean.interval
        axes.errorbar(a, b, up, across, fmt="o", color=GREEN, capsize=3, label="observers")
        points = [(validation.shifts[index], "*", "black", "model")]
        if index in refits:
            points.append((refits[index], "x", ORANGE, "refit without this set"))
        for (a, b), marker, colour, label in points:
            axes.plot(a, b, marker, color=colour, markersize=9, label=label, zorder=3)
        # The inducers, and some intervals, run far beyond the corrections.
        reach = max(25.0, 1.4 * np.abs(np.array([mean.shift, *(p[0] for p in points)])).max())
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect=1, xlabel="Δa*", ylabel="Δb*")
        _title(axes, mean.name)
    return _finish(figure, panels, f"Rings: {validation.model.name}")


def plot_gains(validation: Validation) -> Figure:
    """Each kernel's gain, with those of the leave-one-out and bootstrap refits."""
    model = validation.model
    frequencies = np.geomspace(0.02, 40, 400)
    labels = kernel_names(model)
    figure, panels = _panels(len(labels), (3.6, 3.2), columns=len(labels))
    for axes, label in zip(panels, labels, strict=True):
        if validation.resampled:
            low, high = gain_range(validation.resampled, label, frequencies, model.source_angle)
            text = f"90% of {len(validation.resampled)} bootstrap refits"
            axes.fill_between(frequencies, low, high, color=BLUE, alpha=0.2, lw=0, label=text)
        for index, fold in enumerate(validation.folds):
            gain, _ = gain_range([fold.model], label, frequencies, model.source_angle)
            text = "" if index else "leave-one-out refits"
            axes.plot(frequencies, gain, color=ORANGE, linewidth=0.7, label=text)
        axes.plot(frequencies, own_gain(model, label, frequencies), "k", label="model")
        axes.set(xscale="log", xlabel="cycles per degree on the source screen", ylabel="gain")
        axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        _title(axes, label.replace("_", "-"))
    return _finish(figure, panels, f"Kernels: {model.name}")


def save_figure(figure: Figure, path: Path, *, overwrite: bool = False) -> None:
    """Write a figure, whole or not at all, in the format that its name ends in."""
    with atomic_output(path, overwrite=overwrite) as partial:
        figure.savefig(partial, format=path.suffix.lstrip(".").lower(), dpi=100)


def _panels(count: int, size: tuple[float, float], columns: int) -> tuple[Figure, list[Axes]]:
    count = min(max(count, 1), MAX_PANELS)
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure((size[0] * columns, size[1] * rows + 0.8), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def _title(axes: Axes, text: str) -> None:
    axes.set_title(text, fontsize="medium", parse_math=False)
    axes.grid(alpha=0.25)


def _finish(figure: Figure, panels: Sequence[Axes], title: str) -> Figure:
    # Between dollar signs, matplotlib would read a model's name as a formula.
    figure.suptitle(title[:80], parse_math=False)
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure
