from dataclasses import replace

import numpy as np
import pytest

from pictures import STARTING_MODEL, photograph
from screenmatch import DISPLAYS, SCREENS, compensate, load_model
from screenmatch.method import colorimetry
from screenmatch.research.fitting.pictures import Picture, PictureTable
from screenmatch.research.fitting.tables import StimulusTable
from screenmatch.research.published import paper_means
from screenmatch.research.validation import predict


@pytest.mark.parametrize(
    ("model", "options"),
    [(STARTING_MODEL, {"protect": False}), ("paper", {"pivot": "median", "protect": False})],
)
def test_the_table_predicts_the_whole_pipeline(model, options):
    paper = paper_means()
    elsewhere = replace(paper[12], stimulus=paper[12].stimulus.on_display("rec2100-pq"))
    means = [paper[0], paper[10], paper[1], replace(elsewhere, target=SCREENS["tv"]), paper[9]]
    table = StimulusTable(means, **options).shifts(load_model(model))
    for quick, whole in zip(table, predict(means, model=model, **options), strict=True):
        assert quick == pytest.approx(whole, abs=0.01 * len(whole) ** 3)


@pytest.mark.parametrize("name", ["acuity", "fitted"])
def test_the_fade_which_a_fit_leaves_out_hardly_moves_the_papers_stimuli(name):
    means = [paper_means()[index] for index in (0, 1, 10, 13)]  # with the brightest rings
    table = StimulusTable(means).shifts(load_model(name))
    for quick, whole in zip(table, predict(means, model=name), strict=True):
        assert quick == pytest.approx(whole, abs=0.02 if len(whole) == 1 else 0.2)


@pytest.mark.parametrize("exponent", [0.45, 0.7, 1.0])
def test_the_picture_table_predicts_each_pixels_move(exponent, monkeypatch):
    monkeypatch.setattr("screenmatch.method.reference.fade", lambda _, corrected, __: corrected)
    model = replace(load_model(STARTING_MODEL), n_source=exponent, n_target=0.95 * exponent)
    picture = photograph("chelsea", np.float64)[:135, :225]
    moves = PictureTable([Picture(picture, "srgb")]).differences(model)
    whole = compensate(picture, model=model, display="srgb", engine="reference")
    before, after = (colorimetry.to_lab(p[1::3, 2::5], DISPLAYS["srgb"]) for p in (picture, whole))
    expected = colorimetry.colour.delta_E(before, after, method="CIE 1994").ravel()
    assert np.linalg.norm(moves, axis=1) == pytest.approx(expected, rel=0.05, abs=0.05)


def test_pictures_of_any_shape_or_content_give_finite_moves():
    spoilt = np.full((3, 4000, 4), np.nan, np.float32)
    pictures = [Picture(spoilt), Picture(np.full((1, 1, 3), 255, np.uint8), "rec2100-hlg")]
    assert np.isfinite(PictureTable(pictures).differences(load_model("fitted"))).all()
