"""What a render through the plugin costs, against the engine alone, and in a working space.

    python benchmarks/plugin.py

The plugin runs in the tests' host, which times the render action. The two take turns, on two
threads each. A time is the median of its turns, and a ratio the median of the turns' ratios.
"""

import itertools
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np

from engine import ms, race, row, verdict
from frames import SIZES, photograph, photograph_name
from screenmatch import Settings, _engine
from screenmatch.method.arrays import Floats, Image
from screenmatch.method.matte import aspect_area
from screenmatch.spec.working_spaces import WORKING_SPACES, WorkingSpace

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from ofx_plugin.ofx_host import OK, Host, compile_host, numbers, status_of

THREADS = 2
TURNS = 121


def on_ordinary_pages(image: Image) -> Image:
    """NumPy asks for huge pages, which are faster and which the host's pictures do not get."""
    return np.frombuffer(bytearray(image.tobytes()), image.dtype).reshape(image.shape)


def render(host: Host, time: int = 0) -> float:
    """Return the seconds that the render action takes."""
    answer = host.render(time)
    if status_of(answer) != OK:
        sys.exit(f"The render failed: {host.messages}")
    return numbers(answer, "seconds")[0]


def compare(
    host: Host, image: Image, aspect: float = 16 / 9, matte: str = "Auto", animated: bool = False
) -> dict[str, Floats]:
    """Return the seconds of each turn. What lies outside `aspect` is made black."""
    source, out = on_ordinary_pages(image), on_ordinary_pages(image)
    area = aspect_area(image.shape[1], len(image), aspect)
    source[..., :3] = 0
    area.of(source)[:] = area.of(image)
    host.set(matte=matte, matteAspect=aspect)
    host.prepare(source)
    keys = [0.5, 1.0] if animated else [1.0]
    strengths = itertools.cycle(keys)
    seconds = []

    def plugin() -> None:
        host.set(strength=next(strengths))
        seconds.append(render(host))

    # The engine alone is given the active picture, which Auto has to find in each frame.
    frame = _engine.Frame(source, tuple(area), 1, False)
    worker = _engine.Worker(_engine.default_isa())
    settings = itertools.cycle([_engine.Settings(Settings.create(strength=s)) for s in keys])

    def engine() -> None:
        worker.run(_engine.Stage.whole, next(settings), frame, out, THREADS)

    alone = race({"plugin": plugin, "engine": engine}, TURNS)["engine"]
    return {"plugin": np.array(seconds[1:]), "engine": alone}


def against_rec709(host: Host, space: WorkingSpace) -> dict[str, Floats]:
    """Return the seconds of each turn, for one photograph as Rec. 709 and in a working space."""
    image = photograph(SIZES["UHD"])
    scene, light = image.copy(), image[..., :3] ** 2.4
    scene[..., :3] = space.curve.encode(light) if space.curve else light
    host.set(matte="Auto", strength=1)
    for time, (source, label) in enumerate([(image, "None"), (scene, space.label)]):
        host.set(time, workingSpace=label)
        host.prepare(source, time)
    turns = np.array([[render(host, time) for time in (0, 1)] for _ in range(TURNS // 3)])
    return {"rec709": turns[1:, 0], "space": turns[1:, 1]}


def main() -> None:
    print(f"{photograph_name()}, {_engine.default_isa()}, RGBA, {THREADS} threads")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        compile_host(folder / "host", "-O1")
        with closing(Host([folder / "host"], folder)) as host:
            host.ask("cpus", THREADS)
            for label, size, dtype, options in [
                ("UHD float", "UHD", "float32", {}),
                ("UHD half", "UHD", "float16", {}),
                ("UHD 8-bit", "UHD", "uint8", {}),
                ("HD float", "HD", "float32", {}),
                (
                    "UHD float, 2.39:1, given",
                    "UHD",
                    "float32",
                    {"aspect": 2.39, "matte": "Aspect ratio"},
                ),
                ("UHD float, 2.39:1, found", "UHD", "float32", {"aspect": 2.39}),
                ("UHD float, 4:3, found", "UHD", "float32", {"aspect": 4 / 3}),
                ("UHD 8-bit, 2.39:1, found", "UHD", "uint8", {"aspect": 2.39}),
                ("HD float, 2.39:1, found", "HD", "float32", {"aspect": 2.39}),
                ("UHD float, animated strength", "UHD", "float32", {"animated": True}),
            ]:
                t = compare(host, photograph(SIZES[size], dtype), **options)
                row(label, f"{ms(t['plugin'])} ms", f"{ms(t['engine'])} ms")
                verdict("    plugin / engine", t["plugin"] / t["engine"], "<= 1.1")
            for space in map(WORKING_SPACES.__getitem__, ("acescg", "acescct", "arri-logc4")):
                t = against_rec709(host, space)
                row(f"UHD float, {space.label}", f"{ms(t['space'])} ms", f"{ms(t['rec709'])} ms")
                verdict("    working space / rec709", t["space"] / t["rec709"], "<= 2")


if __name__ == "__main__":
    main()
