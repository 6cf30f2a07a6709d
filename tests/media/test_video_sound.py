"""Every channel of every track arrives whole and rightly named, or the job is refused."""

from fractions import Fraction

import av
import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, note, settings
from hypothesis import strategies as st

from clips import make_clip, needs_ffmpeg, probe
from flash_beep import SECONDS, beeps, film, flashes, pitch, pitches, play
from screenmatch.media.video.channels import aac_parts, channels_of

pytestmark = needs_ffmpeg

PCM = "-c:v libx264 -c:a pcm_s24le"
SMALL = flashes(size="32x18")
RATE = 24000  # Hz; quick to encode. At less, AAC's LFE would end below its tone.
STEMS = ("FL", "FR", "FC", "LFE", "SL", "SR", "DL", "DR")


def layouts(path):
    return [each.get("channel_layout") for each in probe(path, "audio")["streams"]]


@pytest.mark.parametrize(
    ("given", "name", "wanted"),
    [
        (STEMS, "out.mp4", ["5.1", "stereo"]),
        (("FL", "FR"), "out.mkv", ["1 channels (FL)", "1 channels (FR)"]),
        (("FL", "FR", "mono", "5.1(side)"), "out.mp4", ["stereo", "mono", "5.1"]),
        (("+".join(STEMS), "6.1"), "out.mp4", ["5.1", "stereo", "5.1", "mono"]),
        (("5.1(side)", "quad"), "out.mkv", ["5.1(side)", "quad"]),
    ],
)
def test_labelled_channels(convert, tmp_path, given, name, wanted):
    tracks, tones = [], []
    for layout in given:
        tracks.append(beeps(layout, len(tones), rate=RATE))
        tones += pitches(layout, len(tones))
    output = convert(film(tmp_path / "in.mov", PCM, *tracks, pictures=SMALL), name)
    seen = play(output)
    seen.check(tones, frame=0.005)
    assert layouts(output) == wanted
    if "6.1" not in given:
        assert [each[0] for each in seen.beeps()] == tones


@pytest.mark.parametrize(("count", "name"), [(9, "out.mp4"), (6, "out.mov")])
def test_unlabelled_channels_are_given_no_lfe(convert, tmp_path, count, name):
    layout = hex(2 ** (count + 4) - 16)  # any with no LFE; Matroska drops the labels
    source = film(tmp_path / "in.mkv", PCM, beeps(layout, rate=RATE), pictures=SMALL)
    output = convert(source, name, "--frames 1-40")
    seen = play(output)
    seen.check(tones := [pitch(each) for each in range(count)], frame=0.005)
    assert [each[0] for each in seen.beeps()] == tones
    assert set(layouts(output)) <= {"stereo", "mono", None}
    assert ("Channels 3-4" in convert.err) == (name == "out.mp4")


@given(st.lists(st.sampled_from(channels_of(av.AudioLayout("22.2")) + STEMS), min_size=1))
def test_any_channels_find_one_place_each_in_aac(names):
    parts = list(aac_parts(tuple(names)))
    assert sorted(place for part in parts for place in part.taken) == list(range(len(names)))
    for part in parts:
        for place, label in zip(part.taken, part.channels, strict=True):
            assert label != "LFE" or names[place] == "LFE"


def test_a_layout_and_rate_that_change(convert, tmp_path):
    parts = [
        film(tmp_path / f"{n}.ts", f"-c:v libx264 -c:a ac3 -output_ts_offset {1 + 1.6 * n}", track)
        for n, track in enumerate([beeps("stereo", rate=44100), beeps("5.1(side)")])
    ]
    (source := tmp_path / "in.ts").write_bytes(b"".join(each.read_bytes() for each in parts))
    found = play(convert(source, "out.mxf")).beeps()
    assert [each[0] for each in found] == pitches("5.1")
    for number, (_, _, onsets) in enumerate(found):
        assert onsets == pytest.approx([0.4, 1.2, 2.0, 2.8][2 * (number > 1) :], abs=0.01)
    assert "changes its channels or its rate" in convert.err


