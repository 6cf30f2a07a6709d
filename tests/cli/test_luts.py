import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import screenmatch
from clips import TAGS_709, contents, ffmpeg, make_clip, needs_ffmpeg
from lut_sets import ROOT, LutSet, through_file, uniform
from pictures import photograph
from screenmatch.media.footage import sample_frames
from screenmatch.media.stills import read_still, write_picture

NAME = "cinema_to_mobile_rec709"


@pytest.fixture
def photo(tmp_path):
    pixels = np.ascontiguousarray(photograph("coffee", np.uint8)[::5, ::5])
    write_picture(tmp_path / "photo.png", pixels, screenmatch.DISPLAYS["srgb"])
    return tmp_path / "photo.png"


def test_options_repeat_and_spellings_merge(cli, tmp_path):
    screens = ["--from", "3H", "--to", "TV", "--to", "tv", "--to", "55in@2.7m"]
    displays = ["--display", "BT.709", "--display", "sRGB"]
    result = cli("luts", tmp_path / "a" / "b", *screens, *displays, "--size", 3)
    names = [f"3H_to_{to}_{on}" for to in ("tv", "55in-at-2.7m") for on in ("rec709", "srgb")]
    assert result.status == 0
    assert {path.name for path in (tmp_path / "a" / "b").iterdir()} == set(names)
    assert all(result.out.count(name) == 1 for name in names)
    assert "no LUT alone can hold it" in result.out
    assert "Note: 3H_to_tv_srgb: The look is dE00" in result.err


def test_an_existing_set_stops_the_job_before_any_work(cli, tmp_path):
    shutil.copytree(ROOT / "luts" / NAME, tmp_path / NAME)
    (tmp_path / NAME / "notes.txt").write_text("mine")
    before = contents(tmp_path / NAME)
    assert "--overwrite" in cli("luts", tmp_path, "--to", "tv", "--to", "mobile").failure()
    assert [path.name for path in tmp_path.iterdir()] == [NAME]
    assert contents(tmp_path / NAME) == before
    assert cli("luts", tmp_path, "--pivot", 0.2, "--size", 3, "--overwrite").status == 0
    assert LutSet(tmp_path / NAME).manifest["settings"]["pivot"] == 0.2
    assert (tmp_path / NAME / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--pivot", "mean"], "or --footage to measure it from"),
        (["--pivot", "auto", "--model", "fitted"], "or --footage to measure it from"),
        (["--size", "1"], "from 2 to 129"),
        (["--size", "100000"], "from 2 to 129"),
        (["--format", "cubes"], "Did you mean 'cube'?"),
        (["--to", "tv", "--to", "fone"], "Did you mean 'phone'?"),
        (["--frames", "1-9"], "Add --footage"),
        (["--range", "full"], "Add --footage"),
        (["--footage", "absent.png"], "absent.png"),
        (["--footage", "absent.png", "--display", "srgb"], "absent.png"),
        (["--to", "12deg", "--to", "+12.0000001deg"], "two of the sets would be named"),
    ],
    ids=str,
)
def test_bad_input_leaves_nothing(arguments, cause, cli, tmp_path):
    assert cause in cli("luts", tmp_path / "sets", *arguments).failure()
    assert not list(tmp_path.iterdir())


def test_a_luts_name_gets_that_one_file(cli, tmp_path):
    look = tmp_path / "look.CUBE"
    result = cli("luts", look, "--model", "acuity")
    assert "dE00 mean" in result.out
    assert list(tmp_path.iterdir()) == [look]
    shipped = LutSet(ROOT / "luts" / NAME).apply("look", uniform(8))
    np.testing.assert_allclose(through_file(look, uniform(8)), shipped, atol=2e-6)
    assert "--overwrite" in cli("luts", look).failure()
    assert "only one correction" in cli("luts", look, "-y", "--to", "tv", "--to", "phone").failure()
    assert "one file" in cli("luts", look, "-y", "--format", "3dl").failure()
    assert "show LUT itself" in cli("luts", look, "-y", "--lut", look).failure()
    assert cli("luts", tmp_path / "look.spi3d", "--size", 3).status == 0
    assert (tmp_path / "look.spi3d").read_text().startswith("SPILUT")


def test_dir_is_a_file(cli, photo):
    assert "photo.png: is not a folder" in cli("luts", photo).failure()


