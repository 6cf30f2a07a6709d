"""Hold every commit to what release 0.1.0 computed and stored.

The files in 0.1.0/ are that release's own work. Never make them again to pass a test.
"""

import csv
import json
import os
import shutil
import socketserver
import tomllib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import screenmatch
from released.cases import FILES, LUT_SETS, RESULTS, SEQUENCE, STUDIES, lut_values
from screenmatch.research import appearance
from screenmatch.research.responses import read_responses

TEN_BIT_CODE = 1 / 1023
RECORD = ".shot.####.png.screenmatch.json"

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")


def stored(name):
    return json.loads((FILES / name).read_text(encoding="utf-8"))


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image).astype(np.float32) / 255


def assert_holds(new, old, where="", tolerance=1e-9):
    """A later release may add keys to a JSON file, but may change none."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{where}/{key} is gone"
            assert_holds(new[key], value, f"{where}/{key}", tolerance)
    else:
        assert new == (pytest.approx(old, abs=tolerance) if isinstance(old, float) else old), where


@pytest.fixture
def copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FILES, tmp_path / "copy"))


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


@pytest.mark.usefixtures("copy")
def test_a_half_finished_sequence_resumes(cli):
    Path("half").rename("out")
    assert "other settings" in cli("apply", *SEQUENCE, "--resume", "--strength", 2).failure()
    outcome = cli("apply", *SEQUENCE, "--resume", "--json")
    assert outcome.status == 0, outcome.err
    summary = json.loads(outcome.out)
    assert (summary["written"], summary["kept"]) == (2, 2)
    for old in sorted(Path("whole").glob("shot.*")):
        assert np.abs(pixels(f"out/{old.name}") - pixels(old)).max() < 1.01 / 255
        assert np.abs(pixels(f"out/{old.name}") - pixels(old)).mean() < 0.01 / 255


@pytest.mark.usefixtures("copy")
def test_a_record_still_knows_its_frames_of_earlier_settings(cli):
    Path("mixed").rename("out")
    _, time = stored(f"mixed/{RECORD}")["older"]["2"]
    os.utime("out/shot.0002.png", ns=(time, time))  # a checkout does not keep it
    if Path("out/shot.0002.png").stat().st_mtime_ns != time:
        pytest.skip("this file system rounds times")
    assert "frames 2 " in cli("apply", *SEQUENCE, "--resume").failure()


@pytest.mark.usefixtures("copy")
def test_a_summary_has_all_that_it_had(cli):
    Path("out").mkdir()
    new = json.loads(cli("apply", *SEQUENCE, "--frames", "1-2", "--json").out)
    old = stored("summary.json")
    for key in ("seconds", "frames_per_second"):
        assert type(new[key]) is type(old.pop(key))
    for key in ("input", "output"):
        assert Path(new[key]) == Path(old.pop(key))
    assert_holds(new, old)


@pytest.mark.parametrize("name", LUT_SETS)
def test_a_lut_set_is_what_it_was_and_replaces_its_released_self(cli, tmp_path, name):
    old = stored(f"manifest_{name}.json")
    folder = tmp_path / old["look"].removesuffix("_look.cube")
    folder.mkdir()
    shutil.copy(FILES / f"manifest_{name}.json", folder / "manifest.json")
    outcome = cli("luts", tmp_path, *LUT_SETS[name], "--overwrite")
    assert outcome.status == 0, outcome.err

    new = json.loads((folder / "manifest.json").read_text())
    assert new["sha256"].keys() >= old.pop("sha256").keys()  # last digits vary with the processor
    assert len(new["cautions"]) == len(old.pop("cautions"))
    for key in ("errors", "grey_codes"):
        assert_holds(new[key], old.pop(key), key, tolerance=0.02)
    assert_holds(new, old)
    with np.load(FILES / f"luts_{name}.npz") as released:
        values = lut_values(folder, released["probes"])
        for file in set(released) - {"probes"}:
            assert np.abs(values[file] - released[file]).max() < 0.05 * TEN_BIT_CODE, file
