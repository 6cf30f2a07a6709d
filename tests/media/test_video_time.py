"""Whatever a file's clock does, every frame arrives, with its sound beside it."""

import struct

import numpy as np
import pytest

from clips import ffmpeg, make_clip, needs_ffmpeg, stream_of
from flash_beep import beeps, film, flashes, play
from screenmatch.media.video import companions, muxer

pytestmark = needs_ffmpeg

STEADY = np.arange(40) / 25
H264 = "-c:v libx264 -g 10"


def test_short_sound_is_padded_and_long_sound_noted_in_mxf(convert, tmp_path):
    tracks = beeps(seconds=0.8), beeps(first=1, seconds=2.4)
    seen = play(convert(film(tmp_path / "in.mp4", H264, *tracks), "out.mxf"))
    assert seen.times == pytest.approx(STEADY)
    assert [each.shape for each in seen.tracks] == [(1, 76800)] * 2
    assert [each[2].round(2).tolist() for each in seen.beeps()] == [[0.4], [0.4, 1.2]]
    assert "0.8 s of audio stream 2 is left out" in convert.err


@pytest.mark.parametrize(("codec", "name"), [("pcm_s16le", "out.mov"), ("aac", "out.mp4")])
def test_a_gap_in_the_sound_becomes_silence(convert, tmp_path, codec, name):
    track = beeps(filters=",aselect=not(between(t\\,0.7\\,1.0))")
    seen = play(convert(film(tmp_path / "in.mkv", f"{H264} -c:a {codec}", track), name))
    seen.check([500], frame=0.025)
    assert "has gaps" in convert.err


def test_sound_that_an_edit_list_hides_stays_hidden(convert, tmp_path):
    whole = film(tmp_path / "whole.mp4", "-c:v libx264", beeps())
    ffmpeg("-ss 0.8 -i", whole, "-c copy", source := tmp_path / "in.mp4")
    seen = play(convert(source, "out.mkv"))
    assert seen.times == pytest.approx(STEADY[:20])
    assert seen.origin == 0
    seen.check([500], frame=0.002)


def test_an_edit_list_that_cuts_out_the_middle(convert, tmp_path):
    source = film(tmp_path / "in.mov", f"{H264} -bf 0 -video_track_timescale 48000", beeps())
    data = bytearray(source.read_bytes())
    movie = track = data.rindex(b"moov")
    for _ in range(2):
        track = data.index(b"trak", track + 4)
        edits = data.index(b"edts", track)
        entries = data.index(b"elst", edits)
        (start,) = struct.unpack_from(">i", data, entries + 16)
        spans = (720, start, 1 << 16), (600, start + 48000, 1 << 16)  # ms, samples and speed
        data[entries + 8 : entries + 24] = struct.pack(">7I", 2, *spans[0], *spans[1])
        for box in (movie, track, edits, entries):
            data[box - 4 : box] = (int.from_bytes(data[box - 4 : box]) + 12).to_bytes(4)
    source.write_bytes(data)
    seen = play(convert(source, "out.mp4"))
    assert seen.times == pytest.approx(STEADY[:33])
    assert seen.flashes == pytest.approx([0.4, 0.92])
    seen.check([500], frame=0.01)
    assert "trimmed by an edit list" in convert.err


def test_an_encoders_run_up_does_not_move_the_pictures_in_matroska(convert, tmp_path):
    seen = play(convert(film(tmp_path / "in.mp4", H264, beeps()), "out.mkv"))
    assert seen.times == pytest.approx(STEADY)
    seen.check([500], frame=0.002)
    assert "encoded" not in convert.err


@pytest.mark.parametrize(
    ("name", "options", "output"),
    [
        ("in.avi", "-c:v libx264 -c:a pcm_s16le", "out.mxf"),
        ("in.avi", "-c:v mpeg4 -bf 2 -c:a pcm_s16le", "out.mp4"),
        ("in.ts", f"{H264} -c:a aac", "out.mkv"),
        ("in.mkv", f"{H264} -c:a flac -output_ts_offset 36000", "out.mov"),
        ("in.m3u8", f"{H264} -c:a ac3 -hls_time 0.4 -output_ts_offset 900", "out.mp4"),
        ("in.ts", f"{H264} -c:a mp2 -output_ts_offset 95441.5", "out.mov"),  # the clock wraps
    ],
)
def test_any_clock_starts_at_zero_and_runs_steadily(convert, tmp_path, name, options, output):
    seen = play(convert(film(tmp_path / name, options, beeps()), output))
    assert np.subtract(seen.times, seen.times[0]) == pytest.approx(STEADY, abs=0.001)
    assert seen.times[0] < (0.022 if "aac" in options else 0.001)
    seen.check([500], frame=0.041)


def test_a_stream_without_timestamps_is_steady(convert, tmp_path):
    seen = play(convert(film(tmp_path / "in.h264", H264, pictures=flashes(30)), "out.mov"))
    assert seen.times == pytest.approx(np.arange(48) / 30)
    assert seen.flashes == pytest.approx([0.4, 1.2])