def test_video_gives_its_display_and_the_share_captured(cli, photo, tmp_path):
    for number in range(3):
        shutil.copy(photo, tmp_path / f"shot.{number}.png")
    video = tmp_path / "shot.mkv"
    assert cli("apply", tmp_path / "shot.#.png", video, "--strength", 0, "--fps", 24).status == 0
    result = cli("luts", tmp_path, "--footage", video, "--size", 9, "--model", "fitted")
    manifest = LutSet(tmp_path / "cinema_to_mobile_srgb").manifest
    pivot = screenmatch.measure_pivot(read_still(photo).pixels, display="srgb", pivot="mean")
    assert manifest["settings"]["pivot"] == pytest.approx(pivot, rel=0.01)
    assert manifest["footage"]["frames"] == [1, 2, 3]
    assert f"captures {manifest['footage']['captured']:.0%} of this footage's" in result.out


@needs_ffmpeg
def test_a_videos_tags_can_be_overruled_as_in_apply(cli, photo, tmp_path):
    video = make_clip(tmp_path / "clip.mkv", "-c:v ffv1 -vf setfield=tff", size="64x36")
    arguments = ("luts", tmp_path, "--size", 3, "--pivot", "mean", "--overwrite", "--footage")
    assert "--progressive" in cli(*arguments, video).failure()
    assert "is not a video" in cli(*arguments, photo, "--progressive").failure()
    shot = (video, "--progressive", "--start-frame", 101, "--frames", "102-103")
    pivots = []
    for levels in ("limited", "full"):
        result = cli(*arguments, *shot, "--display", "rec709", "--range", levels)
        assert "assumed: --matrix bt601" in result.err
        manifest = LutSet(tmp_path / NAME).manifest
        assert manifest["footage"]["frames"] == [102, 103]
        pivots.append(manifest["settings"]["pivot"])
    assert pivots[1] > 1.1 * pivots[0]  # limited codes read as full lift the shadows


def test_bytes_are_the_same_in_a_locale_with_decimal_commas(cli, photo, tmp_path):
    locales = tmp_path / "locales"
    locales.mkdir()
    build = ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", locales / "de_DE"]
    if not shutil.which("localedef") or subprocess.run(build, capture_output=True).returncode:
        pytest.skip("cannot build a German locale: install Debian's locales")
    arguments = ["--footage", photo, "--format", "3dl,csp,spi3d,cub", "--size", "17"]
    arguments += ["--model", "acuity"]
    # As a host that embeds Python would, it takes up the locale; and it has other threads.
    program = (
        "import locale, sys; locale.setlocale(locale.LC_ALL, '');"
        "assert locale.localeconv()['decimal_point'] == ',';"
        "from screenmatch.cli import main; sys.exit(main())"
    )
    subprocess.run(
        [sys.executable, "-c", program, "luts", tmp_path / "de", "--threads", "1", *arguments],
        env=os.environ | {"LOCPATH": str(locales), "LC_ALL": "de_DE", "PYTHONHASHSEED": "7"},
        check=True,
    )
    assert cli("luts", tmp_path / "c", *arguments).status == 0
    german, plain = (contents(tmp_path / each / "cinema_to_mobile_srgb") for each in ("de", "c"))
    assert len(plain) == 16
    assert german == plain


@needs_ffmpeg
def test_the_ffmpeg_program_applies_the_look(photo, tmp_path):
    lut_set = LutSet(shutil.copytree(ROOT / "luts" / NAME, tmp_path / NAME))
    graph = f"format=gbrpf32le,lut3d={lut_set.paths('look')[0]},format=rgb48be"
    ffmpeg("-i", photo, "-vf", graph, tmp_path / "look.png")
    wanted = lut_set.apply("look", read_still(photo).pixels / 255)
    np.testing.assert_allclose(read_still(tmp_path / "look.png").pixels / 65535, wanted, atol=0.005)


@needs_ffmpeg
@pytest.mark.parametrize("tagged", [True, False])
def test_the_documented_ffmpeg_filter_keeps_a_videos_matrix(tmp_path, tagged):
    graph = re.search(r'-vf "(.*)"', (ROOT / "docs" / "luts.md").read_text())[1]
    graph = graph.replace("lut3d=", f"lut3d={ROOT / 'luts' / NAME}/")
    bars, result = tmp_path / "bars.mov", tmp_path / "result.mkv"
    frames = "-frames:v 1 -c:v prores_ks -vf format=yuv422p10le"
    untagged = "" if tagged else ",setparams=colorspace=unknown"
    ffmpeg("-f lavfi -i smptehdbars=s=1280x720", frames + untagged, TAGS_709 * tagged, bars)
    ffmpeg("-i", bars, "-vf", Path(graph), f"-c:v ffv1 {TAGS_709}", result)
    before, after = (next(sample_frames(each)).pixels[120, 80::140] for each in (bars, result))
    wanted = LutSet(ROOT / "luts" / NAME).apply("look", before)
    np.testing.assert_allclose(after, wanted, atol=0.01)


def test_help_imports_nothing_slow(imported_by):
    assert not imported_by("luts", "--help") & {"colour", "scipy", "PyOpenColorIO", "av"}
