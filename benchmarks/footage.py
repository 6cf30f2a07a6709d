"""`screenmatch apply` on 1080p footage, against the same libraries only reading and writing it.

    python benchmarks/footage.py [dpx] [prores] [steadiness]

Each run is a process of its own, timed from after its imports, and the contenders take turns.
Both have two threads. The footage is a pan over a photograph, with grain.
It needs 1.2 GB in the temporary folder.
"""

import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
import OpenImageIO as oiio

from screenmatch import Compensator
from screenmatch.cli import main
from screenmatch.media.reading import Reading
from screenmatch.media.video.reader import Video
from screenmatch.method.arrays import Image

SHORT, LONG = 12, 120  # frames
TURNS = 5
THREADS = 2
# From Debian's python3-imageio.
CLIP = Path("/usr/lib/python3/dist-packages/imageio/resources/images/cockatoo.mp4")

Step = Callable[[Path, Path], None]


def pan() -> Iterator[Image]:
    """Yield `SHORT` frames of 16-bit RGB."""
    from frames import photograph

    wide, rng = photograph((1920 + 4 * SHORT, 1080))[..., :3], np.random.default_rng(0)
    for index in range(SHORT):
        frame = wide[:, 4 * index :][:, :1920] + rng.normal(0, 0.004, (1080, 1920, 1))
        yield np.rint(frame.clip(0, 1) * 65535).astype(np.uint16)


def write_dpx(path: Path, spec: oiio.ImageSpec, pixels: Image) -> None:
    file = oiio.ImageOutput.create("dpx")
    assert file
    if not (file.open(str(path), spec) and file.write_image(pixels) and file.close()):
        raise OSError(file.geterror())


def make_dpx(short: Path, long: Path) -> None:
    spec = oiio.ImageSpec(1920, 1080, 3, "uint16")
    spec.attribute("oiio:BitsPerSample", 10)
    spec.attribute("oiio:Endian", "big")
    short.mkdir()
    long.mkdir()
    for index, frame in enumerate(pan()):
        write_dpx(path := short / f"shot.{index:04}.dpx", spec, frame)
        for number in range(index, LONG, SHORT):
            os.link(path, long / f"shot.{number:04}.dpx")


def copy_dpx(source: Path, output: Path) -> None:
    def copy(path: Path) -> None:
        file = oiio.ImageInput.open(str(path))
        assert file
        spec, pixels = file.spec(), file.read_image("uint16")
        assert pixels is not None
        spec.attribute("oiio:Endian", "big")
        write_dpx(output / path.name, spec, pixels)
        file.close()

    output.mkdir()
    with ThreadPoolExecutor(THREADS) as pool:
        list(pool.map(copy, sorted(source.iterdir())))


def add_prores(container: av.container.OutputContainer) -> av.VideoStream:
    stream = container.add_stream("prores", 24, {"profile": "3"})
    assert isinstance(stream, av.VideoStream)
    stream.width, stream.height, stream.pix_fmt = 1920, 1080, "yuv422p10le"
    stream.thread_count, stream.thread_type = THREADS, "AUTO"
    return stream


def make_prores(short: Path, long: Path) -> None:
    with av.open(short, "w") as container:
        stream = add_prores(container)
        for pixels in pan():
            frame = av.VideoFrame.from_ndarray(pixels, "rgb48le")
            container.mux(stream.encode(frame.reformat(None, None, "yuv422p10le", None, "ITU709")))
        container.mux(stream.encode(None))
    with av.open(short) as source, av.open(long, "w") as container:
        copy = container.add_stream_from_template(source.streams.video[0])
        packets = [bytes(packet) for packet in source.demux() if packet.size]
        for number in range(LONG):
            packet = av.Packet(packets[number % SHORT])
            packet.stream, packet.time_base = copy, Fraction(1, 24)
            packet.pts, packet.dts, packet.duration, packet.is_keyframe = number, number, 1, True
            container.mux(packet)


def copy_prores(source: Path, output: Path) -> None:
    """Decode and encode, with no conversion to RGB."""
    with av.open(source) as reader, av.open(output, "w") as writer:
        pictures, stream = reader.streams.video[0], add_prores(writer)
        pictures.thread_count, pictures.thread_type = THREADS, "AUTO"
        for frame in reader.decode(pictures):
            writer.mux(stream.encode(frame))
        writer.mux(stream.encode(None))