def test_sound_that_cannot_arrive_is_refused_unless_unwanted(convert, refuse, tmp_path):
    source = film(tmp_path / "in.mkv", PCM, beeps(), pictures=SMALL)
    source.write_bytes(source.read_bytes().replace(b"A_PCM/INT/LIT", b"A_NOT/A/CODEC"))
    line = refuse(source, "out.mp4")
    assert "audio stream 1 (unknown) cannot be decoded" in line
    assert "--no-audio" in line
    assert play(convert(source, "out.mp4", "--no-audio")).tracks == []
    assert "audio" not in convert.err


# By container: the picture codecs and the sound codecs to draw from.
SOURCES = {
    "mov": ("prores libx264 mjpeg", "pcm_s16be pcm_s24le aac alac"),
    "mp4": ("libx264 mpeg4", "aac ac3"),
    "mkv": ("ffv1 libx264 mpeg2video", "pcm_s16le pcm_f32le flac aac libopus"),
    "ts": ("libx264 mpeg2video", "ac3 aac"),
    "avi": ("mjpeg ffv1", "pcm_s16le"),
}
GAP = ",aselect=not(between(t\\,0.7\\,0.9))"


@settings(max_examples=10, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
@given(st.randoms(use_true_random=True))
def test_any_clip_arrives_whole_and_in_step_or_is_refused(cli, tmp_path_factory, random):
    def draw(*choices):
        return random.choice(choices)

    folder, container = tmp_path_factory.mktemp("clip"), draw(*SOURCES)
    video, audio = (draw(*each.split()) for each in SOURCES[container])
    rate = Fraction(draw("25", "24000/1001", "30000/1001", "50", "15"))
    timed, holds_gap = container != "avi", container in ("mkv", "ts") and audio != "flac"
    inputs, tones = [], []
    for _ in range(draw(1, 2)):
        layout, hertz = draw("mono", "stereo", "3.0", "5.1"), draw(48000, 44100)
        start, end = draw(0, 0.25) * timed, draw(SECONDS, 1.45, 2.3)
        inputs.append(beeps(layout, len(tones), end, start, hertz, draw("", GAP) * holds_gap))
        tones += pitches(layout, len(tones))
    offset = draw(0, 0.3, 3600) * timed
    options = f"-c:v {video} -c:a {audio} -fps_mode passthrough -output_ts_offset {offset}"
    options += " -ar 48000" * (audio == "libopus")
    options += " -pes_payload_size 0" * (container == "ts")  # a time for each packet
    output = folder / f"out.{draw('mp4', 'mov', 'mkv', 'mxf')}"
    pictures = flashes(rate, size="256x120" if output.suffix == ".mxf" else "32x16")
    source = film(folder / f"in.{container}", options, *inputs, pictures=pictures)
    first, count = draw(0, 0, 4), round(SECONDS * rate)
    cut = ["--frames", f"{first + 1}-{count - 1}"] if first else []
    note(f"{inputs} {options} {source} at {rate} to {output.name} {cut}")
    result = cli("apply", source, output, *cut)
    if output.suffix == ".mxf" and rate == 15:
        assert "unusual" in result.failure()
        assert list(folder.iterdir()) == [source]
        return
    assert result.status == 0, result.err
    seen = play(output)
    assert len(seen.times) == count - first - bool(first)
    assert np.diff(seen.times) == pytest.approx(float(1 / rate), abs=0.0011)
    assert seen.times[0] < 0.6
    # A flash waits for the next frame, and some sources do not hide their encoder's run-up.
    seen.flashes = [each - 0.5 / rate for each in seen.flashes]
    seen.check(tones, frame=0.5 / rate + 0.025)


@pytest.mark.parametrize(
    ("suffix", "languages", "lost"),
    [("mov", ["ger", "fra", "chi", None], "fil"), ("mp4", ["deu", "fre", "zho", "fil"], None)],
)
def test_languages_are_kept_or_named(cli, tmp_path, suffix, languages, lost):
    source, output = tmp_path / "in.mkv", tmp_path / f"out.{suffix}"
    given = enumerate(["deu", "fre", "zho", "fil"])
    tracks = " ".join(f"-map 1 -metadata:s:a:{n} language={code}" for n, code in given)
    make_clip(source, f"-map 0 {tracks} -c:a aac", "64x48", inputs="-f lavfi -i sine=d=0.25")
    said = cli("apply", source, output).err
    streams = probe(output, "audio")["streams"]
    assert [each["tags"].get("language") for each in streams] == languages
    assert (f"language '{lost}' cannot" in said) if lost else ("language" not in said)
