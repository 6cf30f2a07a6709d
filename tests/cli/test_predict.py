import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import pytest
from PIL import Image

from pictures import photograph
from screenmatch.research import appearance
from screenmatch.research.appearance import LheParameters, LinearParameters, predict
from screenmatch.research.appearance.plots import plot_profile

PHOTO = photograph("chelsea", np.uint8)[::10, ::10]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(PHOTO).save("in.png")


def read(name):
    return oiio.ImageBuf(str(Path(name).resolve())).get_pixels(oiio.FLOAT)


@pytest.mark.parametrize("model", ["lhe", "lhei", "linear"])
def test_it_writes_what_the_function_gives_and_reports_each_channel(cli, model):
    outcome = cli("predict", "in.png", "out.exr", "--model", model, "--display", "srgb")
    expected = predict(PHOTO, model, display="srgb")
    np.testing.assert_allclose(read("out.exr"), expected.pixels, atol=1e-6)
    head, *rows = (line.split()[:3] for line in outcome.out.splitlines())
    assert head == ["channel", "iterations", "residual"]
    assert rows == [
        [name, str(each.iterations), f"{each.residual:.1e}"]
        for name, each in expected.channels.items()
    ]


@pytest.mark.parametrize("name", ["out.png", "out.jxl", "out.webp"])
def test_integer_formats_clip_and_say_so(cli, name):
    outcome = cli("predict", "in.png", name, "--model", "linear", "--set", "gamma=0.7")
    expected = predict(PHOTO, LinearParameters(gamma=0.7), display="srgb").pixels
    assert "clipped" in outcome.err
    np.testing.assert_allclose(read(name), expected.clip(0, 1), atol=0.0021)


def test_a_file_then_set_choose_the_parameters(cli):
    Path("p.toml").write_text('format = 1\nmodel = "lhe"\nbeta = 2\ngamma = 0.1\n')
    options = "--parameters", "p.toml", "--set", "gamma=0.5", "--pixels-per-degree", 3
    assert cli("predict", "in.png", "out.png", *options).status == 0
    expected = predict(PHOTO, LheParameters(beta=2, gamma=0.5), source="10deg").pixels
    np.testing.assert_allclose(read("out.png"), expected, atol=1e-4)


@pytest.mark.filterwarnings("ignore:some responses")
def test_two_instances_of_m_give_a_picture(cli):
    Path("b.toml").write_text('format = 1\nmodel = "linear"\nexponent = 1.5\n')
    options = "--model", "linear", "--to", "mobile", "--to-parameters", "b.toml"
    cli("predict", "in.png", "out.tif", *options, "--set", "contrast_kernel.widths=1,3")
    source = LinearParameters(contrast_kernel=appearance.Gaussians((1, 3), (0.7, 0.3)))
    target = LinearParameters(exponent=1.5)
    expected = predict(PHOTO, source, target="mobile", target_model=target, display="srgb")
    np.testing.assert_allclose(read("out.tif"), expected.pixels, atol=1e-6)


@pytest.mark.parametrize("mode", ["L", "P", "RGBA"])
def test_grey_palette_and_alpha_pictures(cli, mode):
    picture = Image.fromarray(PHOTO).convert(mode)
    picture.save("other.png")
    assert cli("predict", "other.png", "out.exr", "--model", "linear").status == 0
    expected = predict(np.asarray(picture.convert("RGB")), "linear", display="srgb")
    np.testing.assert_allclose(read("out.exr"), expected.pixels, atol=1e-6)


def test_the_profile_shows_the_row_in_degrees(cli):
    cli("predict", "in.png", "out.png", "--model", "lhe", "--plot", "row.svg", "--row", 7)
    assert "lhe, row 7" in Path("row.svg").read_text()
    result = predict(PHOTO, "lhe")
    before, after = plot_profile(result, 7, 46, "").axes[0].lines[:2]
    np.testing.assert_allclose(before.get_ydata(), PHOTO[7, :, 0] / 255, atol=1e-6)
    np.testing.assert_allclose(after.get_ydata(), result.pixels[7, :, 0])
    np.testing.assert_allclose(after.get_xdata(), np.arange(46) - 22.5)


def test_a_terminal_shows_progress(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    from tqdm import tqdm

    from screenmatch.cli import main

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(appearance.pictures, "tqdm", lambda **k: tqdm(mininterval=0, **k))
    assert main(["predict", "in.png", "out.png"]) == 0
    assert "B: 3 steps" in sys.stderr.getvalue()
    assert "residual" in sys.stderr.getvalue()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--time-step", 1, "--from", "2deg"], "diverged at iteration"),
        (["--max-iterations", 2], "no steady state after 2 iterations"),
        (["--model", "linear", "--set", "gamma=3"], "non-convex"),
        (["--set", "gama=1"], "Did you mean 'gamma'"),
        (["--set", "gamma"], "KEY=VALUE"),
        (["--set", "mean_kernel.widths=x"], "must be a number"),
        (["--to", "mobile"], "no inverse"),
        (["--from", "tv", "--pixels-per-degree", 9], "Give one"),
        (["--pixels-per-degree", 0.1], "--pixels-per-degree must be a number from 0.17"),
        (["--row", 3], "Add --plot"),
        (["--plot", "p.png", "--row", 30], "from 0 to 29"),
        (["--plot", "out.png"], "same name"),
        (["--plot", "in.png"], "already exists"),
        (["--parameters", "absent.toml"], "cannot read"),
    ],
)
def test_a_failure_is_one_line_and_writes_nothing(cli, options, message):
    assert message in cli("predict", "in.png", "out.png", *options).failure()
    assert [path.name for path in Path().iterdir()] == ["in.png"]


def test_help_loads_every_command_but_not_numba(imported_by):
    assert "numba" not in imported_by("--help")


def test_numba_needs_nowhere_to_write(tmp_path):
    # Root ignores permissions, so the process is told that every write fails but that of OUT.
    script = """
import os, sys
def refuse(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if (writes or event == "os.mkdir") and not isinstance(arguments[0], int):
        if not os.path.abspath(arguments[0]).startswith((os.getcwd(), "/dev/", "/proc/")):
            raise PermissionError(13, "Read-only file system", arguments[0])
sys.addaudithook(refuse)
from screenmatch.cli import main
sys.exit(main(["predict", "in.png", "out.png"]))
"""
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", script], check=True, env=environment)
    assert read("out.png").shape == PHOTO.shape
