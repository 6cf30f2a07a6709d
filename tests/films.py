"""A film that is long in seconds but short in frames, for jobs that work in segments."""

import av

from clips import TAGS_709, ffmpeg

FILM_FRAMES = 72


def make_film(path, *, variable=False):
    """Write 36 seconds of long-GOP H.264, with a timecode, a title and a rising tone."""
    pictures = f"testsrc2=s=64x48:r=2,trim=end_frame={FILM_FRAMES}"
    if variable:
        pictures += ",settb=1/1000,setpts=PTS+floor(N/3)*130"
    ffmpeg(
        f"-f lavfi -i {pictures} -f lavfi -i aevalsrc=sin(t*t*40):s=8000:d=36",
        f"-c:v libx264 -g 14 -bf 2 -sc_threshold 0 -pix_fmt yuv420p {TAGS_709} -c:a aac",
        "-fps_mode passthrough -enc_time_base 1/1000" if variable else "-timecode 01:00:00:00",
        "-metadata title=Film",
        path,
    )
    return path


def packets_of(path):
    """Return the time, the length and the bytes of each packet, stream by stream."""
    with av.open(str(path)) as film:
        packets = [each for each in film.demux() if each.size]
        found = [(p.stream.index, p.pts * p.time_base, p.duration, bytes(p)) for p in packets]
    return sorted(found)
