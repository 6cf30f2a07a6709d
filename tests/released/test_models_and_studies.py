"""Models, responses and studies that earlier releases stored."""

import csv
import socketserver
import tomllib
from pathlib import Path

import numpy as np
import pytest

import screenmatch
from released.cases import (
    FILES,
    RESULTS,
    STUDIES,
    TEN_BIT_CODE,
    assert_holds,
    pixels,
)
from screenmatch.method import colorimetry, reference
from screenmatch.method.arrays import to_float
from screenmatch.research import appearance
from screenmatch.research.responses import read_responses
from screenmatch.spec.settings import SETTINGS

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")

SECOND = FILES.with_name("0.2.0") / "method"


def as_first_released(picture, **options):
    """Release 0.1.0 protected each channel alone: its step 9, with no fade before it."""
    settings = screenmatch.Settings.create(**{k: options[k] for k in options if k in SETTINGS})
    display = settings.display
    result = screenmatch.compensate(picture, **options | {"protect": False, "out_display": None})
    x, y = (colorimetry.to_code(to_float(each), display) for each in (picture, result))
    top = colorimetry.top_code(display, settings.peak)
    if settings.protect:
        above = np.maximum(x - top, 0)
        y = reference.protect(x - above, y - above, top) + above
    y = reference.convert(y, settings) if settings.converts else y
    return colorimetry.from_code(y, display)


@pytest.mark.parametrize("display", ["rec709", "rec2100-pq", "rec2100-hlg", "dcdm"])
def test_unprotected_pixels_are_those_of_the_second_release(display):
    with np.load(SECOND / "unprotected.npz") as results:
        old = results[display]
    options = {"display": display, "protect": False, "engine": "reference"}
    new = screenmatch.compensate(pixels(FILES / "picture.png"), **options)
    assert np.abs(new - old).max() < 0.01 * TEN_BIT_CODE


@pytest.mark.parametrize("name", [*RESULTS, "own"])
def test_released_models_give_the_released_pixels_but_for_the_fade(name):
    options = RESULTS.get(name, {"model": FILES / "own.toml"})
    with np.load(FILES / "results.npz") as results:
        old = results[name]
    picture = pixels(FILES / "picture.png")
    exact = as_first_released(picture, engine="reference", **options)
    assert np.abs(exact - old).max() < 0.01 * TEN_BIT_CODE
    fast = np.abs(as_first_released(picture, **options) - old)
    assert np.percentile(fast, 99) < 0.15 * TEN_BIT_CODE
    # Where a channel nears zero its curve is steep, and the release's own engines differ by a code.
    assert fast.max() < 2 * TEN_BIT_CODE


@pytest.mark.parametrize("name", ["fitted", "paper", "own", "acuity"])
def test_model_files_open_whole(name):
    path = (SECOND if name == "acuity" else FILES) / f"{name}.toml"
    old = tomllib.loads(path.read_text(encoding="utf-8"))
    assert tomllib.loads(screenmatch.model_to_toml(screenmatch.load_model(path))) == old
    if name != "own":
        built_in = tomllib.loads(screenmatch.model_to_toml(screenmatch.load_model(name)))
        assert_holds(built_in, {k: v for k, v in old.items() if k not in ("notes", "fit")})


@pytest.mark.usefixtures("copy")
def test_a_form_of_responses_opens_once_it_is_filled_in():
    with Path("form.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    with Path("form.csv").open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(row | {"observer": "Simulated", "match": "0.4"} for row in rows)
    assert len(read_responses("form.csv")) == len(rows) == 10


@pytest.mark.usefixtures("copy")
@pytest.mark.parametrize("study", STUDIES)
def test_a_study_resumes_and_sums_up_as_it_did(cli, monkeypatch, study):
    monkeypatch.setattr(socketserver.BaseServer, "serve_forever", lambda *_: None)
    outcome = cli("experiment", study, f"{study}.csv", *STUDIES[study])
    assert outcome.status == 0, outcome.err
    assert outcome.out.split()[1:] == Path(f"{study}.txt").read_text().split()
    assert Path(f"{study}.csv").read_bytes() == (FILES / f"{study}.csv").read_bytes()


@pytest.mark.usefixtures("copy")
def test_a_study_of_the_default_model_resumes(cli, monkeypatch):
    monkeypatch.setattr(socketserver.BaseServer, "serve_forever", lambda *_: None)
    Path("second.csv").write_bytes((SECOND / "natural.csv").read_bytes())
    outcome = cli("experiment", "natural", "second.csv", "picture.png")
    assert outcome.status == 0, outcome.err
    assert "1/1" in outcome.out


def test_appearance_parameters_open_whole():
    old = tomllib.loads((FILES / "lhei.toml").read_text(encoding="utf-8"))
    del old["notes"]
    parameters = appearance.load_parameters(FILES / "lhei.toml")
    assert_holds(tomllib.loads(appearance.parameters_to_toml(parameters)), old)
