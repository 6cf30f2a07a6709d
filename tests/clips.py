"""Picture files and videos for tests, made and read without screenmatch's own media code."""

import json
import shutil
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import pytest

from pictures import photograph

REAL_CLIP = Path("/usr/lib/python3/dist-packages/imageio/resources/images/cockatoo.mp4")
TAGS_709 = "-color_primaries bt709 -color_trc bt709 -colorspace bt709 -color_range tv"
FULL_DISK = """
import os, resource, sys
from screenmatch.cli import main
source, *names = sys.argv[1:]
for name in names:
    resource.setrlimit(resource.RLIMIT_FSIZE, (-1, -1))
    main(["apply", source, name])
    size = os.path.getsize(name)
    os.remove(name)
    for room in (size // 2, size - 3):
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, -1))
        print("status", main(["apply", source, name]))
"""

needs_ffmpeg = pytest.mark.skipif(
    not (shutil.which("ffmpeg") and shutil.which("ffprobe")), reason="needs ffmpeg and ffprobe"
)


def small_photo(shift=0):
    """Return 60 × 90 pixels of 8-bit photograph, panned by `shift`."""
    return np.ascontiguousarray(np.roll(photograph("chelsea", np.uint8)[::5, :450:5], shift, 1))


def make_spec(pixels, tags=None, **fields):
    height, width, channels = pixels.shape
    names = {"float16": "half", "float32": "float"}
    spec = oiio.ImageSpec(width, height, channels, names.get(*[pixels.dtype.name] * 2))
    for name, value in fields.items():
        setattr(spec, name, value)
    for name, value in (tags or {}).items():
        spec.attribute(name, *(value if isinstance(value, tuple) else (value,)))
    return spec


def save(path, pixels, tags=None, **fields):
    """Write with OpenImageIO. `tags` are attributes; `fields` are those of an ImageSpec."""
    file = oiio.ImageOutput.create(str(path))
    assert file.open(str(path), make_spec(pixels, tags, **fields)), file.geterror()
    assert file.write_image(np.ascontiguousarray(pixels))
    assert file.close()
    return path


def load(path, part=0, sample="unknown"):
    """Return a file's samples as they are stored, and its ImageSpec."""
    config = oiio.ImageSpec()
    config.attribute("oiio:UnassociatedAlpha", 1)
    file = oiio.ImageInput.open(str(path), config)
    spec = file.spec(part, 0)
    pixels = file.read_image(part, 0, 0, spec.nchannels, sample)
    assert pixels is not None, file.geterror()
    file.close()
    return pixels, spec


def save_sequence(folder, frames, suffix="dpx", first=1001):
    folder.mkdir(exist_ok=True)
    for number, pixels in enumerate(frames, first):
        save(folder / f"shot.{number:04}.{suffix}", pixels)
    return folder / f"shot.####.{suffix}"


def contents(folder):
    """Return the bytes of each file that is not hidden, by name."""
    return {path.name: path.read_bytes() for path in sorted(folder.glob("[!.]*"))}


def apply_on_a_full_disk(source, *outputs):
    """Try each output with room for half of it, and for nearly all, in a process of its own."""
    command = [sys.executable, "-c", FULL_DISK, source, *outputs]
    return subprocess.run(command, capture_output=True, text=True, check=True)


def wait_for(condition):
    """Return once another process has brought `condition` about."""
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def ffmpeg(*arguments, feed=None):
    """Run FFmpeg and return its output. Text is split into words; a path is one word."""
    words = [w for a in arguments for w in (a.split() if isinstance(a, str) else [str(a)])]
    done = subprocess.run(["ffmpeg", "-v", "error", "-y", *words], input=feed, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    return done.stdout


def probe(path, streams=""):
    """Return all that ffprobe reports of a file, or of its streams of one type, such as "audio"."""
    found = _probe(path.absolute(), path.stat().st_mtime_ns)
    chosen = [each for each in found["streams"] if streams in ("", each["codec_type"])]
    indices = [each["index"] for each in chosen]
    items = [each for each in found["packets_and_frames"] if each.get("stream_index") in indices]
    lists = {f"{kind}s": [e for e in items if e["type"] == kind] for kind in ("packet", "frame")}
    return found | lists | {"streams": chosen}


@cache
def _probe(path, _version):
    sections = [f"-show_{each}" for each in ("format", "streams", "chapters", "packets", "frames")]
    command = ["ffprobe", "-v", "error", "-of", "json", "-show_data_hash", "md5", *sections, path]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def stream_of(path):
    return probe(path, "video")["streams"][0]


def samples(path, pixel_format="yuv422p10le"):
    """Return all the samples of a video, in one row."""
    raw = ffmpeg(
        "-i",
        path,
        "-fps_mode passthrough -enc_time_base -1",
        f"-f rawvideo -pix_fmt {pixel_format} -",
    )
    return np.frombuffer(raw, "<u2" if pixel_format.endswith("le") else "u1").astype(int)


def frames_of(path, field="pts_time"):
    """Return one field of each picture, as a number."""
    return [float(each[field]) for each in probe(path, "video")["frames"]]


def sound_packets(path):
    """Return the time and the checksum of each."""
    return [(each["pts_time"], each["data_hash"]) for each in probe(path, "audio")["packets"]]


def make_clip(path, options="", size="256x144", rate="24", frames=6, inputs=""):
    """Write FFmpeg's moving test picture, as tagged ProRes unless `options` name a codec."""
    options = options if "-c:v" in options else f"-c:v prores {TAGS_709} {options}"
    pictures = f"-f lavfi -i testsrc2=s={size}:r={rate},trim=end_frame={frames}"
    ffmpeg(pictures, inputs, options, path)
    return path
