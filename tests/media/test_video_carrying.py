"""What a video has beside its pixels comes out again, or the user is told."""

import re

import numpy as np
import pytest
import scipy.signal

from clips import (
    TAGS_709,
    ffmpeg,
    frames_of,
    load,
    make_clip,
    needs_ffmpeg,
    probe,
    samples,
    sound_packets,
    stream_of,
)

pytestmark = needs_ffmpeg

CONTAINERS = ["mov", "mxf", "mkv", "mp4"]
SOUND = "-f lavfi -i anoisesrc=r=48000:d=0.5:seed=1"
SUBTITLES = (
    "1\n00:00:00,100 --> 00:00:00,200\nOlá\n\n2\n00:00:00,300 --> 00:00:00,450\n<i>two</i>\n"
)


def timecode(path):
    found = probe(path)
    tags = [each.get("tags", {}) for each in (found["format"], *found["streams"])]
    return {text for each in tags for key, text in each.items() if key.lower() == "timecode"}


def sound(path, stream=0):
    return np.frombuffer(ffmpeg("-i", path, f"-map 0:a:{stream} -f s16le -"), "<i2")


def lag(after, before):
    """Return by how many samples a lossy copy of noise is late."""
    return scipy.signal.correlate(after / 1, before / 1).argmax() - len(before) + 1


@pytest.fixture(scope="module")
def master(tmp_path_factory):
    """Drop-frame ProRes with two sound tracks."""
    options = (
        "-map 0 -map 1 -map 1 -c:a:0 pcm_s24le -c:a:1 pcm_s16le -ac:a:1 6 -timecode 00:00:59;25 "
        "-metadata:s:a:1 language=fra -metadata title=Film -vf setsar=4/3"
    )
    path = tmp_path_factory.mktemp("master") / "master.mov"
    return make_clip(path, options, rate="30000/1001", frames=15, inputs=SOUND)


@pytest.mark.parametrize("container", CONTAINERS)
def test_count_rate_timecode_aspect_and_sound(convert, master, container):
    output = convert(master, f"out.{container}")
    for field in ("nb_read_frames", "r_frame_rate", "sample_aspect_ratio"):
        assert stream_of(output)[field] == stream_of(master)[field]
    assert frames_of(output) == pytest.approx(frames_of(master), abs=0.00051)
    assert timecode(output) == {"00:00:59;25"}
    assert [each["channels"] for each in probe(output, "audio")["streams"]] == [1, 6]
    if container == "mp4":
        assert "encoded as aac" in convert.err
        assert lag(sound(output), sound(master)) == 0
        return
    for stream in (0, 1):
        before = sound(master, stream)
        assert np.array_equal(sound(output, stream)[: len(before)], before)
    if container != "mxf":
        assert "Note" not in convert.err
        assert probe(output, "audio")["streams"][1]["tags"]["language"] == "fra"
        assert probe(output)["format"]["tags"]["title"] == "Film"


@pytest.mark.parametrize(
    ("container", "options"),
    [
        ("mov", "-c:a pcm_s24le"),
        ("mp4", "-c:v libx264 -c:a aac"),
        ("mkv", "-c:v ffv1 -c:a flac"),
        ("mkv", "-c:v libx264 -c:a libopus"),
        ("mxf", "-c:v dnxhd -profile:v dnxhr_sq -pix_fmt yuv422p"),
    ],
)
def test_sound_packets_are_the_sources(convert, tmp_path, container, options):
    source = make_clip(tmp_path / f"in.{container}", options, frames=12, inputs=SOUND)
    output = convert(source, f"out.{container}")
    assert sound_packets(output) == sound_packets(source) != []
    assert np.array_equal(sound(output), sound(source))
    assert frames_of(output) == frames_of(source)


@pytest.mark.parametrize("container", CONTAINERS)
def test_a_cut_has_its_own_frames_timecode_and_sound(convert, master, container):
    output = convert(master, f"out.{container}", "--frames 7-12")
    assert frames_of(output) == pytest.approx(frames_of(master)[:6], abs=0.00051)
    assert timecode(output) == {"00:01:00;03"}
    start, length = round(6 * 1601.6), round(6 * 1601.6)  # samples
    before, after = sound(master)[start : start + length], sound(output)
    if container == "mp4":
        assert lag(after, before) == 0
    else:
        assert np.array_equal(after[: length - 1], before[:-1])
        assert abs(len(after) - length) <= 1


def test_many_channels(convert, tmp_path):
    tones = "|".join(f"sin({900 + 99 * each}*t)/2" for each in range(10))
    inputs = f"-f lavfi -i aevalsrc={tones}:d=0.25:s=48000"
    source = make_clip(tmp_path / "in.mov", "-c:a pcm_s16le", inputs=inputs)
    assert np.array_equal(sound(convert(source, "out.mxf")), sound(source))