@pytest.mark.parametrize(
    ("offsets", "name", "output"),
    [
        ((0, 0, 5, 600), "in.ts", "out.mxf"),
        ((500, 3), "in.m3u8", "out.mkv"),
    ],
)
def test_a_clock_that_jumps_is_mended(convert, tmp_path, offsets, name, output):
    parts = [
        film(tmp_path / f"{n}.ts", f"{H264} -c:a ac3 -output_ts_offset {offset}", beeps())
        for n, offset in enumerate(offsets)
    ]
    entries = "#EXT-X-DISCONTINUITY\n".join(f"#EXTINF:1.6,\n{each.name}\n" for each in parts)
    playlist = f"#EXTM3U\n#EXT-X-TARGETDURATION:2\n{entries}#EXT-X-ENDLIST\n".encode()
    source = tmp_path / name
    source.write_bytes(playlist if "m3u8" in name else b"".join(p.read_bytes() for p in parts))
    seen = play(convert(source, output))
    assert seen.times == pytest.approx(np.arange(40 * len(parts)) / 25, abs=0.001)
    assert len(seen.flashes) == 2 * len(parts)
    seen.check([500], frame=0.01)
    assert "clock jumps" in convert.err


@pytest.mark.parametrize("seconds", [1.52, 1.56, 1.6])
def test_a_program_stream_that_jumps_is_mended(convert, tmp_path, seconds):
    """Small pictures share a packet, so some have no time of their own."""
    options = f"-c:v mpeg2video -bf 2 -c:a ac3 -t {seconds} -output_ts_offset"
    parts = [film(tmp_path / f"{n}.vob", f"{options} {n}", beeps()) for n in (0, 300)]
    (source := tmp_path / "in.vob").write_bytes(b"".join(each.read_bytes() for each in parts))
    seen = play(convert(source, "out.mp4"))
    assert seen.times == pytest.approx(np.arange(round(50 * seconds)) / 25, abs=0.001)
    seen.check([500], frame=0.04)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("-c:a ac3 -mpegts_start_pid 0x200", "go on in another stream"),
        ("-c:a ac3 -map 1", "a sound track begins partway"),
        ("-c:a mp2", "changes its codec"),
    ],
)
def test_a_splice_that_would_lose_a_stream_is_refused(refuse, tmp_path, change, said):
    def part(options, seconds):
        pictures, sound = flashes(5, seconds, "32x16"), f"-f lavfi -i sine=d={seconds}"
        return film(
            tmp_path / "part.ts", f"{H264} {options}", sound, pictures=pictures
        ).read_bytes()

    usual = part("-c:a ac3 -b:a 640k", 8)  # longer than FFmpeg looks at, from either end
    (source := tmp_path / "in.ts").write_bytes(usual + part(f"{change} -b:a 384k", 2) + usual)
    assert said in refuse(source, "out.mp4")


def test_matroskas_rounded_rate_suits_mxf(convert, tmp_path):
    source = make_clip(tmp_path / "in.mkv", "-c:v ffv1", "256x120", "60000/1001", 3)
    assert stream_of(convert(source, "out.mxf"))["r_frame_rate"] == "60000/1001"


def test_empty_packets_hold_a_frame(convert, tmp_path):
    seen = play(convert(film(tmp_path / "in.ogv", "-c:v libtheora", beeps()), "out.mkv"))
    seen.check([500], frame=0.01, count=2)


def test_a_held_picture_is_no_jump(convert, tmp_path):
    pictures = flashes(seconds=4) + ",select=not(between(t\\,1.5\\,3.5))"
    source = film(tmp_path / "in.ts", f"{H264} -fps_mode vfr", beeps(seconds=4), pictures=pictures)
    seen = play(convert(source, "out.mkv"))
    assert seen.times[-1] - seen.times[0] == pytest.approx(3.96)
    assert "jumps" not in convert.err


def test_packets_that_yield_no_frame(convert, tmp_path):
    options = f"-c:v libvpx -auto-alt-ref 1 -lag-in-frames 16 -b:v 30k -passlogfile {tmp_path}/log"
    for turn in (1, 2):
        source = make_clip(tmp_path / "in.webm", f"{options} -pass {turn}", "64x48", "25", 50)
    packets = ffmpeg("-i", source, "-c copy -f framecrc -").count(b"\n0,")
    assert packets > 50
    assert play(convert(source, "out.mp4")).times == pytest.approx(np.arange(50) / 25)


def test_a_muxer_that_drops_frames_is_caught(refuse, tmp_path, monkeypatch):
    """Without the padding, FFmpeg ends an MXF file with its sound."""
    sound = companions.Sound
    monkeypatch.setattr(companions, "Sound", lambda *given, fills: sound(*given, fills=False))
    source = film(tmp_path / "in.mp4", H264, beeps(seconds=0.8))
    assert "frames and not 40, so it was not kept" in refuse(source, "out.mxf")


@pytest.mark.parametrize(
    ("lost", "said"),
    [
        (lambda packet: packet.stream.index == 2, "1 channels of sound and not 1 + 1"),
        (lambda packet: packet.stream.index and 9600 < packet.pts < 19200, "track 1 ending at 1.4"),
    ],
)
def test_a_muxer_that_drops_sound_is_caught(refuse, tmp_path, monkeypatch, lost, said):
    def send(self, packet):
        self.contents.add(packet)
        if not lost(packet):
            self._output.mux(packet)

    monkeypatch.setattr(muxer.Muxer, "_send", send)
    source = film(tmp_path / "in.mov", f"{H264} -c:a pcm_s16le", beeps(), beeps())
    assert said in refuse(source, "out.mov")
