"""`screenmatch apply` on one picture: what it says, and what it refuses."""

import json
import struct
import sys
import zlib

import numpy as np
import pytest
from PIL import Image

from clips import apply_on_a_full_disk, load, make_clip, needs_ffmpeg, save, small_photo
from screenmatch import compensate

SUFFIXES = ["exr", "dpx", "tif", "png", "jpg", "webp", "jxl"]


@pytest.fixture(autouse=True)
def photo(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return save(tmp_path / "photo.png", small_photo())


@pytest.fixture
def refusal(cli, tmp_path):
    """Return the line that `apply` fails with, having checked that it leaves nothing behind."""

    def run(*arguments):
        before = set(tmp_path.rglob("*"))
        result = cli("apply", *arguments)
        assert set(tmp_path.rglob("*")) == before
        assert result.out == ""
        assert result.err.count("\n") == 1, result.err
        return result.failure()

    return run


def test_a_photograph_is_compensated(cli):
    result = cli("apply", "photo.png", "out.png", "--to", "tv", "--model", "fitted")
    assert result.out == "Wrote out.png.\n"
    assert result.err.splitlines() == [
        "Display: srgb, the default for PNG.",
        "Screens: cinema (18.92 degrees) to tv (10.39 degrees); model fitted.",
    ]
    expected = compensate(small_photo(), display="srgb", target="tv", model="fitted")
    assert np.array_equal(Image.open("out.png"), expected)
    assert not np.array_equal(expected, small_photo())


@pytest.mark.parametrize(
    ("name", "dtype", "display"),
    [
        ("a.png", "u2", "srgb"),
        ("a.tif", "u1", "srgb"),
        ("a.tif", "u2", "rec709"),
        ("a.dpx", "u2", "rec709"),
        ("a.tif", "f4", "linear"),
        ("a.exr", "f2", "linear"),
    ],
)
def test_untagged_input_is_taken_as_the_help_says(cli, tmp_path, name, dtype, display):
    save(tmp_path / name, np.zeros((4, 4, 3), dtype))
    assert f"Display: {display}, the default" in cli("apply", name, "out.tif", "-n").err
    assert f"as {display}" in " ".join(cli("apply", "--help").out.split())


def test_an_untagged_scene_linear_picture_is_doubted(cli, tmp_path):
    save(tmp_path / "render.exr", np.full((8, 8, 3), 9, "f2"))
    assert "--ocio" in cli("apply", "render.exr", "out.exr").err


@pytest.mark.parametrize(
    ("suffix", "display"), [("jpg", "srgb"), ("mkv", "rec709"), ("exr", "linear")]
)
def test_linear_light_is_not_written_to_few_bits(cli, tmp_path, suffix, display):
    save(tmp_path / "a.1.exr", np.full((16, 16, 3), 0.18, "f2"))
    told = json.loads(cli("apply", "a.#.exr", f"out.{suffix}", "--json").out)
    assert told["settings"]["out_display"] == display
    assert suffix != "jpg" or np.abs(load("out.jpg")[0] - 118.0).max() <= 1


def test_an_output_must_be_named(cli):
    assert "Missing argument 'OUT'" in cli("apply", "photo.png").failure()


def test_json_is_all_that_is_printed(cli):
    summary = json.loads(cli("apply", "photo.png", "out.png", "--json").out)
    assert (summary["ok"], summary["written"], summary["settings"]["display"]) == (True, 1, "srgb")


def test_slow_libraries_are_not_imported(imported_by):
    slow = {"colour", "numba", "matplotlib", "scipy", "av", "dask", "distributed"}
    applying = imported_by("apply", "photo.png", "out.png")
    assert "OpenImageIO" in applying
    assert not slow & applying
    assert not (slow | {"OpenImageIO"}) & imported_by("apply", "--help")


def test_peak_on_sdr_is_remarked_on(cli):
    assert "--peak is for PQ" in cli("apply", "photo.png", "a.png", "--peak", 600).err
    assert "--peak" not in cli("apply", "photo.png", "b.png", "--peak", 600, "--display", "pq").err
    assert "Peak: 1000 nits" in cli("apply", "photo.png", "c.png", "--display", "pq").err


@needs_ffmpeg
def test_the_peak_is_the_masters_unless_it_is_given(cli, tmp_path):
    display = "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(1500000,50)"
    options = "-c:v libx265 -pix_fmt yuv420p10le -color_trc smpte2084 -color_primaries bt2020"
    options += f" -colorspace bt2020nc -x265-params log-level=none:master-display={display}"
    make_clip(tmp_path / "in.mp4", options, "64x64", frames=1)
    assert "Peak: 150 nits, the master's." in cli("apply", "in.mp4", "tag.png").err
    for peak in (150, 1000):
        cli("apply", "in.mp4", "given.png", "--peak", peak, "-y")
        assert np.array_equal(load("tag.png")[0], load("given.png")[0]) == (peak == 150)


@pytest.mark.parametrize("option", ["--display rec709", "--out-display srgb", "--lut a.cube"])
def test_a_working_space_is_for_no_display(refusal, option):
    line = refusal("photo.png", "out.exr", "--working-space", "acescct", *option.split())
    assert "scene-referred" in line


@pytest.mark.parametrize(
    "name", ["a b#1.PNG", "100%d.png", "ünï.png", "png.jpg", "bare", "a?b=1.png"]
)
def test_awkward_names(cli, photo, name):
    photo.rename(name)
    assert cli("apply", name, f"{name}.png").status == 0
    assert np.array_equal(Image.open(f"{name}.png"), compensate(small_photo(), display="srgb"))


def test_into_a_folder_and_over_itself(cli, tmp_path, photo):
    assert cli("apply", photo, "folder/").status == 0
    assert cli("apply", photo, photo, "--overwrite").status == 0
    assert np.array_equal(load(photo)[0], load(tmp_path / "folder" / "photo.png")[0])


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("absent.png out.png", "No such file"),
        ("absent.mov out.mov", "No such file"),
        ("photo.png photo.png", "is the input"),
        ("photo.png nowhere/out.png", "no folder"),
        ("photo.png out.gif", "Choose from .exr"),
        ("photo.png out.mov", "makes no video"),
        ("photo.png out.png --to phoen", "Did you mean 'phone'"),
        ("photo.png out.png --display rec708", "Did you mean 'rec709'"),
        ("photo.png out.png --to 400deg", "Give an angle"),
        ("photo.png out.png --out-display pq", "srgb to rec2100-pq is tone mapping"),
        ("photo.png out.png --frames 1-3", "--frames is for"),
        ("photo.png out.png --resume", "--resume is for"),
        ("photo.png out.png --codec prores", "for writing a video"),
        ("photo.png out.png --matrix bt709", "for reading a video"),
    ],
)
def test_bad_requests(refusal, arguments, expected):
    assert expected in refusal(*arguments.split())