def test_damaged_sound_is_reported(convert, tmp_path):
    source = make_clip(tmp_path / "in.mov", "-c:a aac", frames=12, inputs=SOUND)
    data, packet = bytearray(source.read_bytes()), probe(source, "audio")["packets"][9]
    start, size = int(packet["pos"]), int(packet["size"])
    data[start : start + size] = b"\x30" * size
    source.write_bytes(data)
    after = sound(convert(source, "out.mxf"))
    assert "audio stream 1 is damaged" in convert.err
    noise = np.frombuffer(ffmpeg(SOUND, "-f s16le -"), "<i2")
    assert lag(after[12000:], noise[12000:]) == 0


def test_a_cut_of_long_gop_video_has_the_right_pictures(convert, tmp_path):
    source = make_clip(tmp_path / "in.mp4", "-c:v libx264 -g 5 -bf 2", frames=14)
    cut = samples(convert(source, "out.mkv", "--frames 8-12 --strength 0"), "yuv420p")
    assert np.array_equal(cut, samples(source, "yuv420p").reshape(14, -1)[7:12].ravel())


def test_a_cut_of_prores_counts_from_the_first_frame_shown(convert, tmp_path):
    whole = make_clip(tmp_path / "whole.mov", frames=12)
    ffmpeg("-itsoffset -0.125 -i", whole, "-c copy -copyts", source := tmp_path / "in.mov")
    cut = samples(convert(source, "out.mkv", "--frames 4-6 --strength 0"))
    assert np.array_equal(cut, samples(whole).reshape(12, -1)[6:9].ravel())


def test_frames_that_an_edit_list_hides_stay_hidden(convert, tmp_path):
    whole = make_clip(tmp_path / "whole.mp4", "-c:v libx264", frames=12, inputs=SOUND)
    ffmpeg("-ss 0.25 -i", whole, "-c copy", source := tmp_path / "in.mp4")
    output = convert(source, "out.mp4")
    assert frames_of(output) == frames_of(source)
    assert np.array_equal(sound(output), sound(source))


@pytest.mark.parametrize("container", ["mov", "mkv", "mp4"])
def test_a_variable_rate(convert, cli, tmp_path, container):
    options = "-c:v libx264 -vf settb=1/1000,setpts=40*N+7*N*N -fps_mode vfr -enc_time_base 1/1000"
    source = make_clip(tmp_path / "in.mp4", options, frames=8)
    assert len(set(np.diff(frames_of(source)).round(3))) == 7
    assert frames_of(convert(source, f"out.{container}")) == frames_of(source)
    assert "variable frame rate" in cli("apply", source, tmp_path / "out.mxf").failure()
    convert(source, "frames/f.#.jpg")
    assert "cannot keep its timing" in convert.err


def test_timecode_and_rate_pass_through_a_sequence(convert, master):
    for suffix in ("dpx", "exr"):
        frames = convert(master, f"{suffix}/shot.####.{suffix}")
        assert "no sound" in convert.err
        output = convert(frames, f"{suffix}.mov", "--frames 7-9 --strength 0")
        assert timecode(output) == {"00:01:00;03"}
        assert stream_of(output)["r_frame_rate"] == "30000/1001"
        assert stream_of(output)["sample_aspect_ratio"] == "4:3"
    convert(master, "f.#.jpg", "--frames 1")
    assert "timecode cannot be carried" in convert.err


@pytest.mark.parametrize(
    ("container", "angle"), [("mov", 90), ("mxf", 90), ("mkv", 270), ("mp4", 180)]
)
def test_rotation(convert, tmp_path, container, angle):
    flat = make_clip(tmp_path / "flat.mov", size="320x256", frames=1)
    ffmpeg("-i", flat, f"-c copy -metadata:s:v rotate={angle}", source := tmp_path / "in.mov")
    output = convert(source, f"out.{container}", "--strength 0 --matrix bt709")
    assert ("turned upright" in convert.err) == (container == "mxf")
    if container == "mkv":  # whose rotation FFmpeg 5 does not read
        output = convert(output, "back.mov", "--strength 0")
    seen = samples(source, "gray")
    assert not np.array_equal(seen, samples(flat, "gray"))
    assert np.abs(samples(output, "gray") - seen).mean() < 1.5
    ffmpeg("-i", source, "-pix_fmt rgb24", tmp_path / "seen.png")
    still = load(convert(source, "out.png", "--strength 0"))[0] / 257
    assert np.abs(still - load(tmp_path / "seen.png")[0]).mean() < 3


