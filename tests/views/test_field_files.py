"""LUTs and configs as cameras and other programs write them, each with its right value."""

import itertools
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import PyOpenColorIO as ocio
import pytest

from screenmatch import DISPLAYS, ScreenmatchError, apply
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.stills import read_still
from screenmatch.method.arrays import to_float
from screenmatch.views import make_transform
from show_luts import probes

MATRIX = np.array([[0.8, 0.15, 0.05], [0.1, 0.8, 0.1], [0, 0.1, 0.7]])
COLOUR = [0.5, 0.25, 0.75]
MIXED = MATRIX @ COLOUR
CLF = f"""<ProcessList id="t" compCLFversion="3"><Matrix inBitDepth="32f" outBitDepth="32f">
<Array dim="3 3">{" ".join(map(str, MATRIX.flat))}</Array></Matrix></ProcessList>"""
SLOPE = "<Slope>{} 1 1</Slope><Offset>0.05 0 0</Offset><Power>1 1 1</Power>"
SPACES = """colorspaces:
  - !<ColorSpace> {name: lin}
  - !<ColorSpace> {name: log, from_reference: !<AllocationTransform> {allocation: lg2, vars: [-5, 5]}}
  - !<ColorSpace> {name: out, from_reference: !<ExponentTransform> {value: [0.5, 0.5, 0.5, 1]}}
"""  # noqa: E501


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows(top=None, *, red_fastest=True, size=5):
    grid = np.array(list(itertools.product(np.linspace(0, 1, size), repeat=3)))
    values = (grid[:, ::-1] if red_fastest else grid) @ MATRIX.T
    values = values if top is None else np.rint(values * top).astype(int)
    return "".join(f"{r} {g} {b}\n" for r, g, b in values)


def mesh(top):
    return f"0 256 512 767 1023\n{rows(top, red_fastest=False)}"


def ctf(*paths, extra=""):
    steps = [f'<Reference inBitDepth="32f" outBitDepth="32f" path="{p}" {extra}/>' for p in paths]
    return f'<ProcessList id="c" version="1.7">{"".join(steps)}</ProcessList>'


def cdl(name, slope, node="SOPNode"):
    return f"<ColorCorrection {name}><{node}>{SLOPE.format(slope)}</{node}></ColorCorrection>"


def save(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)
    return name


def result(pixels=((COLOUR,),), **options):
    picture = TaggedPicture(np.float32(pixels), DISPLAYS["rec709"], label="a.exr")
    return make_transform(Path("a.exr"), display="rec709", **options)(picture).pixels.squeeze()


def config(look, version=1):
    return save(
        "show.ocio",
        f"""ocio_profile_version: {version}
search_path: "."
roles: {{default: lin}}
displays:
  Suite:
    - !<View> {{name: graded, colorspace: out, looks: shot}}
looks:
  - !<Look> {{name: shot, process_space: log, transform: {look}}}
  - !<Look> {{name: Dim, process_space: lin, transform: !<CDLTransform> {{slope: [0.25, 1, 1]}}}}
{SPACES}""",
    )


PANASONIC = '# panasonic vlt file version 1.0\n# source vlt file ""\n'
TRUELIGHT = f"# Truelight Cube v2.0\n# iDims 3\n# oDims 3\n# width 5 5 5\n\n# Cube\n{rows()}# end\n"


