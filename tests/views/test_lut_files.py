"""Show LUTs as people save them, against what OpenColorIO makes of the clean file."""

import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lut_sets import through_file
from screenmatch import ScreenmatchError, ScreenmatchWarning
from screenmatch.views.lut_files import read_lut
from screenmatch.views.operations import Operations
from show_luts import probes, saved, show_lut

ROWS = "".join(f"{r / 2} {g}.0 {b}.0\n" for b in (0, 1) for g in (0, 1) for r in (0, 1))
HALF_RED = f"LUT_3D_SIZE 2\n{ROWS}"
CDL = """<?xml version="1.0" encoding="UTF-16"?>
<ColorCorrection id="a"><SOPNode><Slope>1.1 1 0.9</Slope><Offset>0.01 0 0</Offset>
<Power>1 1.2 1</Power></SOPNode><SatNode><Saturation>0.8</Saturation></SatNode></ColorCorrection>
"""


def read(path):
    return Operations.of(read_lut(path).transform).apply(probes())


def commas(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text)


UNTIDY = {
    "byte-order mark": lambda text: "\ufeff" + text,
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "decimal commas": commas,
    "decimal commas and semicolons": lambda text: commas(text).replace(" ", ";"),
    "commas between": lambda text: text.replace(" ", ","),
    "commas and spaces between": lambda text: text.replace(" ", ", "),
    "hard spaces": lambda text: text.replace(" ", "\xa0"),
    "lower case": str.lower,
    "a title, and a heading": lambda text: f'Show LUT v2\nTITLE "Été # 1"\n{text}',
    "comments after rows": lambda text: text.replace("\n", " # checked\n\n"),
    "a signature": lambda text: text + "-- \nSent from my phone\n",
    "no last line end": str.rstrip,
}


@pytest.mark.parametrize("change", UNTIDY)
def test_an_untidy_cube_gives_the_clean_ones_values(change, tmp_path):
    wanted = through_file(saved(tmp_path / "clean.cube", show_lut(5)), probes())
    path = saved(tmp_path / "50% ${HOME}.CUBE.txt", UNTIDY[change](show_lut(5)))
    np.testing.assert_allclose(read(path), wanted, atol=1e-6)


@pytest.mark.parametrize(
    "header",
    [
        "DOMAIN_MIN -0.5 0 0.1\nDOMAIN_MAX 2 1 0.9\nLUT_3D_SIZE 2\n",
        "LUT_3D_SIZE 2\nLUT_3D_INPUT_RANGE -0.5 2\n",
        "LUT_1D_SIZE 8\nDOMAIN_MAX 2 2 2\nDOMAIN_MIN 0 0 0\n",
        "LUT_1D_SIZE 3\nLUT_1D_INPUT_RANGE 0 2\nLUT_3D_SIZE 2\nLUT_3D_INPUT_RANGE 0.1 0.9\n"
        "0 0 0\n0.8 0.7 0.6\n1 1 1\n",
    ],
)
def test_domains_and_shapers_hold_beside_a_title(header, tmp_path):
    wanted = through_file(saved(tmp_path / "clean.cube", header + ROWS), probes())
    path = saved(tmp_path / "titled.cube", commas(f'TITLE "x"\n{header}{ROWS}'), "utf-16")
    np.testing.assert_allclose(read(path), wanted, atol=1e-6)


def test_a_comment_in_another_code_page_does_no_harm(tmp_path):
    path = saved(tmp_path / "a.cube", f"# 撮影用。\n{HALF_RED}", "shift-jis")
    assert np.array_equal(read(path), read(saved(tmp_path / "b.cube", HALF_RED)))


def test_video_range_flags_convert_the_levels(tmp_path):
    path = saved(tmp_path / "a.cube", f"LUT_IN_VIDEO_RANGE\nLUT_OUT_VIDEO_RANGE\n{HALF_RED}")
    with pytest.warns(ScreenmatchWarning, match="levels are converted"):
        operations = Operations.of(read_lut(path).transform)
    [[white]] = operations.apply(np.ones((1, 1, 3), np.float32))
    assert white == pytest.approx([(470 - 64) / 876, 1, 1], abs=1e-6)


