"""HDR10's tags are true of the output: in the container, in the stream, and of every frame."""

import struct
import zlib
from fractions import Fraction

import av
import colour
import numpy as np
import pytest

from clips import ffmpeg, load, needs_ffmpeg, probe, samples
from screenmatch.media.footage import sample_frames
from screenmatch.media.stills import write_picture

pytestmark = needs_ffmpeg

P3 = "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)"
REC2020 = "G(8500,39850)B(6550,2300)R(35400,14600)WP(15635,16450)"
NO_PRIMARIES = "G(0,0)B(0,0)R(0,0)WP(0,0)"
MASTER = f"max-cll=150,9:master-display={P3}L(10000000,50)"
TAGS = "-color_primaries bt2020 -color_trc smpte2084 -colorspace bt2020nc -color_range tv"
WIDTH, HEIGHT = 256, 128


def lamps(nits=150):
    """Return the PQ codes of small lamps, some of them orange, on a dim wall."""
    light = np.full((HEIGHT, WIDTH, 3), 4.0)
    light[31:34, 21:24] = light[70:72, 100:160] = nits
    light[90:95, 201:206] = np.multiply((1, 0.5, 0.2), nits)
    return np.rint(colour.models.eotf_inverse_ST2084(light) * 65535).astype("<u2")


def make_master(path, parameters=MASTER, frames=None, rate=25):
    ffmpeg(
        f"-f rawvideo -pix_fmt rgb48le -s {WIDTH}x{HEIGHT} -r {rate} -i -",
        "-vf scale=out_color_matrix=bt2020 -pix_fmt yuv420p10le -c:v libx265 -preset ultrafast",
        f"{TAGS} -x265-params log-level=none:bframes=0:crf=4:{parameters}",
        path,
        feed=np.stack(frames or [lamps()] * 2).tobytes(),
    )
    return path


def joined(path, *parameters):
    parts = [make_master(path.with_suffix(".hevc"), each).read_bytes() for each in parameters]
    ffmpeg("-r 25 -f hevc -i - -c copy", path, feed=b"".join(parts))
    return path


def measured(path):
    """Return MaxCLL and MaxFALL, by FFmpeg's decoder and colour-science."""
    stream = probe(path, "video")["streams"][0]
    form, area = stream["pix_fmt"], stream["width"] * stream["height"]
    down, across = {"420": (2, 2), "422": (1, 2), "444": (1, 1)}[form[3:6]]
    rows = samples(path, form).reshape(-1, area + 2 * area // down // across)
    luma = rows[:, :area].reshape(len(rows), stream["height"], -1)
    chroma = rows[:, area:].reshape(len(rows), 2, stream["height"] // down, -1)
    chroma = chroma.repeat(down, 2).repeat(across, 3)
    codes = np.stack([luma, chroma[:, 0], chroma[:, 1]], -1)
    weights, bits = colour.WEIGHTS_YCBCR["ITU-R BT.2020"], int(form[7:9])
    rgb = colour.YCbCr_to_RGB(codes, weights, in_bits=bits, in_legal=True, in_int=True)
    light = colour.models.eotf_ST2084(rgb.max(-1).clip(0, 1))
    return light.max(), light.mean((1, 2)).max()


def stated(path, *keys):
    """Return the sets of values in the container and in the frames, wherever they are found."""
    found = probe(path, "video")
    lists = [each.get("side_data_list", []) for each in (*found["streams"], *found["frames"])]
    found = (data for each in lists for data in each if keys[0] in data)
    return {tuple(float(Fraction(data[key])) for key in keys) for data in found}


def assert_true_levels(path):
    (levels,) = stated(path, "max_content", "max_average")
    pixel, frame = measured(path)
    assert 0.995 * pixel <= levels[0] <= 1.3 * pixel  # other ways to spread chroma give more
    assert levels[1] == pytest.approx(max(frame, 9), abs=1)


@pytest.fixture(scope="module")
def master(tmp_path_factory):
    return make_master(tmp_path_factory.mktemp("hdr") / "master.mp4")


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("o.mp4", "--no-protect --lightness 2"),
        ("o.mp4", "--scale 384x192 --codec h264 --crf 30"),
        ("o.mp4", "--no-protect --codec av1"),
        ("o.mkv", "--no-protect --codec hevc"),
        ("o.mkv", "--no-protect"),
        ("o.mov", "--no-protect"),
        ("o.mov", "--no-protect --codec prores-4444"),
        ("o.mov", "--no-protect --codec dnxhr"),
    ],
)
def test_the_light_levels_are_those_of_the_output(convert, master, name, options):
    output = convert(master, name, options)
    assert_true_levels(output)
    assert "MaxCLL is raised from 150" in convert.err
    (display,) = stated(output, "red_x", "max_luminance")
    assert display == pytest.approx((0.68, 1000), abs=2**-16)  # AV1's step


def test_mxf_has_the_display_and_no_levels(convert, master):
    output = convert(master, "o.mxf")
    assert stated(output, "red_x", "max_luminance") == {(0.68, 1000)}
    assert not stated(output, "max_content")
    assert "light levels cannot be carried" in convert.err