@pytest.mark.parametrize(
    ("name", "text", "gain"),
    [
        ("camera.vlt", f"{PANASONIC}LUT_3D_SIZE 5\n\n{rows(4095)}", 1),
        ("renamed.cube", f"{PANASONIC}LUT_3D_SIZE 5\n{rows(4095)}", 1),
        ("bare.VLT", f"LUT_3D_SIZE 5\n{rows(4095)}", 1),
        ("dark.vlt", f"LUT_3D_SIZE 5\n{rows(0.02 * 4095)}", 0.02),
        ("misnamed.vlt", f"LUT_3D_SIZE 5\n{rows()}", 1),
        ("truelight.cube", TRUELIGHT, 1),
        ("lustre.3dl", f"3DMESH\nMesh 2 12\n{mesh(4095)}\nLUT8\ngamma 1.0\n", 1),
        ("lustre.cube", f"# Tokens\n3DMESH\nMesh 2 10\n{mesh(1023)}", 1),
        ("dim.3dl", f"Mesh 2 12\n{mesh(0.45 * 4095)}", 0.45),
        ("noted.3dl", f"Mesh 2 12 # from Lustre\n{mesh(0.2 * 4095)}", 0.2),
        ("dimmer.3dl", f"mesh 2 16\n{mesh(0.02 * 65535)}", 0.02),
        ("fourteen.3dl", f"Mesh 2 14\n{mesh(16383)}", 1),
    ],
    ids=lambda value: str(value)[:16],
)
def test_a_file_is_read_as_what_it_says_that_it_is(name, text, gain):
    assert result(lut=save(name, text)) == pytest.approx(gain * MIXED, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "header", "top"),
    [
        ("log10to12.lut", "LUT: 1 1024", 4095),
        ("Photo 10to8 ${HOME}.LUT", "LUT: 1 1024", 255),
        ("stated_to8.lut", "LUT: 1 1024 65536", 65535),
        ("plain.lut", "LUT: 1 1024", 1023),
    ],
)
def test_a_discreet_lut_has_the_depth_of_its_header_or_else_its_name(name, header, top):
    codes = np.rint(np.linspace(0, 1, 1024) ** 1.5 * top).astype(int)
    text = "\n".join([header, *map(str, codes), ""])
    assert result(lut=save(name, text)) == pytest.approx(np.power(COLOUR, 1.5), abs=0.6 / 255)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.cube", f"LUT_3D_SIZE 5\n{rows(1023)}", "whole codes up to 1023"),
        ("a.3dl", mesh(1843), "codes up to 1843, too large for 10 bits"),
        ("a.3dl", f"Mesh 2 10\n{mesh(4095)}", "codes up to 4095, too large for 10 bits"),
        ("a.3dl", mesh(16383), "could be of 14 bits or of 16"),
        ("a.lut", "LUT: 1 1024\n" + "4095\n" * 1024, "too large for 10 bits"),
        ("a.cc", cdl("", 0.5, "Primary"), "line 1: <Slope> belongs in <SOPNode>"),
        ("a.clf", CLF.replace("Matrix", "Matrice"), "<Matrice> is no known operation"),
        ("a.clf", CLF[:-9], "line 2: unclosed token"),
        ("a.ctf", ctf("gone.clf"), "refers to gone.clf, which is missing"),
        ("a.ctf", ctf("a.ctf"), "recursion"),
    ],
    ids=lambda value: value[-20:],
)
def test_what_would_be_misread_is_refused(name, text, cause):
    with pytest.raises(ScreenmatchError, match=rf"\A{name}: .*{cause}"):
        result(lut=save(name, text))


@pytest.mark.parametrize("node", ["SOPNode", "ASC_SOP", "SopNode"])
def test_a_cdls_nodes_go_by_either_name(node, capfd):
    grey = "<ASC_SAT><Saturation>0</Saturation></ASC_SAT><Vendor/></ColorC"
    assert result(lut=save("a.cc", cdl("", 0.5, node)))[0] == pytest.approx(0.3)
    luma = np.dot([0.3, *COLOUR[1:]], [0.2126, 0.7152, 0.0722])
    both = save("b.cc", cdl("", 0.5, node).replace("</ColorC", grey))
    assert result(lut=both) == pytest.approx([luma] * 3)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("suffix", ["ccc", "cdl"])
def test_one_correction_of_several_must_be_chosen(suffix):
    parts = [cdl('id="A010"', 0.5), cdl('id="0"', 0.7), cdl("", 0.9)]
    root = "ColorCorrectionCollection" if suffix == "ccc" else "ColorDecisionList"
    if suffix == "cdl":
        parts = [f"<ColorDecision>{each}</ColorDecision>" for each in parts]
    name = save(f"reel.{suffix}", f"<{root}>{''.join(parts)}</{root}>")
    with pytest.raises(ScreenmatchError, match=r"3 corrections.*--lut-id: 'A010', '0', '2'"):
        result(lut=name)
    reds = [result(lut=name, lut_id=each)[0] for each in ("a010", "0", "2")]
    assert reds == pytest.approx([0.3, 0.4, 0.5])
    with pytest.raises(ScreenmatchError, match=r"unknown correction.*'A010'"):
        result(lut=name, lut_id="A020")
    with pytest.raises(ScreenmatchError, match="nothing to choose"):
        result(lut=save("a.clf", CLF), lut_id="A010")


