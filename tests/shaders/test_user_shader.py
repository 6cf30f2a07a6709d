"""`screenmatch shader`, and its file in real players. benchmarks/shader.py tries whole frames."""

import os
import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from clips import ffmpeg, needs_ffmpeg, save
from pictures import delta_e, mosaic
from players import (
    LAVAPIPE,
    assert_matches,
    needs_libplacebo,
    needs_mpv,
    through_ffmpeg,
    through_mpv,
)
from screenmatch import SCREENS, ScreenmatchError, compensate
from screenmatch.method.model_file import load_model
from screenmatch.method.models import Kernel
from screenmatch.method.settings import Settings
from screenmatch.shaders import obstacle, user_shader
from screenmatch.spec.settings import SETTINGS

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")


@pytest.fixture
def shader(cli, tmp_path):
    def write(options=""):
        result = cli("shader", tmp_path / "look.glsl", "--model", "acuity", *options.split())
        assert result.status == 0, result.err
        return tmp_path / "look.glsl"

    return write


def reference(picture, **options):
    return compensate(picture, **{"model": "acuity", "engine": "reference", **options})


@needs_libplacebo
@pytest.mark.parametrize("size", [(360, 480), (2160, 96)])
def test_ffmpeg_gives_the_reference_at_any_resolution(shader, size):
    picture = mosaic(*size)
    (result,) = through_ffmpeg(shader(), [picture])
    assert_matches(result, reference(picture))
    assert delta_e(result, picture).mean() > 0.5


@needs_libplacebo
def test_ffmpeg_frames_an_anamorphic_letterboxed_hdr_picture(shader):
    picture = mosaic(300, 200) * 0.7
    flags = "--to 55in@2.7m --display pq --peak 600 --matte 2.39 --aspect 16:9 --pivot 0.5 "
    (result,) = through_ffmpeg(shader(flags + "--strength 1.5 --colour 0.6 --tone 0"), [picture])
    options = {"target": "55in@2.7m", "display": "pq", "peak": 600, "matte": 2.39, "pivot": 0.5}
    options |= {"strength": 1.5, "colour": 0.6, "tone": 0, "pixel_aspect": 8 / 3}
    assert_matches(result, reference(picture, **options), "pq")
    assert np.abs(result - picture)[:38].max() < 1e-3 < np.abs(result - picture)[38].max()


@needs_mpv
@needs_ffmpeg
@pytest.mark.parametrize(
    ("turns", "window", "option", "shown"),
    [
        pytest.param(1, (180, 320), "--panscan=0", np.s_[:], id="rotated"),
        pytest.param(0, (102, 180), "--panscan=1", np.s_[:, 109:211], id="cut to upright"),
        pytest.param(1, (180, 102), "--panscan=1", np.s_[109:211], id="rotated and cut to wide"),
        pytest.param(1, (100, 100), "--video-unscaled", np.s_[110:210, 40:140], id="rotated zoom"),
    ],
)
def test_mpv_frames_the_whole_video_upright_whatever_part_it_shows(
    shader, tmp_path, turns, window, option, shown
):
    stored, film = mosaic(180, 320), tmp_path / "film.mov"
    save(tmp_path / "frame.png", np.rint(stored * 65535).astype(np.uint16))
    ffmpeg("-i", tmp_path / "frame.png", f"-c copy -metadata:s:v rotate={90 * turns}", film)
    result = through_mpv(shader("--from large-format --to phone"), film, *window, option)
    wanted = reference(np.rot90(stored, turns), source="large-format", target="phone")
    assert_matches(result, wanted[shown])


def test_every_setting_of_the_correction_reaches_the_shader():
    base = Settings.create(model="acuity", display="pq", target="tv")
    changes = {"source": "laptop", "target": "phone", "display": "p3-pq", "peak": 400}
    changes |= {"model": replace(base.model, n_target=0.9), "strength": 0.5, "lightness": 0.5}
    changes |= {"colour": 0.5, "tone": 0.5, "framing": "height", "pivot": 0.1, "protect": False}
    changes |= {"matte": 2.39}
    assert set(SETTINGS) - set(changes) == {"working_space", "out_display", "engine", "threads"}

    def code(settings):
        return user_shader(settings).partition("//!")[2]

    assert len({code(base), *(code(base.replace(**{k: v})) for k, v in changes.items())}) == 14


@given(st.sampled_from(list(SCREENS)), st.sampled_from(list(SCREENS)), st.floats(0, 1.5))
def test_any_two_named_screens_have_a_shader(source, target, strength):
    settings = Settings.create(model="acuity", source=source, target=target, strength=strength)
    assert obstacle(settings) is None


@pytest.mark.parametrize(
    ("kernel", "words"),
    [
        (Kernel((0.3, 0.3), (0.03, 3.0)), "reaches too far"),
        (Kernel((2.0, -2.4, 1.5), (0.03, 0.08, 0.2)), "would miss"),
    ],
)
def test_a_gain_that_the_filters_cannot_follow_is_refused(kernel, words):
    with pytest.raises(ScreenmatchError, match=words):
        user_shader(Settings.create(model=replace(load_model("acuity"), achromatic=kernel)))


def test_a_models_name_stays_in_its_comment():
    model = replace(load_model("acuity"), name="né\n//!HOOK MAIN\\")
    heading, _, _ = user_shader(Settings.create(model=model)).partition("//!DESC")
    assert re.fullmatch(r"(// [^!\\\n]*\n)+\n", heading)
    assert heading.isascii()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("look.txt", "must end in .glsl"),
        ("look.glsl --model fitted", "fitted is not local"),
        ("look.glsl --model fitted --pivot 0.2", "fitted is not local"),
        ("look.glsl --model acuity --pivot median", "measures each whole frame"),
        ("look.glsl --model acuity --display dcdm", "convert X'Y'Z'"),
        ("look.glsl --model acuity --aspect 16:0", "--aspect"),
        ("look.glsl --model acuity --strength 4", "the limit is 3"),
    ],
)
def test_bad_input_is_refused_and_leaves_nothing(cli, tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    assert words in cli("shader", *arguments.split()).failure()
    assert not list(tmp_path.iterdir())


def test_it_says_what_it_did_and_replaces_a_file_only_when_asked(cli, shader):
    path = shader()
    assert "--overwrite" in cli("shader", path).failure()
    options = "-y --model acuity --to 55in@2.7m --aspect 2.39 --matte auto"
    result = cli("shader", path, *options.split())
    assert "55in@2.7m (10.78°)" in result.err
    assert "cannot find bars" in result.err
    assert "55in@2.7m (10.78°)" in cli("shader", path, "-y", "--to=55in@2.7m", "--matte=2.39").err


@needs_libplacebo
def test_the_command_in_its_heading_takes_a_prores_master(shader, tmp_path):
    path = shader()
    ffmpeg("-f lavfi -i testsrc2=s=64x36:d=0.1 -c:v prores", tmp_path / "film.mov")
    (line,) = re.findall(r"(?m)^// (ffmpeg .*)", path.read_text())
    subprocess.run(
        line.replace("THIS_FILE", path.name).split(),
        cwd=tmp_path,
        env=os.environ | {"VK_ICD_FILENAMES": str(LAVAPIPE)},
        stdin=subprocess.DEVNULL,
        check=True,
    )
    assert (tmp_path / "out.mp4").stat().st_size
