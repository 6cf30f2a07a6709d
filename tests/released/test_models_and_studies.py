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
from screenmatch.research import appearance
from screenmatch.research.responses import read_responses

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")


@pytest.mark.parametrize("name", [*RESULTS, "own"])
def test_released_models_give_the_released_pixels(name):
    options = RESULTS.get(name, {"model": FILES / "own.toml"})
    with np.load(FILES / "results.npz") as results:
        old = results[name]
    picture = pixels(FILES / "picture.png")
    reference = screenmatch.compensate(picture, engine="reference", **options)
    assert np.abs(reference - old).max() < 0.01 * TEN_BIT_CODE
    fast = np.abs(screenmatch.compensate(picture, **options) - old)
    assert np.percentile(fast, 99) < 0.15 * TEN_BIT_CODE
    # Where a channel nears zero its curve is steep, and the release's own engines differ by a code.
    assert fast.max() < 2 * TEN_BIT_CODE


@pytest.mark.parametrize("name", ["fitted", "paper", "own"])
def test_model_files_open_whole(name):
    path = FILES / f"{name}.toml"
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


def test_appearance_parameters_open_whole():
    old = tomllib.loads((FILES / "lhei.toml").read_text(encoding="utf-8"))
    del old["notes"]
    parameters = appearance.load_parameters(FILES / "lhei.toml")
    assert_holds(tomllib.loads(appearance.parameters_to_toml(parameters)), old)
