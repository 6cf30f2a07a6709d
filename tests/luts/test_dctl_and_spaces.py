"""DCTLs as `screenmatch luts` writes them, and sets for working spaces."""

import numpy as np
import pytest

import screenmatch
from dctl_host import CONTROL
from lut_sets import LutSet, scene_behind, through_ffmpeg, through_file
from pictures import EYE_MODEL, delta_e, photograph
from screenmatch import ScreenmatchWarning, Settings
from screenmatch.luts import write_look
from screenmatch.media.stills import write_picture
from screenmatch.method import reference, scene
from screenmatch.shaders.dctl import dctl_text
from screenmatch.spec.working_spaces import WORKING_SPACES
from show_luts import scene as photographed


def defaults(path):
    rows = (line.split(", ") for line in CONTROL.findall(path.read_text()))
    return {row[1]: float(row[3]) for row in rows}


def test_a_dctls_name_gets_that_one_file(cli, tmp_path):
    path = tmp_path / "Phone.DCTL"
    result = cli("luts", path, "--to", "phone", "--display", "dcdm", "--matte", "2,39:1")
    assert "Resolve Studio's LUT folder" in result.out
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == dctl_text(
        Settings.create(target="phone", display="dcdm", matte=2.39, pivot=0.3)
    )
    assert "--overwrite" in cli("luts", path).failure()
    write_look(path, colour=0.5, overwrite=True)
    sliders = {"Strength": 1, "Lightness": 1, "Colour": 0.5, "Tone": 1, "Matte aspect": 0}
    assert defaults(path) == sliders


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.dctl --model fitted", "fitted is not local"),
        ("a.dctl --pivot median", "cannot measure the pivot"),
        ("a.dctl --size 65", "a DCTL is none"),
        ("a.dctl --levels legal", "a DCTL is none"),
        ("a.dctl --aspect 2.39", "give its shape to --matte"),
        ("a.dctl --lut LUT", "load the DCTL after that LUT"),
        ("a.dctl --to tv --to phone", "only one correction"),
        ("a.dctl --working-space acescct --display rec709", "scene-referred and stays so"),
        ("a.cube --working-space acescct --lut LUT", "scene-referred and stays so"),
        ("a.cube --working-space acescg", "Write a .dctl, or choose a log space"),
        ("sets --working-space acescg --model paper", "paper is not local"),
        ("sets --working-space acescgg", "Did you mean 'acescg'"),
    ],
)
def test_refusals_leave_nothing(arguments, cause, cli, tmp_path, tmp_path_factory, monkeypatch):
    show = tmp_path_factory.mktemp("show") / "show.cube"
    show.write_text("LUT_1D_SIZE 2\n0 0 0\n1 1 1\n")
    monkeypatch.chdir(tmp_path)
    words = [show if word == "LUT" else word for word in arguments.split()]
    assert cause in cli("luts", *words).failure()
    assert not list(tmp_path.iterdir())


def test_bars_under_a_lut_that_lifts_black_reach_the_dctl_and_no_path_does(tmp_path):
    show, still = tmp_path / "lift.cube", tmp_path / "boxed.png"
    show.write_text("LUT_1D_SIZE 2\n0.08 0.08 0.08\n1 1 1\n")
    picture = photograph("coffee", np.uint8)[:400:5, :576:3]
    write_picture(still, np.pad(picture, ((14, 14), (0, 0), (0, 0))), "rec709")
    model = tmp_path / "own.toml"
    model.write_text(EYE_MODEL.read_text())
    lut_set = LutSet.make(tmp_path, footage=still, lut=show, model=model, display="rec709", size=3)
    assert lut_set.manifest["footage"]["area"] == {"x": 0, "y": 14, "width": 192, "height": 80}
    assert defaults(*lut_set.paths("dctl"))["Matte aspect"] == 2.4
    with pytest.warns(ScreenmatchWarning, match=r"has bars, so the DCTL's matte is 2\.4"):
        write_look(tmp_path / "a.dctl", footage=still, display="rec709")
    for path in lut_set.folder.iterdir():
        assert tmp_path.name not in path.read_text(), path.name