KINDS: dict[str, tuple[str, Step, Step]] = {
    "dpx": ("", make_dpx, copy_dpx),
    "prores": (".mov", make_prores, copy_prores),
}


def child(kind: str, job: str, source: str, output: str) -> None:
    """Copy or apply, and print the seconds and the peak memory."""
    import screenmatch.delivery.apply
    import screenmatch.delivery.sinks.video  # noqa: F401

    start = time.perf_counter()
    if job == "copy":
        KINDS[kind][2](Path(source), Path(output))
    elif main(["apply", source, output, "--threads", str(THREADS)]):
        sys.exit(1)
    print(json.dumps([time.perf_counter() - start, peak_megabytes()]))


def peak_megabytes() -> float:
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    # On Linux, getrusage counts the parent's peak as well.
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def measure(kind: str, job: str, source: Path) -> list[float]:
    (folder := source.with_name("output")).mkdir()
    command = [sys.executable, __file__, "child", kind, job, source, folder / source.name]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    shutil.rmtree(folder)
    if done.returncode:
        sys.exit(done.stderr)
    return list(json.loads(done.stdout.splitlines()[-1]))


def compare(kind: str, folder: Path) -> None:
    from engine import row, verdict

    suffix, make, _ = KINDS[kind]
    short, long = folder / f"short{suffix}", folder / f"long{suffix}"
    make(short, long)
    runs = {
        f"copy {LONG} frames": ("copy", long),
        f"apply to {LONG} frames": ("apply", long),
        f"apply to {SHORT} frames": ("apply", short),
    }
    turns = np.array([[measure(kind, *run) for run in runs.values()] for _ in range(TURNS)])
    seconds, memory = turns.transpose(2, 1, 0)
    print(f"\n{kind}")
    for name, times, peaks in zip(runs, seconds, memory, strict=True):
        row(name, f"{statistics.median(times):.2f} s", f"{statistics.median(peaks):.0f} MB")
    verdict("apply / copy", seconds[1] / seconds[0], "<= 1.25" if kind == "prores" else "<= 1.5")
    verdict("ten times the frames: time", seconds[1] / seconds[2], "<= 10.5")
    verdict("ten times the frames: memory", memory[1] / memory[2], "<= 1.1")


def steadiness() -> None:
    """Print how far frames that are compensated alone move, in 10-bit codes."""
    import cv2
    import skimage.data

    from engine import row, verdict
    from frames import photograph, photograph_name

    print("\nthe largest step of a distant pixel, while white grows over half of")
    compensate, columns = Compensator(), np.arange(320)[:, None]
    scenes = {photograph_name(): photograph((320, 180))[..., :3]}
    for name in ("astronaut", "coffee", "chelsea", "rocket"):
        scenes[name] = cv2.resize(getattr(skimage.data, name)() / np.float32(255), (320, 180))
    for grey in (0.3, 0.1, 0.05, 0):
        scene = scenes[f"grey {grey} with one small patch"] = np.full((180, 320, 3), grey, "f4")
        scene[80:100, 290:310] = 0.6, 0.3, 0.2

    def largest_step(scene: Image, compensate: Compensator) -> float:
        frames = (np.where(columns < edge, np.float32(0.95), scene) for edge in range(161))
        pixels = [compensate(frame)[[90, 20], 300] for frame in frames]
        return float(1023 * np.abs(np.diff(pixels, axis=0)).max())

    for name, scene in scenes.items():
        verdict(name, largest_step(scene, compensate), "<= 0.25")
    fitted = max(largest_step(scene, Compensator(model="fitted")) for scene in scenes.values())
    row("the worst of them with --model fitted", f"{fitted:.2f}")
    if not CLIP.exists():
        return
    video = Video(CLIP, Reading())
    pictures = (video.picture(decoded).pixels for decoded in video.decode())
    before, after = 1023 * np.transpose([(p.mean(), compensate(p).mean()) for p in pictures])
    print(f"\n{CLIP.name}: a frame's level, less the mean of its two neighbours'")
    row("", "mean", "largest")
    for name, levels in (("source", before), ("result", after), ("correction", after - before)):
        flicker = np.abs(np.diff(levels, 2)) / 2
        row(name, f"{flicker.mean():.2f}", f"{flicker.max():.2f}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["child"]:
        child(*sys.argv[2:])
        sys.exit()
    parts = [*KINDS, "steadiness"]
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    for part in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as temporary:
            compare(part, Path(temporary)) if part in KINDS else steadiness()
