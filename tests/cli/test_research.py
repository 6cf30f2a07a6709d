"""`stimuli`, `fit` and `validate`, as a facility would chain them."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from pictures import photograph
from screenmatch import Settings, load_model
from screenmatch.media.stills import read_still, write_picture
from screenmatch.method.model_file import model_to_toml
from screenmatch.research.responses import Response, append_responses
from screenmatch.research.stimuli import BARS, Rings


@pytest.fixture(autouse=True)
def _fewer_starts(monkeypatch):
    """For speed. tests/research/test_fitted.py runs the command with them all."""
    monkeypatch.setattr("screenmatch.research.fitting.fitter.STARTS", 2)
    monkeypatch.setattr("screenmatch.research.validation.STARTS", 1)


@pytest.fixture
def own_rings(tmp_path):
    """A simulated observer's matches to two new colour sets, on another display and screens."""
    path = tmp_path / "rings.csv"
    for test, seen in (((0.3, 0.4, 0.3), (-3, 4)), ((0.4, 0.3, 0.3), (1, 5))):
        rings = Rings(test=test, adjacent=(0.4, 0.2, 0.7), second=(0.7, 0.3, 0.1), display="srgb")
        for start in (-1, 0, 1):
            for side, (a, b) in (("source", seen), ("target", (0, 0))):
                answer = {"stimulus": rings, "shown_on": side, "match": (40, a + start, b)}
                append_responses(path, [Response(observer="simulated", target="tv", **answer)])
    return path


def test_stimuli_are_drawn_at_both_sizes_and_their_form_can_be_fitted(cli, tmp_path):
    arguments = ("stimuli", tmp_path, "--ppd", 20, "--only", "bars", "--display", "srgb")
    assert len(cli(*arguments).out.splitlines()) == 11
    for screen, height in (("cinema", 378), ("mobile", 148)):
        still = read_still(tmp_path / f"bars-0.20_{screen}.png")
        assert (len(still.pixels), still.display.name) == (height, "srgb")
        expected = BARS[0].on_display("srgb").draw(20, screen)
        assert np.abs(still.pixels / 65535 - expected).max() < 1e-5

    form, model = tmp_path / "responses.csv", tmp_path / "ours.toml"
    assert "line 2, column 2 (observer)" in cli("fit", form, "--out", model).failure()
    rows = list(csv.DictReader(form.read_text().splitlines()))
    with form.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=";")
        writer.writeheader()
        for row in rows[:2]:
            match = "0,38" if row["surround"] == "white" else "0,43"
            writer.writerow(row | {"observer": "simulated", "match": match})
    filled = form.read_bytes()
    assert "already exists" in cli(*arguments).failure()
    assert cli(*arguments, "--overwrite").status == 0
    assert form.read_bytes() == filled
    assert "would be misread" in cli(*arguments, "--overwrite", "--to", "tv").failure()

    outcome = cli("fit", form, "--out", model, "--restraint", 0)
    assert "chromatic kernel is flat" in outcome.err
    assert load_model(model).achromatic.gain(2.5) > 1.05
    assert load_model(model).notes["fit"]["data"] == ["responses.csv: 2 responses"]


def test_a_blank_form_follows_its_pictures(cli, tmp_path):
    arguments = "stimuli", tmp_path, "--only", "bars", "--ppd", 20, "--overwrite"
    assert cli(*arguments).status == cli(*arguments, "--display", "srgb").status == 0
    rows = csv.DictReader((tmp_path / "responses.csv").read_text().splitlines())
    assert {row["display"] for row in rows} == {"srgb"}


def test_no_figure_is_left_from_other_responses(cli, tmp_path):
    (tmp_path / "rings.png").touch()
    (tmp_path / "a.csv").write_text(
        "observer,stimulus,source,target,display,bar_width,surround,match\n"
        "A,bars,cinema,mobile,gamma22,0.196,white,0.375\n"
    )
    assert "no rings" in cli("validate", tmp_path / "a.csv", "--figures", tmp_path, "-y").failure()