@pytest.mark.parametrize(
    ("rows", "columns", "matte"), [(14, 24, 2.4), (0, 24, 4 / 3), (1, 24, 144 / 106)]
)
def test_of_two_pairs_of_bars_the_dctl_takes_those_that_set_the_angle(
    tmp_path, rows, columns, matte
):
    picture = photograph("coffee", np.uint8)[: 108 - 2 * rows, : 192 - 2 * columns]
    still = tmp_path / "boxed.png"
    write_picture(still, np.pad(picture, ((rows, rows), (columns, columns), (0, 0))), "rec709")
    with pytest.warns(ScreenmatchWarning, match="has bars"):
        made = write_look(tmp_path / "a.dctl", footage=still, display="rec709")
    assert defaults(made)["Matte aspect"] == pytest.approx(matte, abs=1e-5)


def test_bars_that_change_give_the_dctl_no_matte_and_that_is_said(tmp_path):
    for number, rows in enumerate((0, 14, 14)):
        picture = photograph("coffee", np.uint8)[: 108 - 2 * rows, :192]
        frame = np.pad(picture, ((rows, rows), (0, 0), (0, 0)))
        write_picture(tmp_path / f"a.{number}.png", frame, "rec709")
    with pytest.warns(ScreenmatchWarning, match="bars change, so the DCTL has no matte"):
        made = write_look(tmp_path / "a.dctl", footage=tmp_path / "a.#.png", display="rec709")
    assert defaults(made)["Matte aspect"] == 0


@pytest.mark.parametrize("name", [name for name, row in WORKING_SPACES.items() if row.curve])
def test_a_log_spaces_look_is_the_method_on_flat_areas(name, tmp_path):
    space, settings = WORKING_SPACES[name], Settings.create(working_space=name)
    codes = 0.08 + 0.9 * photograph("astronaut")[::8, ::8].astype(np.float64)
    values = scene_behind(codes, space)
    [look] = LutSet.make(tmp_path, working_space=name).paths("look")
    wanted = reference.pointwise(codes, 0.3, settings)
    for through in (through_file, through_ffmpeg):
        shown = scene.to_view(through(look, values), space)
        error = delta_e(shown, wanted, "rec2020")
        assert np.percentile(error, 99) <= 0.3
        assert error.mean() < 0.15 * delta_e(codes, wanted, "rec2020").mean()


def test_a_working_spaces_set_has_no_chain_and_can_be_replaced(cli, tmp_path):
    spaces = "--working-space", "ACES - ACEScg", "--working-space", "acescc", "--size", 17
    result = cli("luts", tmp_path, *spaces)
    assert "ACEScc gives it negative codes" in result.err
    linear, log = (LutSet(tmp_path / f"cinema_to_mobile_{each}") for each in ("acescg", "acescc"))
    assert set(linear.manifest["sha256"]) == {"README.txt", linear.manifest["dctl"]}
    assert set(log.manifest["sha256"]) == {"README.txt", log.manifest["dctl"], log.manifest["look"]}
    assert (linear.manifest["look"], linear.manifest["encode"]) == (None, [])
    assert linear.manifest["settings"]["working_space"] == "acescg"
    assert "before the project's output transform" in " ".join(
        (linear.folder / "README.txt").read_text().split()
    )
    assert "--overwrite" in cli("luts", tmp_path, *spaces[:2]).failure()
    assert cli("luts", tmp_path, *spaces[:2], "-y", "--strength", 0.5).status == 0
    assert defaults(*linear.paths("dctl"))["Strength"] == 0.5


def test_a_look_is_fitted_to_footage_in_its_working_space(tmp_path):
    log, space = photographed("ACEScct"), WORKING_SPACES["acescct"]
    write_picture(tmp_path / "log.tif", log, "rec709")
    lut_set = LutSet.make(tmp_path, footage=tmp_path / "log.tif", working_space="acescct")
    whole = screenmatch.compensate(log, working_space="acescct")
    before, looked, whole = (
        scene.to_view(each, space) for each in (log, lut_set.apply("look", log), whole)
    )
    left = delta_e(looked, whole, "rec2020").mean() / delta_e(before, whole, "rec2020").mean()
    assert lut_set.manifest["footage"]["captured"] == pytest.approx(1 - left, abs=0.03)
    assert left < 0.9
