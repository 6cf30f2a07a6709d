"""Sets made on request: other displays, sizes, formats and names."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import PyOpenColorIO as ocio
import pytest
from colour_clf_io import LUT1D, CLFProcessList, LogStyle, read_clf
from hypothesis import given
from hypothesis import strategies as st

import screenmatch
from lut_sets import LutSet, through_file, uniform
from pictures import delta_e, photograph
from screenmatch import DISPLAYS, SCREENS, Screen, ScreenmatchError, ScreenmatchWarning, Settings
from screenmatch.luts import wording, write_set
from screenmatch.luts.baking import set_name
from screenmatch.luts.chain import clf
from screenmatch.luts.formats.clf import clf_text
from screenmatch.luts.formats.cube import cube_text
from screenmatch.luts.steps import Steps
from screenmatch.luts.tables import Table, apply, lattice
from screenmatch.method import colorimetry, reference
from screenmatch.shaders import user_shader


@pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")
@given(
    display=st.sampled_from([name for name in DISPLAYS if name != "dcdm"]),
    model=st.sampled_from(["acuity", "fitted", "paper"]),
    source=st.sampled_from(list(SCREENS)),
    strength=st.floats(-1, 1),
    tone=st.floats(0, 1),
    pivot=st.floats(0.01, 2),
    peak=st.sampled_from([100, 600, 1000]),
)
def test_clf_holds_the_stages_whatever_the_settings(**options):
    settings = Settings.create(**options)
    steps, display = Steps(settings), settings.display
    code = uniform(32).astype(np.float64) * 1.1 - 0.05
    response = apply(clf.encode_clf(steps), colorimetry.from_code(code, display))
    wanted = reference.encode(code, settings)
    # Not the maximum: under an exponent below 1, the response has infinite slope at a cone of 0.
    assert np.percentile(abs(response - wanted), 99) < 1e-4
    wanted = colorimetry.from_code(reference.decode(wanted, steps.pivot, settings), display)
    error = delta_e(apply(clf.decode_clf(steps), response), wanted, display)
    assert np.percentile(error, 99) <= 0.05


@pytest.mark.parametrize(
    ("options", "files", "accurate"),
    [
        ({"display": "adobe-rgb"}, (1, 3), True),
        ({"display": "p3-d65-pq"}, (3, 3), True),
        ({"display": "linear"}, (2, 3), True),
        ({"display": "rec2020"}, (3, 3), False),
        ({"display": "rec2100-pq"}, (3, 3), False),
        ({"display": "rec2100-hlg"}, (1, 4), False),
        ({"display": "rec709", "pivot": 0.01}, (1, 3), True),
    ],
    ids=str,
)
def test_a_set_is_accurate_or_gives_the_figure(options, files, accurate, tmp_path):
    lut_set = LutSet.make(tmp_path, size=9, model="fitted", **options)
    manifest, display = lut_set.manifest, DISPLAYS[options["display"]]
    assert (len(manifest["encode"]), len(manifest["decode"])) == files
    measured = []
    for code in (uniform(), photograph("coffee")[::3, ::3]):
        picture = colorimetry.from_code(code * colorimetry.top_code(display, 1000), display)
        settings = {"model": "fitted", "pivot": 0.1} | options
        wanted = screenmatch.compensate(picture, **settings)
        cube, exact = (
            delta_e(lut_set.chain(suffix, picture, **settings), wanted, display)
            for suffix in ("", "_clf")
        )
        assert np.percentile(exact, 99) <= 0.05
        measured.append((cube.mean(), np.percentile(cube, 99)))
    assert (np.max(measured, axis=0) <= (0.1, 0.3)).all() == accurate
    claimed = manifest["errors"]["cube"]["uniform"]["p99"]
    assert measured[0][1] == pytest.approx(claimed, rel=0.3, abs=0.02)
    flags = [each for each in manifest["cautions"] if "not accurate" in each]
    assert len(flags) == (not accurate)
    assert all(f"{claimed:.2f}" in flag and "Use the CLF" in flag for flag in flags)
    cautions = " ".join(manifest["cautions"])
    assert ("HDR shadows" in cautions) == display.hdr
    assert ("clips light above 1" in cautions) == (display.name == "linear")


def test_other_formats_hold_the_same_look(tmp_path):
    with pytest.warns(ScreenmatchWarning, match=r"look is dE00 0\.\d\d from its formula"):
        lut_set = LutSet(write_set(tmp_path, size=7, formats=["3DL,csp", ".spi3d", "cub", "cube"]))
    assert "\nLUT_3D_SIZE 7\n" in lut_set.paths("look")[0].read_text()
    assert list(lut_set.manifest["look_formats"]) == ["3dl", "csp", "spi3d", "cub"]
    wanted = lut_set.apply("look", uniform(32))
    for extension, name in lut_set.manifest["look_formats"].items():
        slack = 0.6 / 4095 if extension == "3dl" else 1e-5  # .3dl holds twelve-bit integers
        np.testing.assert_allclose(
            through_file(lut_set.folder / name, uniform(32)), wanted, atol=slack
        )


def test_a_fine_look_brings_a_fine_encode_table(tmp_path):
    lut_set = LutSet.make(tmp_path, size=65)
    for path in lut_set.paths("look") + lut_set.paths("encode"):
        assert "\nLUT_3D_SIZE 65\n" in path.read_text()
    errors = lut_set.manifest["errors"]
    assert max(errors[kind]["uniform"]["p99"] for kind in ("look", "cube")) < 0.1


def test_strength_0_gives_the_identity_and_no_protect_clips(tmp_path):
    same = LutSet.make(tmp_path / "a", strength=0, size=5)
    np.testing.assert_allclose(same.apply("look", uniform(16)), uniform(16), atol=1e-6)
    bare = LutSet.make(tmp_path / "b", protect=False, model="fitted")
    assert bare.apply("look", np.full((1, 1, 3), 0.975)).min() > 0.999
    assert "Spatial only" in (bare.folder / "README.txt").read_text()
    assert not bare.manifest.keys() & {"dctl", "shader"}  # the model is not local


def test_a_matte_gives_the_tables_the_shape_that_the_dctl_finds(tmp_path):
    lut_set = LutSet.make(tmp_path, target="55in@2.7m", matte=2.39, display="pq", peak=600, size=3)
    assert lut_set.manifest["aspect"] == lut_set.manifest["settings"]["matte"] == 2.39
    assert lut_set.manifest["settings"]["target_angle"] == pytest.approx(10.78, abs=0.005)
    text = " ".join((lut_set.folder / "README.txt").read_text().split())
    assert "Display: Rec.2100 PQ Peak (nits): 600 Pivot: Auto" in text


@pytest.mark.parametrize("display", ["rec709", "srgb", "rec2100-pq", "rec2100-hlg", "linear"])
def test_colour_sciences_reader_takes_the_clf_files(display):
    steps = Steps(Settings.create(display=display, pivot=0.3))
    pixels = uniform(8).reshape(-1, 3) * 0.7
    for stage in (clf.encode_clf(steps), clf.decode_clf(steps)):
        text = clf_text(stage, "name", "this", "that", ['xmlns="a comment"'])
        header = '<ProcessList compCLFversion="3" id="screenmatch_name" name="name">'
        assert text.splitlines()[1] == header
        results = pixels
        for step in CLFProcessList(read_clf(text.encode())):
            if isinstance(step.node, LUT1D):  # it applies these over the range of their outputs
                table = step.node.array.as_array()
                results = np.interp(results, np.linspace(0, 1, len(table)), table)
            elif getattr(step.node, "style", None) == LogStyle.ANTI_LOG_2:  # it clamps these at 0
                results = np.exp2(results)
            else:
                results = [step.apply(np.asarray(pixel)) for pixel in results]
        pixels = apply(stage, pixels)
        np.testing.assert_allclose(results, pixels, atol=0.5 / 1023)


def test_a_set_follows_the_models_pivot_the_trims_and_the_pictures_shape(tmp_path):
    options = {"model": "acuity", "target": "55in@2.7m", "tone": 1.2, "colour": 0.5}
    lut_set = LutSet.make(tmp_path, aspect="2,39:1", size=3, **options)
    settings = lut_set.manifest["settings"]
    assert (settings["pivot"], lut_set.manifest["aspect"]) == (0.3, 2.39)
    assert settings["target_angle"] == pytest.approx(10.78, abs=0.005)
    for exposure in (1, 0.2):
        scope = photograph("coffee")[:100, :239] * exposure
        wanted = screenmatch.compensate(scope, **options)
        assert delta_e(lut_set.chain("_clf", scope, **options), wanted).max() < 0.1
    text = " ".join((lut_set.folder / "README.txt").read_text().split())
    assert "Shown angle: 10.779" in text
    assert "Colour: 0.5 Tone: 1.2 Model: Acuity" in text
    assert "exact for every shot of this shape" in text
    # The shader frames each film by itself.
    unframed = Settings.create(pivot=0.3, matte="auto", **options)
    assert lut_set.paths("shader")[0].read_text() == user_shader(unframed)


def test_another_pivot_is_not_called_exact_and_an_idle_aspect_is_mentioned(tmp_path):
    with pytest.warns(ScreenmatchWarning) as notes:
        folder = write_set(tmp_path, model="acuity", pivot=0.2, framing="height", aspect=1, size=3)
    assert "Add --framing fit" in str(notes[0].message)
    text = " ".join((folder / "README.txt").read_text().split())
    assert "Stage: Between a set's LUTs" in text
    assert "Display: Rec.709 Pivot: Fixed Pivot level: 0.2" in text
    assert "pivot fixed at 0.2" in text
    assert "Framing: Height" in text
    assert "every shot" not in text


def test_names_stay_text(tmp_path):
    name = 'x"\nLUT_3D_SIZE 2\r</Description>&é: ${HOME} #' + "y" * 300
    model = replace(screenmatch.load_model("fitted"), name=name)
    lut_set = LutSet.make(
        tmp_path, model=model, source=Screen("../up", 20), target="55in@2.7m", size=5
    )
    assert lut_set.folder == tmp_path / "20deg_to_55in-at-2.7m_rec709"
    assert lut_set.manifest["settings"]["model"]["name"] == name
    assert screenmatch.load_model(*lut_set.paths("model_file")) == model
    for path in lut_set.folder.glob("*.cube"):
        comments, size, data = re.split(rb"(?m)(^LUT_[13]D_SIZE \d+\n)", path.read_bytes())
        assert re.fullmatch(rb"(#[ -~]{1,248}\n)+", comments)
        assert not data.translate(None, b"0123456789-. \n")
        assert data.count(b"\n") == int(size.split()[1]) ** int(size[4:5])
    for path in lut_set.folder.glob("*.clf"):
        assert "</Description>&" in ElementTree.parse(path).findall("{*}Description")[1].text
    config = ocio.Config.CreateFromFile(str(*lut_set.paths("config")))
    config.validate()
    assert "${HOME} #" in config.getDescription()
    readme = (lut_set.folder / "README.txt").read_text("ascii")
    assert re.search(r"Shown on: +Custom angle\n +Shown angle: +14\.45", readme)
    assert f"{lut_set.manifest['model_file']}, then press Load" in readme


@given(st.text(max_size=300))
def test_any_screen_gives_a_plain_name_and_short_comments(text):
    settings = Settings.create(source=Screen(text, 20), target=Screen(text, 10), pivot=0.1)
    assert re.fullmatch(r"[A-Za-z0-9][\w.-]{1,80}_rec709", set_name(settings), re.ASCII)
    assert all(re.fullmatch("[ -~]{1,240}", line) for line in wording.about(settings, {}))


def test_cube_text_runs_red_fastest_and_has_no_minus_zero():
    lines = cube_text(Table("", lattice(2) - 1e-9), []).splitlines()
    assert lines[:3] == [
        "LUT_3D_SIZE 2",
        "0.000000 0.000000 0.000000",
        "1.000000 0.000000 0.000000",
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"size": 33.5}, "whole number from 2 to 129"),
        ({"size": True}, "whole number from 2 to 129"),
        ({"out_display": "srgb"}, "cannot change the display"),
        ({"hue": 1}, "unknown option"),
        ({"display": "dcdm"}, "cannot be made for dcdm.*Make it for p3-d65"),
        ({"display": "linear", "levels": "legal"}, "no video levels"),
        ({"levels": "legl"}, "Did you mean 'legal'"),
        ({"aspect": "auto"}, "such as 2.39 or 9:16"),
        ({"aspect": 0}, "such as 2.39 or 9:16"),
        ({"ocio": "ocio://default"}, "Add --footage"),
        ({"ocio": "ocio://default", "lut": "a.cube"}, "do not go together"),
        ({"lut": "absent.cube"}, "absent.cube: cannot read it"),
    ],
)
def test_refusals(options, cause, tmp_path):
    with pytest.raises(ScreenmatchError, match=cause):
        write_set(tmp_path / "sets", **options)
    assert not list(tmp_path.iterdir())
