from dataclasses import replace

import numpy as np
import pytest

from screenmatch import load_model
from screenmatch.research import plots
from screenmatch.research.fitting.fitter import Recipe
from screenmatch.research.published import paper_means
from screenmatch.research.validation import Validation

MEANS = paper_means()
MODEL = replace(load_model("fitted"), name=r"$\nonsense$")
HALF = Validation(MODEL, MEANS, [np.array(mean.shift) / 2 for mean in MEANS], Recipe())


def line(axes, label):
    (found,) = [each for each in axes.lines if each.get_label() == label]
    return found.get_xydata()


def test_bars_show_the_models_luminance_against_width():
    (axes,) = plots.plot_bars(HALF).axes
    assert line(axes, "model, among white")[0] == pytest.approx([0.196, 14.22 - 1.47], abs=0.01)


def test_rings_have_a_panel_each_with_the_test_colour_at_the_origin():
    for axes, shift in zip(plots.plot_rings(HALF).axes, HALF.shifts[10:], strict=True):
        assert line(axes, "model")[0] == pytest.approx(shift)


def test_gains_are_the_kernels_and_a_name_is_no_formula(tmp_path):
    figure = plots.plot_gains(HALF)
    frequencies, gains = line(figure.axes[1], "model").T
    assert gains == pytest.approx(MODEL.chromatic.gain(frequencies))
    plots.save_figure(figure, tmp_path / "gains.png")
    assert (tmp_path / "gains.png").read_bytes().startswith(b"\x89PNG")
