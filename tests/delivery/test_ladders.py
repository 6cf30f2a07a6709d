"""Several versions from one read, at other sizes, and the angles that each is made for."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from clips import (
    contents,
    ffmpeg,
    load,
    make_clip,
    needs_ffmpeg,
    samples,
    save,
    save_sequence,
    small_photo,
    stream_of,
)
from pictures import photograph
from screenmatch import compensate
from screenmatch.media import source

TARGETS = {"phone": "phone", '55" at 2,7 m': "55in@2.7m", "tv 21:9": "tv,21x9"}
LADDER = [word for target in TARGETS for word in ("--to", target)]


@pytest.mark.parametrize("suffix", ["png", "dpx", "exr"])
def test_a_ladder_equals_its_runs_and_reads_once(cli, monkeypatch, suffix):
    save_sequence(Path("in"), [small_photo(n) for n in range(3)], suffix)
    options, reads = ("--matte", "none", "--out-display", "p3-d65"), []
    for target, name in TARGETS.items():
        cli("apply", "in", f"alone/{name}/", "--to", target, *options)
    read = source.read_still
    monkeypatch.setattr(source, "read_still", lambda *a, **k: reads.append(1) or read(*a, **k))
    assert cli("apply", "in", "ladder/{to}", *LADDER, *options).status == 0
    # The first frame is looked at beforehand, and untagged EXRs are searched for a scene's light.
    assert len(reads) == 3 + 1 + 4 * (suffix == "exr")
    for name in TARGETS.values():
        made, alone = contents(Path("ladder", name)), contents(Path("alone", name))
        assert len(made) == 3
        for frame in made:
            pair = (load(Path(top, name, frame))[0] for top in ("ladder", "alone"))
            assert np.array_equal(*pair)
        assert suffix == "dpx" or made == alone  # a DPX holds the time at which it was made


def test_each_version_resumes_by_itself(summary):
    save_sequence(Path("in"), [small_photo(n) for n in range(3)], "png")
    summary("in", "{to}.####.png", "--to", "55in@2.7m", "--frames", "1001-1002")
    told = summary("in", "{to}.@@@@.png", "--to", "55in@2.7m", "--to", "phone", "--resume")
    assert [(each["kept"], each["written"]) for each in told["outputs"]] == [(2, 1), (0, 3)]


@needs_ffmpeg
def test_a_ladder_of_videos(cli):
    make_clip(Path("in.mov"), size="64x48", frames=4)
    assert cli("apply", "in.mov", "{to}.mkv", "--to", "tv", "--to", "mobile").status == 0
    for target in ("tv", "mobile"):
        cli("apply", "in.mov", "alone.mkv", "--to", target, "-y")
        assert np.array_equal(samples(Path(f"{target}.mkv")), samples(Path("alone.mkv")))
    sizes = ("--scale", "24p", "--scale", "96x72")
    cli("apply", "in.mov", "{to}.mkv", "--to", "tv", "--to", "mobile", *sizes, "-y")
    assert [stream_of(Path(name))["width"] for name in ("tv.mkv", "mobile.mkv")] == [32, 96]


@needs_ffmpeg
@pytest.mark.parametrize("strength", [0, 1])
def test_a_scaled_rung_changes_no_other(cli, strength):
    make_clip(Path("in.mkv"), "-c:v ffv1 -pix_fmt yuv420p", "64x48", frames=3)
    rungs = [("--to", "tv", "--scale", "48p"), ("--to", "mobile", "--scale", "24p")]
    cli("apply", "in.mkv", "{to}.mkv", *rungs[0], *rungs[1], "--strength", strength)
    for rung in rungs:
        cli("apply", "in.mkv", "alone.mkv", *rung, "--strength", strength, "-y")
        assert np.array_equal(samples(Path(f"{rung[1]}.mkv")), samples(Path("alone.mkv")))
    assert np.array_equal(samples(Path("tv.mkv")), samples(Path("in.mkv"))) == (strength == 0)


def test_the_filters_ripple_is_not_taken_for_highlights(cli):
    stripes = np.tile(np.arange(40)[:, None] // 5 % 2, (40, 1, 3))
    save(Path("in.png"), (255 * stripes).astype(np.uint8))
    save(Path("in.exr"), (1.4 * stripes).astype(np.float32))
    job = ("out.png", "--scale", "30p", "--strength", 0, "-qy")
    assert cli("apply", "in.png", *job).err == ""
    assert "above white are clipped" in cli("apply", "in.exr", *job).err


def test_several_screens_need_a_mark(cli):
    save(Path("in.png"), small_photo())
    assert "Put {to} in it" in cli("apply", "in.png", "a.png", *LADDER).failure()
    assert not Path("a.png").exists()


@pytest.mark.parametrize(
    ("shape", "scale", "size", "aspect"),
    [
        ((60, 90), "45x30", (30, 45), 1),
        ((60, 90), "30p", (30, 44), 1),
        ((90, 60), "30P", (44, 30), 1),
        ((60, 90), "x120", (120, 180), 1),
        ((60, 90), "30:-2", (20, 30), 1),
        ((60, 90), "30 × 30", (30, 30), 1.5),
    ],
)
def test_sizes(cli, shape, scale, size, aspect):
    save(Path("in.tif"), np.resize(small_photo(), (*shape, 3)))
    result = cli("apply", "in.tif", "out.tif", "--scale", scale)
    pixels, spec = load("out.tif")
    assert (pixels.shape[:2], pixels.dtype) == (size, np.uint8)
    assert spec.get_float_attribute("PixelAspectRatio", 1) == pytest.approx(aspect, abs=1e-3)
    assert ("not the picture's shape" in result.err) == (aspect != 1)


@pytest.mark.parametrize(
    ("scale", "expected"),
    [
        ("", "720p"),
        ("720", "720p"),
        ("0x0", "720p"),
        ("x", "720p"),
        ("99999x99999", "limit"),
        ("900x9", "shape"),
    ],
)
def test_bad_sizes(cli, scale, expected):
    save(Path("in.png"), small_photo())
    assert expected in cli("apply", "in.png", "out.png", "--scale", scale).failure()


@needs_ffmpeg
def test_the_filter_is_lanczos_and_its_place_hardly_matters(cli):
    photo = photograph("chelsea", np.uint8)[:300, :450]
    save(Path("in.png"), photo)
    ffmpeg("-i in.png -vf format=gbrp16le,scale=180:120:flags=lanczos+accurate_rnd theirs.png")
    cli("apply", "in.png", "ours.png", "--scale", "120p", "--strength", 0)
    assert np.abs(load("ours.png")[0] - load("theirs.png")[0] / 257).mean() < 0.6
    cli("apply", "in.png", "first.png", "--scale", "120p")
    last = Image.fromarray(compensate(photo, display="srgb")).resize((180, 120), Image.LANCZOS)
    assert np.abs(load("first.png")[0] - np.asarray(last, float)).mean() < 0.6


def test_scaling_keeps_hidden_colour_hidden_and_bars_alone(cli):
    rgba = np.zeros((40, 40, 4), np.uint8)
    rgba[:, :19], rgba[:, 19:] = (200, 0, 0, 255), (0, 255, 0, 0)
    Image.fromarray(rgba).save("alpha.png")
    cli("apply", "alpha.png", "a.png", "--scale", "16p", "--strength", 0)
    result = np.asarray(Image.open("a.png"))
    assert np.all(result[result[..., 3] > 0, :3] == (200, 0, 0))
    save(Path("boxed.png"), np.pad(small_photo(), ((20, 20), (0, 0), (0, 0)), constant_values=3))
    cli("apply", "boxed.png", "b.png", "--scale", "45x50", "--no-protect", "--model", "fitted")
    assert np.all(load("b.png")[0][:7] == 3)


@pytest.mark.parametrize(
    ("width", "height", "bars", "aspect", "target", "angle"),
    [
        (239, 100, 0, 1, "55in@2.7m", 10.78),
        (239, 100, 17, 1, "55in@2.7m", 10.78),
        (120, 100, 0, 239 / 120, "55in@2.7m", 10.78),
        (54, 96, 0, 1, "phone", 18.85),
    ],
)
def test_the_angles_follow_the_pictures_shape(cli, width, height, bars, aspect, target, angle):
    pixels = np.pad(np.full((height, width, 3), 99, np.uint8), ((bars, bars), (0, 0), (0, 0)))
    save(Path("in.tif"), pixels, {"PixelAspectRatio": float(aspect)})
    said = cli("apply", "in.tif", "out.tif", "--to", target, "--model", "acuity").err
    assert f"to {target} ({angle} degrees); model acuity." in said
    assert ("all but unchanged" in said) == (target == "phone")


@needs_ffmpeg
def test_a_turned_video_counts_as_upright(summary):
    make_clip(Path("flat.mov"), size="96x54", frames=1)
    data = Path("flat.mov").read_bytes()
    identity, quarter = (
        np.array([a, b, 0, -b, a, 0, 0, 0, 1 << 30], ">i4").tobytes()
        for a, b in ((1 << 16, 0), (0, 1 << 16))
    )
    Path("in.mov").write_bytes(quarter.join(data.rsplit(identity, 1)))  # the track's matrix
    told = summary("in.mov", "out.mov", "--to", "phone", "--model", "acuity", "--matte", "none")
    assert told["angles"]["target"] == pytest.approx(18.85, abs=0.005)