@pytest.mark.parametrize(
    ("given", "codec", "wanted"),
    [
        ("mkv", "srt", "mkv"),
        ("mkv", "ass", "mkv"),
        ("mov", "mov_text", "mov"),
        ("mov", "mov_text", "mp4"),
        ("mov", "mov_text", "mkv"),
        ("mkv", "srt", "mp4"),
        ("mkv", "srt", "mov"),
    ],
)
def test_subtitles(convert, tmp_path, given, codec, wanted):
    (text := tmp_path / "in.srt").write_text(SUBTITLES, "utf-8")
    options = f"-c:s {codec} -metadata:s:s language=por"
    source = make_clip(tmp_path / f"in.{given}", options, frames=12, inputs=f"-i {text}")
    output = convert(source, f"out.{wanted}")
    read = ffmpeg("-i", output, "-f srt -").decode()
    assert "00:00:00,100 --> 00:00:00,200" in read
    assert "00:00:00,300 --> 00:00:00,450" in read
    assert "Olá" in read
    assert "<i>two</i>" in read
    assert probe(output, "subtitle")["streams"][0]["tags"]["language"] == "por"
    convert(source, "out.mxf")
    assert "subtitle stream 1" in convert.err


@pytest.mark.parametrize("container", ["mkv", "mp4"])
def test_chapters(convert, tmp_path, container):
    text = ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=250\ntitle=Reel 1\n"
    (tmp_path / "chapters.txt").write_text(text)
    source = make_clip(tmp_path / "in.mov", inputs=f"-i {tmp_path / 'chapters.txt'}")
    (chapter,) = probe(convert(source, f"out.{container}"))["chapters"]
    assert (float(chapter["end_time"]), chapter["tags"]["title"]) == (0.25, "Reel 1")


def test_alpha(convert, tmp_path):
    ramp = "format=yuva444p10le,geq=lum=lum(X\\,Y):cb=cb(X\\,Y):cr=cr(X\\,Y):a=4*X"
    source = make_clip(tmp_path / "in.mov", f"-c:v prores_ks -vf {ramp} {TAGS_709}", frames=1)
    alpha = np.split(samples(source, "yuva444p12le"), 4)[3] / 4095
    for name, bits in (("out.mov", 12), ("out.mkv", 16)):
        after = np.split(samples(convert(source, name), f"yuva444p{bits}le"), 4)[3]
        assert np.abs(after / (2**bits - 1) - alpha).max() <= 1 / 1023
    convert(source, "out.mp4")
    assert "no alpha" in convert.err


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("in.mov", "-flags +ildct -vf setfield=tff"),
        ("in.mp4", "-c:v libx264 -flags +ildct -vf setfield=bff"),
        ("in.mkv", "-c:v ffv1 -vf setfield=tff -field_order tt"),
        ("in.mov", "-c:v v210 -vf setfield=tff -field_order tt"),
    ],
)
def test_interlaced_video_is_refused_by_name(convert, cli, tmp_path, name, options):
    source = make_clip(tmp_path / name, options)
    assert "is interlaced" in cli("apply", source, tmp_path / "out.mov").failure()
    assert not any(frames_of(convert(source, "out.mkv", "--progressive"), "interlaced_frame"))


def test_closed_captions(convert, tmp_path):
    options = "-c:v libx264 -flags +ildct -bf 0 -x264-params aud=1:interlaced=1"
    stream = make_clip(tmp_path / "bare.h264", options).read_bytes()
    # ATSC A/53's message, with the letters "Hi", before each picture but the first.
    message = b"\0\0\1\x06\x04\x0e\xb5\x00\x31GA94\x03\x41\xff\xfc\xc8\xe9\xff\x80"
    source = tmp_path / "in.h264"
    source.write_bytes(re.sub(b"(?=\0\0\1\x41)", lambda _: message, stream))
    output = convert(source, "out.mp4", "--progressive")
    assert output.read_bytes().count(b"\xfc\xc8\xe9") == 5
    assert not any(frames_of(output, "interlaced_frame"))
    for name in ("out.mov", "f.#.jpg"):
        convert(source, name, "--progressive")
        assert "closed captions cannot be carried" in convert.err


@pytest.mark.parametrize("container", ["mxf", "mov"])
def test_sound_that_starts_late_stays_in_step(convert, tmp_path, container):
    source = make_clip(
        tmp_path / "in.mkv", "-c:a flac", frames=18, inputs=f"-itsoffset 0.2 {SOUND}"
    )
    after = sound(convert(source, f"out.{container}", "--frames 1-18"))
    assert np.array_equal(after[:33600], np.pad(sound(source), (9600, 0)))