@pytest.mark.parametrize("suffix", [*SUFFIXES, "txt", "mov"])
@pytest.mark.parametrize("content", ["", "a line of text\n" * 99], ids=["empty", "text"])
def test_files_that_are_no_pictures(refusal, tmp_path, suffix, content):
    (tmp_path / f"in.{suffix}").write_text(content)
    assert ("not a picture" if content else "is empty") in refusal(f"in.{suffix}", "out.png")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_files_that_end_early(refusal, tmp_path, suffix):
    source = save(tmp_path / f"in.{suffix}", small_photo())
    whole = source.read_bytes()
    for length in (9, 100, len(whole) // 2, len(whole) - 16):
        source.write_bytes(whole[:length])
        assert "ends early" in refusal(source, "out.png")


def test_a_png_with_a_changed_byte(refusal, photo):
    data = bytearray(photo.read_bytes())
    data[len(data) // 2] ^= 1
    photo.write_bytes(data)
    assert "damaged" in refusal(photo, "out.png")


@pytest.mark.parametrize("suffix", ["jpg", "tif"])
def test_cmyk(refusal, suffix):
    Image.fromarray(small_photo()).convert("CMYK").save(f"print.{suffix}")
    assert "Convert it to RGB" in refusal(f"print.{suffix}", "out.png")


def test_an_animation(refusal):
    first, second = (Image.fromarray(small_photo(shift)) for shift in (0, 9))
    first.save("moving.webp", append_images=[second], save_all=True)
    assert "animated" in refusal("moving.webp", "out.webp")


def enlarge(suffix, data, side):
    """Make the header of a 90 × 60 picture claim `side` both ways."""
    if suffix == "png":
        chunk = b"IHDR" + struct.pack(">2I", side, side) + data[24:29]
        return data[:12] + chunk + struct.pack(">I", zlib.crc32(chunk)) + data[33:]
    if suffix == "jxl":  # not small; an 18-bit height; square
        return b"\xff\x0a" + (2 << 1 | (side - 1) << 3 | 1 << 21).to_bytes(3, "little") + bytes(99)
    old, new = {
        "dpx": [[("<2I", 90, 60)], [("<2I", side, side)]],
        "jpg": [[(">2H", 60, 90)], [(">2H", side, side)]],
        "exr": [[("<2i", 89, 59)], [("<2i", side - 1, side - 1)]],
        "tif": [
            [("<2H2I", 256, 3, 1, 90), ("<2H2I", 257, 3, 1, 60)],
            [("<2H2I", 256, 3, 1, side), ("<2H2I", 257, 3, 1, side)],
        ],
    }[suffix]
    for was, now in zip(old, new, strict=True):
        assert struct.pack(*was) in data
        data = data.replace(struct.pack(*was), struct.pack(*now))
    return data


@pytest.mark.parametrize("suffix", ["exr", "dpx", "tif", "png", "jpg", "jxl"])
def test_a_header_beyond_the_limit(refusal, tmp_path, suffix):
    source = save(tmp_path / f"in.{suffix}", small_photo())
    source.write_bytes(enlarge(suffix, source.read_bytes(), 40000))
    assert "beyond the limit" in refusal(source, "out.png")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_a_disk_that_fills_leaves_no_file(tmp_path):
    done = apply_on_a_full_disk("photo.png", *(f"out.{suffix}" for suffix in SUFFIXES))
    assert [path.name for path in tmp_path.iterdir()] == ["photo.png"]
    assert done.stdout.count("status 1") == done.stderr.count("free space") == 2 * len(SUFFIXES)
