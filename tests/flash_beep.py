"""Clips that flash and beep together, and what another build of FFmpeg sees and hears in them."""

import io
from dataclasses import dataclass
from fractions import Fraction

import av
import numpy as np

from clips import ffmpeg

FLASHES = (0.4, 1.2)  # seconds
BEEP = 0.2
SECONDS = 1.6
_LEVEL = 0.25
_OFFSET = 10  # seconds, since NUT has no times before 0


def pitch(channel, name=""):
    """Return a channel's own tone, in Hz. Lossy codecs keep only the bass of an LFE."""
    return 60 if name == "LFE" else 500 + 200 * channel


def pitches(layout, first=0):
    names = [each.name for each in av.AudioLayout(layout).channels]
    return [pitch(number, name) for number, name in enumerate(names, first)]


def flashes(rate=25, seconds=SECONDS, size="256x120"):
    """Return FFmpeg's input of black pictures, which turn white for each beep."""
    lit = "+".join(f"between(t\\,{each - 1e-4}\\,{each + BEEP})" for each in FLASHES)
    box = f"drawbox=c=white:t=fill:enable={lit}"
    black = f"color=s={size}:r={rate},trim=end_frame={round(seconds * rate)}"
    return f"-f lavfi -i {black},{box},format=yuv420p"


def beeps(layout="mono", first=0, seconds=SECONDS, start=0, rate=48000, filters=""):
    """Return FFmpeg's input of a track from `start` on, with a tone in each channel."""
    gate = "+".join(f"between(t+{start}\\,{each}\\,{each + BEEP})" for each in FLASHES)
    tones = "|".join(f"{_LEVEL}*sin(2*PI*{each}*t)*({gate})" for each in pitches(layout, first))
    source = f"aevalsrc={tones}:c={layout}:s={rate}:n={rate // 100}:d={seconds - start}"
    return f"-guess_layout_max 0 -itsoffset {start} -f lavfi -i {source}{filters}"


def film(path, options, *tracks, pictures=None):
    maps = " ".join(f"-map {number}" for number in range(len(tracks) + 1))
    fast = "-preset veryfast" if "libx26" in options else ""
    ffmpeg(pictures or flashes(), *tracks, maps, options, fast, path)
    return path


@dataclass
class Playback:
    """Times are in seconds."""

    times: list  # of the frames
    flashes: list
    tracks: list  # the samples of each, channels × time, from `origin`
    rates: list
    origin: float

    def beeps(self):
        """Return for each channel its pitch, its level against the source's, and its onsets."""
        found = []
        for track, rate in zip(self.tracks, self.rates, strict=True):
            for samples in track:
                loud = np.flatnonzero(np.abs(samples) > _LEVEL / 2)
                onsets = loud[np.diff(loud, prepend=-rate) > rate / 10]
                tone = samples[onsets[0] + rate // 20 :][: rate // 10] if len(loud) else np.zeros(2)
                spectrum = np.abs(np.fft.rfft(tone)) * 2 / len(tone) / _LEVEL
                found.append((10 * spectrum.argmax(), spectrum.max(), onsets / rate + self.origin))
        return found

    def check(self, wanted, frame=0.04, count=None):
        """Check that just these pitches are heard, whole, and within a frame of each flash."""
        found = self.beeps()
        assert sorted(each[0] for each in found) == sorted(wanted)
        for _, level, onsets in found:
            assert 0.8 < level < 1.2
            assert len(onsets) == (count or len(self.flashes))
            assert np.abs(onsets - self.flashes[: len(onsets)]).max() < frame


def play(path):
    """Decode everything, with each sample where its timestamp puts it."""
    raw = ffmpeg(
        "-copyts -guess_layout_max 0 -i",
        path,
        "-map 0:V:0 -map 0:a? -s 8x8 -pix_fmt gray -c:v rawvideo -c:a pcm_f32le -map_chapters -1",
        f"-fps_mode passthrough -enc_time_base:v 1/90000 -output_ts_offset {_OFFSET} -f nut -",
    )
    times, lit, pieces = [], [], {}
    with av.open(io.BytesIO(raw)) as container:
        for packet in container.demux():
            if packet.size:
                time, stream = Fraction(packet.pts * packet.time_base) - _OFFSET, packet.stream
                if stream.type == "video":
                    times.append(float(time))
                    lit.append(bytes(packet)[0] > 128)
                else:
                    samples = np.frombuffer(bytes(packet), "<f4").reshape(-1, stream.channels)
                    pieces.setdefault((stream.index, stream.rate), []).append((time, samples))
    origin = min([times[0], *(float(each[0][0]) for each in pieces.values())])
    tracks = []
    for (_, rate), parts in sorted(pieces.items()):
        starts = [round((time - origin) * rate) for time, _ in parts]
        for number, (_, samples) in enumerate(parts[:-1]):  # Matroska rounds to milliseconds
            if abs(starts[number] + len(samples) - starts[number + 1]) < rate / 500:
                starts[number + 1] = starts[number] + len(samples)
        track = np.zeros((max(starts) + 9000, parts[0][1].shape[1]))
        for start, (_, samples) in zip(starts, parts, strict=True):
            track[start : start + len(samples)] = samples
        tracks.append(track[: starts[-1] + len(parts[-1][1])].T)
    seen = [time for time, now, last in zip(times, lit, [0, *lit], strict=False) if now > last]
    return Playback(times, seen, tracks, [rate for _, rate in sorted(pieces)], origin)