def test_levels_that_are_high_enough_stay(convert, tmp_path):
    source = make_master(tmp_path / "in.mp4", "max-cll=900,300")
    assert stated(convert(source, "o.mp4"), "max_content", "max_average") == {(900, 300)}
    assert "raised" not in convert.err


def test_maxfall_leaves_the_bars_out(convert, tmp_path):
    frame = np.full_like(lamps(), lamps().max())
    frame[:16] = frame[-16:] = 0
    output = convert(make_master(tmp_path / "in.mp4", frames=[frame]), "o.mkv")
    ((_, found),) = stated(output, "max_content", "max_average")
    assert found == pytest.approx(measured(output)[1] * 128 / 96, abs=1)


def test_apply_takes_the_masters_peak(convert, tmp_path):
    source = make_master(tmp_path / "in.mp4", f"master-display={P3}L(1200000,50)", [lamps(110)])
    given, taken, usual = (
        samples(convert(source, "o.mkv", f"-y {each}"))
        for each in ("--peak 120", "", "--peak 1000")
    )
    assert np.array_equal(taken, given)
    assert not np.array_equal(taken, usual)


def test_every_segment_has_the_levels_of_the_brightest(convert, tmp_path):
    source = make_master(tmp_path / "in.mp4", frames=[lamps(20), lamps(180), lamps(20)], rate=0.1)
    output = convert(source, "o.mp4", "--resume --no-protect")
    assert "3 segments" in convert.err
    assert_true_levels(output)


@pytest.mark.parametrize("first", [MASTER, "keyint=9"], ids=["changes", "starts late"])
def test_values_that_change_are_true_of_the_whole(convert, tmp_path, first):
    later = f"max-cll=3500,600:master-display={REC2020}L(40000000,50)"
    source = joined(tmp_path / "in.mp4", first, later, MASTER)
    output = convert(source, "o.mp4")
    assert stated(output, "max_content", "max_average") == {(3500, 600)}
    assert stated(output, "red_x", "max_luminance") == {(0.708, 4000)}
    assert "start late or change partway" in convert.err
    assert next(sample_frames(source, frames="1")).peak == 4000


@pytest.mark.parametrize("name", ["o.mp4", "o.mov", "o.mkv", "o.mxf"])
def test_half_a_mastering_display_is_kept(convert, tmp_path, name):
    source = make_master(tmp_path / "in.mp4", f"master-display={NO_PRIMARIES}L(6000000,50)")
    assert stated(convert(source, name), "min_luminance", "max_luminance") == {(0.005, 600)}
    source = make_master(tmp_path / "in.mkv", f"master-display={P3}L(0,0)")
    assert stated(convert(source, name, "-y"), "red_x", "white_point_y") == {(0.68, 0.329)}


@pytest.mark.parametrize(
    ("parameters", "peak"),
    [
        (f"master-display={P3}L(6000000,50):max-cll=2000,100", 600),
        (f"master-display={P3}L(1000,1)", None),  # in the wrong unit
        ("max-cll=2000,100", 2000),
        ("max-cll=200,100", None),
    ],
)
def test_the_masters_peak(tmp_path, parameters, peak):
    source = make_master(tmp_path / "in.mp4", parameters)
    assert next(sample_frames(source)).peak == peak
    assert next(sample_frames(source, display="rec709")).peak is None


def test_a_pngs_levels_and_peak(convert, tmp_path):
    def chunk(kind, body):
        return len(body).to_bytes(4) + kind + body + zlib.crc32(kind + body).to_bytes(4)

    write_picture(source := tmp_path / "in.png", lamps(), "rec2100-pq")
    points = (34000, 16000, 13250, 34500, 7500, 3000, 15635, 16450)
    display = chunk(b"mDCV", struct.pack(">8H2I", *points, 6_000_000, 50))
    levels, data = chunk(b"cLLI", struct.pack(">2I", 1_500_000, 10_000)), source.read_bytes()
    source.write_bytes(data[:33] + display + levels + data[33:])
    assert next(sample_frames(source)).peak == 600
    data = (output := convert(source, "o.png", "--no-protect")).read_bytes()
    light = colour.models.eotf_ST2084(load(output)[0].max(-1) / 65535)
    found = np.divide(struct.unpack_from(">2I", data, data.index(b"cLLI") + 4), 10_000)
    assert found == pytest.approx([light.max(), light.mean()], rel=0.001)
    assert display in data


@pytest.mark.parametrize("name", ["o.mp4", "o.mov", "o.mkv"])
def test_the_ambient_viewing_environment(convert, tmp_path, name):
    stream = make_master(tmp_path / "in.hevc", "keyint=9").read_bytes()
    values, at = (3140000, 15635, 16450), stream.index(b"\0\0\1\x28")  # the first picture
    message = b"\0\0\1\x4e\x01\x94\x08" + struct.pack(">I2H", *values) + b"\x80"
    (tmp_path / "in.hevc").write_bytes(stream[:at] + message + stream[at:])
    with av.open(str(convert(tmp_path / "in.hevc", name))) as film:
        data = next(film.decode()).side_data.get("AMBIENT_VIEWING_ENVIRONMENT")
    assert ("ambient viewing environment cannot" in convert.err) == (name == "o.mkv")
    assert name == "o.mkv" or struct.unpack("6i", bytes(data))[::2] == values
