"""Levels, matrices and tags through each codec, as another build of FFmpeg reads them."""

import colour
import numpy as np
import pytest

from clips import TAGS_709, ffmpeg, load, make_clip, needs_ffmpeg, samples, save_sequence, stream_of
from screenmatch import DISPLAYS, compensate
from screenmatch.media.footage import sample_frames

pytestmark = needs_ffmpeg

WIDTH, HEIGHT = 320, 128
# White, the 75% bars, black and a super-white.
_COLOURS = [(1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1), (0, 0, 0)]
BARS = np.vstack([np.ones(3), np.multiply(_COLOURS, 0.75), np.full(3, 1.05)])
TAGS = ("color_primaries", "color_transfer", "color_space", "color_range")
TAGS_PQ = "-color_primaries bt2020 -color_trc smpte2084 -colorspace bt2020nc -color_range tv"
TAGS_HLG = TAGS_PQ.replace("smpte2084", "arib-std-b67")
TAGS_601 = "-color_primaries smpte170m -color_trc smpte170m -colorspace smpte170m -color_range tv"
HEVC_LOSS = 2  # 10-bit codes that its quantiser moves a flat colour by, at the default quality
OUTPUTS = [
    ("out.mov", "", "prores", "yuv422p10le"),
    ("out.mov", "--codec prores-4444", "prores", "yuv444p12le"),
    ("out.mxf", "", "dnxhd", "yuv422p10le"),
    ("out.mxf", "--codec prores-lt", "prores", "yuv422p10le"),
    ("out.mov", "--codec dnxhr-hq", "dnxhd", "yuv422p"),
    ("out.mov", "--codec dnxhr-444", "dnxhd", "yuv444p10le"),
    ("out.mkv", "", "ffv1", "yuv422p10le"),
    ("out.mkv", "--bits 12", "ffv1", "yuv422p12le"),
    ("out.mp4", "", "h264", "yuv420p"),
    ("out.mp4", "--bits 10", "h264", "yuv420p10le"),
    ("out.mp4", "--codec hevc", "hevc", "yuv420p10le"),
    ("out.mp4", "--bits 12", "hevc", "yuv420p12le"),
]


def bar_codes(matrix="709", legal=True):
    """Return the bars as 10-bit Y'CbCr, worked out by colour-science."""
    weights = colour.WEIGHTS_YCBCR[f"ITU-R BT.{matrix}"]
    return colour.RGB_to_YCbCr(BARS, weights, out_bits=10, out_legal=legal, out_int=True)


def write_planes(path, planes, form, tags):
    raw = b"".join(np.asarray(plane, "<u2" if "le" in form else "u1").tobytes() for plane in planes)
    source = f"-f rawvideo -pix_fmt {form} -s {WIDTH}x{HEIGHT} -r 24 -i -"
    ffmpeg(source, f"-c:v ffv1 {tags}", path, feed=raw * 3)
    return path


def write_bars(path, codes, tags):
    rows = [codes[:, index].repeat(16 if index else 32) for index in range(3)]
    return write_planes(path, [np.tile(row, (HEIGHT, 1)) for row in rows], "yuv422p10le", tags)


