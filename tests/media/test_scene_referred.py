"""A scene's values are never taken for a display's, and stay whole in a working space."""

import numpy as np
import pytest

from clips import (
    load,
    make_clip,
    needs_ffmpeg,
    samples,
    save,
    save_sequence,
    small_photo,
    stream_of,
)
from screenmatch import ScreenmatchError
from screenmatch.media.scaling import Size, resize
from screenmatch.media.stills import read_still, write_still
from screenmatch.spec.working_spaces import WORKING_SPACES

ACESCG, ACESCCT = WORKING_SPACES["acescg"], WORKING_SPACES["acescct"]
AP1 = (0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767)


def scene(top, dtype=np.float16):
    pixels = ((small_photo() / 255) ** 2.2).astype(dtype)
    pixels[31, 47, 1] = top
    return pixels


@pytest.mark.parametrize(("name", "dtype"), [("a.exr", "f2"), ("a.exr", "f4"), ("a.tif", "f4")])
def test_untagged_floats_that_reach_16_are_refused(convert, refuse, tmp_path, name, dtype):
    source = save(tmp_path / name, scene(16, dtype))
    assert "untagged and reaches 16 times white" in refuse(source, "out.png")
    convert(source, "said.exr", "--display linear")
    for number, top in enumerate((15.9, np.inf, np.nan, -50)):
        convert(save(source, scene(top, dtype)), f"{number}.exr")


def test_tagged_display_light_may_be_bright(convert, tmp_path):
    convert(save(tmp_path / "a.exr", scene(99), {"colorInteropID": "lin_rec709_display"}), "o.exr")


@pytest.mark.parametrize("bright", [2, 4])
def test_a_sequence_that_starts_dark_is_refused_before_any_work(cli, refuse, tmp_path, bright):
    frames = [scene(40 if number == bright else 1) for number in range(5)]
    source = save_sequence(tmp_path / "in", frames, "exr")
    assert f"shot.{1001 + bright}.exr: it is untagged" in refuse(source, "o.#.png", "--matte none")
    for command in (
        ("compare", source, tmp_path / "o.html"),
        ("luts", tmp_path / "o", "--footage", source),
    ):
        assert "scene-linear" in cli(*command).failure()


def test_a_dimmer_scene_is_named_in_whichever_frame(convert, tmp_path):
    source = save_sequence(tmp_path / "in", [scene(1), scene(1) * 8], "exr")
    convert(source, "o.#.exr")
    assert "far above white" in convert.err


@pytest.mark.parametrize(("name", "display"), [("o.jpg", "srgb"), ("o.tif", "linear")])
def test_linear_light_is_not_left_in_eight_bits(convert, tmp_path, name, display):
    assert read_still(convert(save(tmp_path / "a.exr", scene(1)), name)).display.name == display


def test_an_exr_keeps_its_values_and_overscan_and_is_tagged(convert, tmp_path):
    pixels = scene(20000)
    pixels[40, 20] = -0.25
    window = {"x": -4, "y": -4, "full_width": 82, "full_height": 52}
    source = save(tmp_path / "a.exr", pixels, **window)
    after, spec = load(convert(source, "o.exr", "--working-space ACEScg"))
    assert after[31, 47, 1] == pytest.approx(20000, rel=0.001)
    assert after[40, 20] == pytest.approx([-0.25] * 3, abs=0.02)
    assert np.array_equal(after[:4], pixels[:4])
    assert not np.array_equal(after, pixels)
    assert spec.getattribute("colorInteropID") == "lin_ap1_scene"
    assert spec.getattribute("chromaticities") == pytest.approx(AP1)


def test_an_aces_container_stays_one(convert, tmp_path):
    source = save(
        tmp_path / "a.exr",
        scene(50),
        {"colorInteropID": "lin_ap0_scene", "acesImageContainerFlag": 1, "compression": "none"},
    )
    spec = load(convert(source, "o.exr", "--working-space aces2065-1"))[1]
    assert spec.getattribute("acesImageContainerFlag") == load(source)[1].getattribute(
        "acesImageContainerFlag"
    )
    assert "is tagged" not in convert.err
    convert(source, "other.exr", "--working-space acescg")
    assert "is tagged lin_ap0_scene, but is taken for acescg" in convert.err


@pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")
@pytest.mark.parametrize("source", ["a.png", "a.tif", "a.dpx"])
@pytest.mark.parametrize("suffix", ["exr", "dpx", "tif", "png", "jpg", "webp"])
def test_log_is_written_as_it_is_and_passes_for_no_display(tmp_path, source, suffix):
    picture = read_still(save(tmp_path / source, small_photo()), working_space=ACESCCT)
    write_still(output := tmp_path / f"o.{suffix}", picture)
    assert np.abs(255 * load(output, sample="float")[0] - small_photo()).mean() < (
        3 if suffix == "jpg" else 0.1
    )
    with pytest.raises(ScreenmatchError, match="--working-space acescct;"):
        read_still(output)
    again = read_still(output, "srgb")
    write_still(output, again, overwrite=True)
    assert read_still(output).display.name == "srgb"


def test_what_would_clip_a_scene_is_refused(tmp_path):
    source = save(tmp_path / "a.exr", scene(1.4))
    for space in (ACESCG, ACESCCT):
        picture = read_still(source, working_space=space)
        for suffix in ("png", "dpx", "jpg", "jxl"):
            with pytest.raises(ScreenmatchError, match="Write EXR or TIFF"):
                write_still(tmp_path / f"o.{suffix}", picture)
        write_still(output := tmp_path / f"{space.name}.tif", picture)
        assert np.array_equal(load(output)[0], scene(1.4))
        with pytest.raises(ScreenmatchError, match=f"--working-space {space.name};"):
            read_still(output)


def test_linear_integers_become_floats(tmp_path):
    picture = read_still(save(tmp_path / "a.tif", small_photo()), working_space=ACESCG)
    picture.pixels *= 2
    write_still(tmp_path / "o.tif", picture)
    assert load(tmp_path / "o.tif")[0] == pytest.approx(small_photo() / 127.5)


def test_a_scaled_highlight_has_no_dark_ring(tmp_path):
    pixels = np.full((60, 90, 3), 0.18, np.float32)
    pixels[30, 45] = 20000
    picture = read_still(save(tmp_path / "a.exr", pixels), working_space=ACESCG)
    smaller = resize(picture, Size(60, 40, 1)).pixels
    assert smaller.min() == pytest.approx(0.18)
    assert smaller.mean() == pytest.approx(pixels.mean(), rel=0.15)


@needs_ffmpeg
@pytest.mark.parametrize("name", ["o.mov", "o.mkv", "o.mp4", "o.mxf"])
def test_log_video_stays_log(convert, refuse, tmp_path, name):
    source = make_clip(tmp_path / "in.mov", frames=2)
    output = convert(source, name, "--working-space arri-logc3 --strength 0")
    assert np.median(np.abs(samples(output) - samples(source))) <= 1
    stream = stream_of(output)
    assert (stream.get("color_transfer"), stream["color_space"]) == (None, "bt709")
    assert "--working-space arri-logc3;" in refuse(output, "again.mov")
    assert "would clip" in refuse(source, "linear.mov", "--working-space acescg")