def test_a_reference_is_sought_beside_the_file_that_makes_it():
    save("trim.clf", CLF.replace("0.8", "0.1"))  # a decoy in the working folder
    save("a: $show/trim.clf", CLF)
    save("a: $show/R&D/trim.clf", CLF.replace("0.7", "0.35"))
    save("a: $show/R&D/inner.ctf", ctf("trim.clf", "..\\camera.vlt"))
    save("a: $show/camera.vlt", f"LUT_3D_SIZE 5\n{rows(4095)}")
    assert result(lut=save("a: $show/one.ctf", ctf("trim.clf"))) == pytest.approx(MIXED)
    back = save("a: $show/back.ctf", ctf("trim.clf", extra='inverted="true"'))
    assert result([[MIXED]], lut=back) == pytest.approx(COLOUR)
    wanted = MATRIX @ np.where(MATRIX == 0.7, 0.35, MATRIX) @ MIXED
    chain = save("a: $show/chain.ctf", ctf("trim.clf", "R&amp;D/inner.ctf"))
    assert result(lut=chain) == pytest.approx(wanted, abs=1e-3)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    "look",
    [
        "!<CDLTransform> {slope: [1.05, 1, 0.95], offset: [-0.02, 0, 0.01]}",
        "!<CDLTransform> {power: [1, 1.2, 1], sat: 0.8}",
        "!<ExponentTransform> {value: [1, 1, 1, 1]}",
        "!<GroupTransform> {children: [!<ExponentTransform> {value: [2, 2, 2, 1]}, "
        "!<ExponentTransform> {value: [0.5, 0.5, 0.5, 1]}]}",
    ],
)
def test_shadows_come_through_a_look_as_opencolorio_has_them(look, version):
    name, shadows = config(look, version), np.abs(probes()) ** 6 + 1e-4
    own = ocio.Config.CreateFromFile(name)
    processor = own.getProcessor(ocio.DisplayViewTransform("lin", "Suite", "graded"))
    wanted = shadows.copy()
    processor.getDefaultCPUProcessor().applyRGB(wanted)
    np.testing.assert_allclose(result(shadows, ocio=name, ocio_input="lin"), wanted, atol=2e-4)


@pytest.mark.parametrize(
    ("look", "red"),
    [(None, 1), ("none", 0.5**0.5), ("dim", 0.125**0.5), ("+shot, -Dim", 2)],
)
def test_a_look_replaces_the_views_own(look, red):
    name = config("!<CDLTransform> {offset: [0.1, 0, 0]}")  # a stop, in log
    assert result(ocio=name, ocio_input="lin", ocio_look=look)[0] == pytest.approx(red, abs=1e-3)


def test_an_unknown_look_is_refused():
    with pytest.raises(ScreenmatchError, match=r"unknown look 'shoot'.*'shot'"):
        result(ocio=config("!<CDLTransform> {}"), ocio_look="shoot")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.cc", cdl("", 0.5, "ASC_SOP")),
        ("a.vlt", f"LUT_3D_SIZE 5\n{rows(4095)}"),
        ("a.3dl", f"Mesh 2 12\n{mesh(1843)}"),
    ],
    ids=["cc", "vlt", "3dl"],
)
def test_a_configs_lut_that_opencolorio_misreads_is_refused(name, text):
    with pytest.raises(ScreenmatchError, match=f"{name}: OpenColorIO misreads"):
        result(ocio=config(f"!<FileTransform> {{src: {save(name, text)}}}"), ocio_input="lin")


@pytest.mark.parametrize("source", ["plates", "plates/a_plate.####.tif", "plates/a_plate.%04d.tif"])
def test_a_file_rule_sees_a_frames_own_name(source):
    rules = save(
        "rules.ocio",
        r"""ocio_profile_version: 2
roles: {default: lin}
file_rules:
  - !<Rule> {name: plates, colorspace: log, regex: '.*_plate\.[0-9]+\.tif$'}
  - !<Rule> {name: Default, colorspace: lin}
displays:
  sRGB:
    - !<View> {name: std, colorspace: out}
"""
        + SPACES,
    )
    Path("plates").mkdir()
    flat = np.full((8, 8, 3), 0.3, np.float32)
    for number in (1, 2):
        assert oiio.ImageBuf(flat).write(f"plates/a_plate.000{number}.tif", "float")
    assert apply(source, "o.####.tif", ocio=rules, strength=0)["ok"]
    assert to_float(read_still(Path("o.0002.tif")).pixels) == pytest.approx(0.5, abs=1e-4)