def read_bars(path):
    """Return the last frame's bars on a scale of 10 bits, with no conversion by FFmpeg."""
    form = stream_of(path)["pix_fmt"]
    bits = int(form[-4:-2]) if form.endswith("le") else 8
    luma = WIDTH * HEIGHT
    chroma = luma // {"444": 1, "422": 2, "420": 4}[form.removeprefix("yuvj").strip("yuv")[:3]]
    planes = np.split(samples(path, form)[-luma - 2 * chroma :], [luma, luma + chroma])
    widths = [WIDTH] + 2 * [WIDTH if "444" in form else WIDTH // 2]
    middles = [
        p.reshape(-1, w)[24, w // 20 :: w // 10] for p, w in zip(planes, widths, strict=True)
    ]
    return np.transpose(middles) * 2.0 ** (10 - bits)


@pytest.fixture(scope="module")
def bars(tmp_path_factory):
    return write_bars(tmp_path_factory.mktemp("bars") / "bars.mkv", bar_codes(), TAGS_709)


@pytest.mark.parametrize(("name", "options", "codec", "form"), OUTPUTS)
def test_bars_keep_their_values_and_tags(convert, bars, name, options, codec, form):
    output = convert(bars, name, f"--strength 0 {options}")
    stream = stream_of(output)
    assert (stream["codec_name"], stream["pix_fmt"], stream["nb_read_frames"]) == (codec, form, "3")
    assert [stream.get(tag) for tag in TAGS] == ["bt709", "bt709", "bt709", "tv"]
    allowed = {"ffv1": 0, "hevc": HEVC_LOSS}.get(codec, 1 if form.endswith("le") else 4)
    assert np.abs(read_bars(output) - bar_codes()).max() <= allowed


@pytest.mark.parametrize(
    ("name", "curve"),
    [("out.mov", "pq"), ("out.mxf", "pq"), ("out.mkv", "hlg"), ("out.mp4", "hlg")],
)
def test_hdr_bars(convert, tmp_path, name, curve):
    tags, display = {"pq": TAGS_PQ, "hlg": TAGS_HLG}[curve], f"rec2100-{curve}"
    source = write_bars(tmp_path / "in.mkv", bar_codes("2020"), tags)
    output = convert(source, name, "--strength 0")
    assert f"Display: {display}, from its tags." in convert.err
    assert [stream_of(output).get(tag) for tag in TAGS] == [stream_of(source)[tag] for tag in TAGS]
    assert np.abs(read_bars(output) - bar_codes("2020")).max() <= (
        HEVC_LOSS if "mp4" in name else 1
    )


@pytest.mark.parametrize(
    ("matrix", "legal", "tags", "options", "said"),
    [
        ("709", True, TAGS_709, "", "rec709, from its tags."),
        ("709", False, TAGS_709.replace("tv", "pc"), "", "rec709, from its tags."),
        ("601", True, TAGS_601, "", "rec709, the nearest"),
        ("2020", True, TAGS_PQ, "", "rec2100-pq"),
        ("601", True, "", "", "assumed: --matrix bt601 and --range limited"),
        ("709", False, TAGS_601, "--matrix bt709 --range full --display srgb", "srgb, as given"),
    ],
)
def test_bars_are_read_as_tagged_or_as_told(convert, tmp_path, matrix, legal, tags, options, said):
    source = write_bars(tmp_path / "in.mkv", bar_codes(matrix, legal), tags)
    frame = load(convert(source, "out.exr", f"--strength 0 --frames 2 {options}"))[0]
    assert said in convert.err
    assert np.abs(frame[64, 16::32] - (BARS if legal else BARS.clip(0, 1))).max() < 0.002


def test_untagged_hd_is_rec_709(convert, tmp_path):
    source = make_clip(tmp_path / "in.mkv", "-c:v ffv1", "1280x32", frames=1)
    assert stream_of(convert(source, "out.mkv"))["color_space"] == "bt709"
    assert "assumed" in convert.err
    assert "--matrix bt709" in convert.err


@pytest.mark.parametrize(("name", "legal"), [("out.mkv", 0), ("out.mp4", 0), ("out.mov", 1)])
def test_full_range_is_kept_where_players_honour_it(convert, tmp_path, name, legal):
    source = write_bars(tmp_path / "in.mkv", bar_codes(legal=False), TAGS_709.replace("tv", "pc"))
    output = convert(source, name, "--strength 0 --bits 10")
    assert stream_of(output)["color_range"] == ("tv" if legal else "pc")
    assert np.abs(read_bars(output) - bar_codes(legal=legal))[:-1].max() <= 1


@pytest.mark.parametrize(
    "form", ["yuv422p10le", "yuv420p10le", "yuv444p12le", "yuv420p", "gbrp10le", "yuva444p10le"]
)
def test_strength_0_returns_every_code_of_lossless_video(convert, tmp_path, form):
    count = {"422": 2, "420": 1.5, "a44": 4}.get(form[3:6], 3) * WIDTH * HEIGHT
    top = 2 ** int(form[-4:-2]) if form.endswith("le") else 256
    noise = np.random.default_rng(0).integers(0, top, int(count))
    tags = "" if form.startswith("gbr") else TAGS_709
    source = write_planes(tmp_path / "in.mkv", [noise], form, tags)
    assert np.array_equal(samples(convert(source, "out.mkv", "--strength 0"), form), [*noise] * 3)


def test_black_white_and_super_white_survive_the_full_correction(convert, bars):
    after = read_bars(convert(bars, "out.mkv"))
    assert after[[0, 8, 9]].tolist() == [[940, 512, 512], [64, 512, 512], [984, 512, 512]]
    assert np.abs(after - bar_codes()).max() > 2


def test_video_gets_the_same_correction_as_a_picture(convert, tmp_path):
    source = make_clip(tmp_path / "in.mkv", "-c:v ffv1 -pix_fmt gbrp10le", frames=2)

    def rgb(path):
        return samples(path, "gbrp10le").reshape(2, 3, 144, 256)[1, [2, 0, 1]].transpose(1, 2, 0)

    expected = compensate(rgb(source) / 1023) * 1023
    assert np.abs(rgb(convert(source, "out.mkv")) - expected).max() < 0.55


@pytest.mark.parametrize("suffix", ["dpx", "exr"])
def test_video_to_a_sequence_and_back(convert, bars, suffix):
    frames = convert(bars, f"frames/shot.####.{suffix}", "--strength 0 --start-frame 1001")
    assert frames.with_name(f"shot.1003.{suffix}").exists()
    output = convert(frames, "out.mov", "--strength 0")
    kept = slice(None if suffix == "exr" else -1)  # only floats hold a super-white
    assert np.abs(read_bars(output) - bar_codes())[kept].max() <= 1
    assert stream_of(output)["nb_read_frames"] == "3"


def test_rgb_frames_are_encoded_with_the_matrix_of_the_tag(convert, tmp_path):
    picture = np.tile(BARS.clip(0, 1).repeat(32, 0) * 65535, (HEIGHT, 1, 1)).astype(np.uint16)
    source = save_sequence(tmp_path / "in", [picture] * 2, "tif")
    for display, matrix, tag in (("rec709", "709", "bt709"), ("pq", "2020", "bt2020nc")):
        output = convert(source, f"{display}.mov", f"--strength 0 --display {display}")
        assert stream_of(output)["color_space"] == tag
        assert np.abs(read_bars(output) - bar_codes(matrix))[:-1].max() <= 1


@pytest.mark.parametrize("container", ["mov", "mxf", "mkv", "mp4"])
def test_every_display_is_read_as_it_was_written(convert, refuse, tmp_path, container):
    source = save_sequence(tmp_path / "in", [np.zeros((120, 256, 3), np.uint16)])
    for name, display in DISPLAYS.items():
        if name == "adobe-rgb":
            assert "no tag" in refuse(source, f"{name}.{container}", f"--display {name}")
            continue
        output = convert(source, f"{name}.{container}", f"--display {name}")
        untagged = container == "mxf" and name in ("srgb", "display-p3")
        assert (f"no tag for {name}" in convert.err) == untagged, name
        assert (next(sample_frames(output)).display == display) != untagged


def test_prores_frames_name_any_transfer(convert, bars):
    for display, tag in (("srgb", "iec61966-2-1"), ("gamma22", "bt470m"), ("p3-d65", "smpte428")):
        output = convert(bars, f"{display}.mov", f"--out-display {display}")
        assert stream_of(output)["color_transfer"] == tag


def test_another_output_display_is_tagged(convert, bars):
    stream = stream_of(convert(bars, "out.mov", "--out-display rec2020"))
    assert [stream[tag] for tag in TAGS[::2]] == ["bt2020", "bt2020nc"]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("vp9.webm", "-c:v libvpx-vp9"),
        ("mpeg2.ts", "-c:v mpeg2video"),
        ("mpeg2.mpg", "-c:v mpeg2video"),
        ("mjpeg.avi", "-c:v mjpeg"),
        ("v210.mov", "-c:v v210"),
        ("packed.mov", "-c:v rawvideo -pix_fmt uyvy422"),
        ("animation.mov", "-c:v qtrle"),
        ("cineform.mov", "-c:v cfhd"),
        ("411.mkv", "-c:v ffv1 -pix_fmt yuv411p"),
        ("grey.mkv", "-c:v ffv1 -pix_fmt gray"),
        ("bare.h264", "-c:v libx264"),
        ("raw.y4m", "-c:v wrapped_avframe"),
        ("palette.gif", "-c:v gif"),
    ],
)
def test_what_ffmpeg_writes_is_read_as_it_reads_it(convert, tmp_path, name, options):
    source = make_clip(tmp_path / name, options, rate=25)
    output = convert(source, "out.mkv", "--strength 0")
    before, after = samples(source, "rgb24"), samples(output, "rgb24")
    assert before.shape == after.shape
    assert np.median(np.abs(before - after)) <= 1