@pytest.mark.parametrize(
    ("form", "suffix"),
    [
        ("flame", "3dl"),
        ("cinespace", "csp"),
        ("spi3d", "spi3d"),
        ("truelight", "cub"),
        ("houdini", "lut"),
        ("iridas_itx", "itx"),
        ("Academy/ASC Common LUT Format", "clf"),
    ],
)
def test_other_formats_survive_windows_and_decimal_commas(form, suffix, tmp_path):
    text = show_lut(5, form)
    wanted = through_file(saved(tmp_path / f"clean.{suffix}", text), probes())
    lines = [each if re.search("[A-Za-z]{2}", each) else commas(each) for each in text.split("\n")]
    path = saved(tmp_path / f"a.{suffix.upper()}", "\r\n".join(lines), "utf-16")
    np.testing.assert_allclose(read(path), wanted, atol=1e-6)


def test_a_cdl_reads_whatever_its_encoding(tmp_path):
    clean = saved(tmp_path / "clean.cc", CDL.replace("UTF-16", "UTF-8"))
    path = saved(tmp_path / "a.cc", commas(CDL), "utf-16")
    np.testing.assert_allclose(read(path), through_file(clean, probes()), atol=1e-6)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.cube", "", "is empty"),
        ("a.cube", "# nothing\n", "has no LUT_3D_SIZE"),
        ("a.cube", ROWS, "line 1: numbers come before"),
        ("a.cube", HALF_RED[:-12], "line 8: the table ends after 7 of its 8 rows"),
        ("a.cube", HALF_RED + "1 1 1\n", "line 10: its size gives only 8 rows"),
        ("a.cube", HALF_RED.replace("0.5 1.0 0.0", "0.5 1.0"), "line 5: a row must be three"),
        ("a.cube", HALF_RED.replace("0.5 1.0 0.0", "0,5 1"), "line 5: a row must be three"),
        ("a.cube", HALF_RED.replace("0.5 1.0 0.0", "nan 1 0"), "line 5: a row must be three"),
        ("a.cube", HALF_RED.replace("0.5 1.0 0.0", "1e99 1 0"), "line 5: a row must be three"),
        ("a.cube", HALF_RED.replace("0.5 1.0 0.0", "0.5 oops 0"), "line 5: a row must be three"),
        ("a.cube", "LUT_3D_SIZE 100000\n", "line 1: LUT_3D_SIZE must be a whole number from 2"),
        ("a.cube", f"LUT_3D_SIZE 3\n{HALF_RED}", "line 2: LUT_3D_SIZE was given another"),
        ("a.cube", f"DOMAN_MAX 2 2 2\n{HALF_RED}", "line 1: 'DOMAN_MAX' is no keyword"),
        ("a.cube", f"* DOMAIN_MAX 2 2 2\n{HALF_RED}", "line 1: .* is no keyword"),
        ("a.cube", f"DOMAIN_MAX 2 2\n{HALF_RED}", "line 1: DOMAIN_MAX takes 3 numbers"),
        ("a.cube", f"DOMAIN_MAX 0 1 1\n{HALF_RED}", "domain ends at or below"),
        ("a.cube", f"DOMAIN_MAX 2 2 2\nLUT_3D_INPUT_RANGE 0 4\n{HALF_RED}", "differ"),
        (
            "a.cube",
            "LUT_1D_SIZE 3\n0.000 0.000 0.000\n0.500 0.500 0.500\n1.000 1.000 0.9",
            "middle",
        ),
        ("a.3dl", "0 512 1023\n1 2 x\n", "line 2: a row must be whole numbers"),
        ("a.spi1d", "Version 1\nFrom 0 1\nLength 2\nComponents 1\n{\n0\nx\n}\n", "line 7"),
        ("a.spimtx", "1.0,0.0,0.0,0.0\n", "line 1: numbers must be parted by spaces"),
        ("a.txt", "hello\n", "no known format"),
    ],
    ids=lambda value: value[-24:],
)
def test_a_broken_lut_is_refused_in_one_line(name, text, cause, tmp_path):
    with pytest.raises(ScreenmatchError, match=rf"\A\S+{name}: .*{cause}.*\Z"):
        read_lut(saved(tmp_path / name, text))


@given(place=st.integers(0, len(HALF_RED) - 1), junk=st.text("ab,;.#_- \n", min_size=1, max_size=3))
def test_a_damaged_cube_is_read_or_refused_but_never_crashes(place, junk, tmp_path_factory):
    text = HALF_RED[:place] + junk + HALF_RED[place:]
    with suppress(ScreenmatchError):
        assert read_lut(saved(tmp_path_factory.getbasetemp() / "a.cube", text)).grid_size == 2