def test_own_rings_and_pictures_go_through_fit_and_validate(cli, tmp_path, own_rings):
    picture, model = tmp_path / "still.png", tmp_path / "ours.toml"
    write_picture(picture, photograph("immunohistochemistry", np.uint8)[::8, ::8], "srgb")
    options = ("--pictures", picture, "--restraint", 0)
    assert "Fitting" in cli("fit", own_rings, "--out", model, *options).err
    fitted = load_model(model)
    assert fitted.scale == pytest.approx(10.39 / 18.92)
    assert fitted.notes["fit"]["pictures"] == ["still.png"]
    assert fitted.notes["fit"]["errors"]["rings"] < 2.5  # 5 with no correction

    validate = ("validate", own_rings, "--model", model)
    assert "same --pictures" in cli(*validate).failure()
    outcome = cli(*validate, "--pictures", picture, "--bootstrap", 2, "--figures", tmp_path / "f")
    table = outcome.out.split("Table 3")[1].split("\n\n")[0].splitlines()[2:]
    assert [row.count("*") for row in table] == [1, 1]
    assert "2 bootstrap refits" in outcome.out
    assert "paper:" not in outcome.out
    assert sorted(path.name for path in (tmp_path / "f").iterdir()) == ["gains.png", "rings.png"]


def test_validate_prints_the_papers_figures_beside_the_models(cli):
    outcome = cli("validate", "--model", "paper", "--pivot", "median", "--no-protect", "--no-refit")
    rows = {line.split()[0]: line.split()[1:] for line in outcome.out.splitlines() if line}
    assert rows["no"] == ["correction", "paper", "acuity", "fitted"]
    assert rows["Pumping"][-2:] == ["0.00", "6.32"]
    assert rows["RMS"] == ["0.98", "1.48", "about", "0.45"]
    assert [float(cell) for cell in rows["mean"]] == pytest.approx(
        [12.52, 9.09, 12.47, 6.03], abs=0.02
    )


@pytest.mark.parametrize(
    ("source", "target", "scale", "filled"),
    [("monitor", "tablet", 16.51 / 17.76, 4), ("imax", "2deg", 2 / 36.87, 2)],
)
def test_validate_takes_screens_that_are_close_or_far_apart(
    cli, tmp_path, source, target, scale, filled
):
    responses, model = tmp_path / "bars.csv", tmp_path / "ours.toml"
    responses.write_text(
        "observer,stimulus,source,target,display,bar_width,surround,match\n"
        f"A,bars,{source},{target},gamma22,0.196,white,0.39\n"
        f"A,bars,{source},{target},gamma22,0.196,black,0.42\n"
    )
    angle = Settings.create(source=source, strength=0).source.angle
    own = replace(load_model("acuity"), name="ours", source_angle=angle, scale=scale)
    model.write_text(model_to_toml(own))
    outcome = cli("validate", responses, "--model", model, "--no-refit")
    assert outcome.status == 0, outcome.err
    assert "extrapolation" not in outcome.err
    (row,) = (line for line in outcome.out.splitlines() if line.startswith("Poirson"))
    assert len(row.partition("error")[2].split()) == filled
    assert ("'fitted' are left out" in outcome.err) == (filled < 4)


def test_the_papers_procedure_gives_a_model_that_loads(cli, tmp_path):
    outcome = cli("fit", "--procedure", "paper", "--out", tmp_path / "m.toml")
    model = load_model(tmp_path / "m.toml")
    alone = model.notes["fit"]["alone"]
    assert alone["bars"]["error"] < 0.75
    assert alone["rings"]["error"] < 3
    assert model.n_source == alone["rings"]["n_source"]
    assert "--pivot median --no-protect" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("fit missing.csv --out m.toml", "missing.csv: cannot read it"),
        ("fit --out rings.csv --overwrite", "ends in .toml"),
        ("fit --out no/m.toml", "no folder"),
        ("fit rings.csv rings.csv --out m.toml", "same responses"),
        ("fit rings.csv --only bars --out m.toml", "hold no bars"),
        ("fit --procedure paper --restraint 2 --out m.toml", "no penalty"),
        ("fit --display srgb --out m.toml", "--display is for --pictures"),
        ("fit --pictures missing.png --out m.toml", "missing.png"),
        ("validate --model fited", "Did you mean 'fitted'"),
        ("validate --figures rings.csv", "rings.csv"),
        ("stimuli --ppd 8", "thinner than a pixel"),
        ("stimuli --to cinema", "same size"),
    ],
)
def test_failures_are_one_line_and_leave_nothing(cli, own_rings, monkeypatch, arguments, message):
    monkeypatch.chdir(own_rings.parent)
    assert message in cli(*arguments.split()).failure()
    assert list(own_rings.parent.iterdir()) == [own_rings]
