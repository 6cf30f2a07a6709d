"""`--ocio`, `--lut` and cinema masters, through the commands."""

import json
import shlex
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import PyOpenColorIO as ocio
import pytest

import screenmatch
from lut_sets import LutSet, through, through_file
from pictures import delta_e, photograph
from screenmatch.media.footage import sample_frames
from screenmatch.media.stills import read_still
from screenmatch.method.arrays import to_float
from show_luts import REC709, STUDIO, rendered, saved, scene, show_lut, studio


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, pixels, kind="float", **attributes):
    """As another program would, with none of our tags."""
    image = oiio.ImageBuf(np.ascontiguousarray(pixels))
    for key, value in attributes.items():
        image.specmod().attribute(key.replace("_", ":"), value)
    assert image.write(name, kind)


def aces(name="aces.exr"):
    write(name, scene(), colorInteropID="lin_ap1_scene")


@pytest.mark.parametrize(
    ("display", "ours"), [(REC709, "rec709"), ("Rec.2100-PQ - Display", "rec2100-pq")]
)
def test_aces_equals_opencolorios_rendering_and_then_the_method(display, ours, cli):
    aces()
    outcome = cli("apply", "aces.exr", "out.exr", "--ocio", STUDIO, "--ocio-display", display)
    assert "from 'ACEScg' (by its tags)" in outcome.err
    result, shown = read_still(Path("out.exr")), rendered(scene(), "ACEScg", display)
    assert result.display.name == ours
    wanted = screenmatch.compensate(shown, display=ours)
    assert delta_e(result.pixels, wanted, ours).mean() <= 0.01
    assert np.abs(result.pixels - wanted).mean() < 1e-4  # as ΔE00 is not made for highlights
    assert delta_e(result.pixels, shown, ours).mean() > 0.3


@pytest.mark.parametrize(
    "command", ["apply 'my shot.exr' out.png", "luts a.cube --size 3 --footage 'my shot.exr'"]
)
def test_the_refusal_prints_a_command_that_works(command, cli):
    aces("my shot.exr")
    line = cli(*shlex.split(command)).failure()
    program, *arguments = shlex.split(line[line.rindex("screenmatch ") :])
    assert (program, cli(*arguments).status) == ("screenmatch", 0)


def test_log_that_does_not_name_its_curve_is_asked_for_it(cli):
    write("log.dpx", scene("ACEScct"), "uint10", dpx_Transfer="Logarithmic")
    assert cli("apply", "log.dpx", "out.png").failure().endswith("--ocio-input SPACE")


def test_calling_a_scene_linear_does_not_pass_silently(cli):
    aces()
    outcome = cli("apply", "aces.exr", "out.exr", "--display", "linear", "--quiet")
    assert "scene-linear" in outcome.err
    assert "--ocio" in outcome.err


@pytest.mark.parametrize(("gain", "warns"), [(1, True), (0.4, False)])
def test_an_untagged_scene_is_known_by_its_highlights(gain, warns, cli):
    write("render.exr", scene() * gain)
    outcome = cli("apply", "render.exr", "out.exr", "--display", "linear")
    assert ("far above white" in outcome.err) == warns


def test_log_frames_go_through_a_show_lut_to_a_tagged_video(cli):
    log, show = scene("ACEScct"), saved(Path("show.cube"), show_lut())
    for number in (1, 2):
        write(f"log.{number}.dpx", log, "uint16", dpx_Transfer="Printing density")
    options = ["--lut", show, "--display", "Rec.709 Gamma 2.4", "--fps", 24, "--codec", "ffv1"]
    assert cli("apply", "log.#.dpx", "out.mkv", *options).status == 0
    wanted = screenmatch.compensate(through_file(show, log))
    for frame in sample_frames("out.mkv"):
        assert frame.display.name == "rec709"
        assert delta_e(frame.pixels, wanted).mean() < 0.1


def test_a_films_bars_are_found_after_the_view(cli):
    boxed = np.pad(scene("ACEScct"), ((20, 20), (0, 0), (0, 0)), constant_values=0.0729)  # black
    for number in (1, 2):
        write(f"log.{number}.exr", np.dstack([boxed, np.ones(boxed.shape[:2], np.float32)]))
    options = ["--ocio", STUDIO, "--ocio-input", "ACEScct", "--json"]
    area = json.loads(cli("apply", "log.#.exr", "out.#.exr", *options).out)["area"]
    assert area == {"x": 0, "y": 20, "width": 120, "height": 80}


def test_resuming_notices_the_luts_contents(cli):
    for number in (1, 2):
        write(f"log.{number}.tif", scene("ACEScct"), "uint16")
    show = saved(Path("show.cube"), show_lut(5))
    job = ["apply", "log.#.tif", "out.#.tif", "--lut", show, "--display", "rec709", "--resume"]
    assert cli(*job, "--frames", 1).status == 0
    saved(show, show_lut(4))
    assert "other settings" in cli(*job).failure()
    saved(show, f"# Saved again\n{show_lut(5)}")
    assert json.loads(cli(*job, "--json").out)["kept"] == 1


def test_python_takes_the_same_options():
    aces()
    screenmatch.apply("aces.exr", "out.tif", ocio=STUDIO, ocio_view="Un-tone-mapped", strength=0)
    wanted = rendered(scene(), "ACEScg", "sRGB - Display", "Un-tone-mapped")
    result = read_still(Path("out.tif"))
    assert result.display.name == "srgb"
    assert delta_e(result.pixels, wanted, "srgb").mean() < 0.02


def test_a_look_is_fitted_to_rendered_footage(cli):
    aces()
    options = ["--ocio", STUDIO, "--ocio-display", "rec709", "--pivot", "mean", "--size", 5]
    assert cli("luts", ".", "--footage", "aces.exr", *options).status == 0
    pivot = screenmatch.measure_pivot(rendered(scene(), "ACEScg"), pivot="mean")
    manifest = LutSet("cinema_to_mobile_rec709").manifest
    assert manifest["settings"]["pivot"] == pytest.approx(pivot, rel=1e-3)


def to_dcdm(p3):
    """By OpenColorIO's own formulas."""
    decoding = ocio.BuiltinTransform("DISPLAY - CIE-XYZ-D65_to_G2.6-P3-D65")
    decoding.setDirection(ocio.TRANSFORM_DIR_INVERSE)
    steps = [decoding, ocio.BuiltinTransform("DISPLAY - CIE-XYZ-D65_to_DCDM-D65")]
    return through(studio().getProcessor(ocio.GroupTransform(steps)), p3)


@pytest.mark.parametrize("model", ["acuity", "fitted"])
def test_p3_and_its_dcdm_encoding_get_the_same_correction(model, cli):
    p3 = photograph("chelsea")[::3, ::3]
    write("xyz.tif", to_dcdm(p3), "uint16")
    options = ["--display", "dcdm", "--no-protect", "--model", model]
    assert cli("apply", "xyz.tif", "out.tif", *options).status == 0
    result = read_still(Path("out.tif"))
    wanted = screenmatch.compensate(p3, display="p3-d65", protect=False, model=model)
    assert result.display.name == "dcdm"
    assert 4095 * np.abs(to_float(result.pixels) - to_dcdm(wanted)).mean() <= 2
    assert 4095 * np.abs(to_dcdm(p3) - to_dcdm(wanted)).mean() > 10
