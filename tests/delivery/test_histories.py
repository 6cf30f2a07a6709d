"""Whatever has happened to an output before, a run that succeeds leaves what a fresh one would."""

import contextlib
import shutil
import tempfile
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

import screenmatch
from clips import contents, save, small_photo
from films import packets_of
from screenmatch import ScreenmatchError, ScreenmatchWarning
from screenmatch.delivery.sinks import segments

PHOTO = np.minimum(small_photo()[:16, :24], 180)
ROUTES = [
    ("in", "out"),
    ("in", "out.mkv"),
    ("in.y4m", "out/f.#.png"),
    ("in.y4m", "out.mkv"),
    ("stills", "out"),
]
TRIMS = ["bypass = true", "colour = 0.5", "matte = 2"]
FLAGS = st.sampled_from([("resume",), ("overwrite",), ("resume", "overwrite")])
STEPS = st.one_of(
    st.tuples(st.just("regrade"), st.sets(st.integers(0, 5), min_size=1)),
    st.tuples(st.just("recut"), st.integers(2, 6), st.booleans()),
    st.tuples(st.just("change"), st.sampled_from([0, 0.5, 1])),
    st.tuples(st.just("trim"), st.integers(1, 2), st.sampled_from(TRIMS)),
    st.tuples(st.just("copy")),
    st.tuples(st.just("render"), FLAGS),
    st.tuples(st.just("kill"), FLAGS, st.integers(0, 4)),
)


class Killed(BaseException):
    pass


class History:
    def __init__(self, source, output):
        self.source, self.output = source, output
        self.lifts, self.strength = [0, 1, 2, 3, 4, 5], 1
        self.shots = None
        self.export()

    def export(self):
        """Write the master as a grading system would, anew."""
        folder = Path("stills" if self.source == "stills" else "in")
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        for number, lift in enumerate(self.lifts, 1):
            name = "abcdef"[number - 1] if self.source == "stills" else f"f.{number}"
            save(folder / f"{name}.png", PHOTO + np.uint8(lift))
        if self.source == "in.y4m":
            screenmatch.apply("in", self.source, strength=0, fps=1, overwrite=True)

    def regrade(self, frames):
        self.lifts = [lift + 7 * (index in frames) for index, lift in enumerate(self.lifts)]
        self.export()

    def recut(self, length, from_start):
        longer = [*self.lifts, *range(6)]
        self.lifts = longer[from_start : from_start + length]
        self.export()

    def change(self, strength):
        self.strength = strength

    def trim(self, frame, line):
        if self.source != "stills":
            self.shots = Path("shots.toml")
            self.shots.write_text(f'format = 1\n[[shot]]\nframes = "{frame}"\n{line}\n')

    def copy(self):
        """Give every file new times."""
        for path in [*Path().rglob("*")]:
            if path.is_file():
                path.write_bytes(path.read_bytes())

    def apply(self, output, flags=()):
        options = dict.fromkeys(flags, True) | {"strength": self.strength, "threads": 1}
        options |= {"fps": 1} if self.source == "in" and output.endswith("mkv") else {}
        return screenmatch.apply(self.source, output, shots=self.shots, **options)["ok"]

    def kill(self, flags, files):
        """Leave the folder as it is just before one more file would take its name."""
        rename, done = Path.replace, []

        def die(partial, path):
            done.append(path)
            if len(done) == files + 1:
                shutil.copytree(".", "../killed")
            if len(done) > files:
                raise Killed
            return rename(partial, path)

        with mock.patch.object(Path, "replace", die), contextlib.suppress(Killed, ScreenmatchError):
            self.apply(self.output, flags)
        if Path("../killed").exists():  # undo whatever tidying up came after
            for path in Path().glob("*out*"):
                shutil.rmtree(path) if path.is_dir() else path.unlink()
            for path in Path("../killed").glob("*out*"):
                path.rename(path.name)
            shutil.rmtree("../killed")

    def render(self, flags):
        try:
            if not self.apply(self.output, flags):
                return False
        except ScreenmatchError:
            return False
        self.apply(self.output.replace("out", "fresh"))
        if self.output.endswith("mkv"):
            assert packets_of("out.mkv") == packets_of("fresh.mkv")
            Path("fresh.mkv").unlink()
        else:
            made, fresh = contents(Path("out")), contents(Path("fresh"))
            if self.source == "stills":  # which leave others' files in their folder
                made = {name: made[name] for name in fresh}
            assert made == fresh
            shutil.rmtree("fresh")
        if self.source != "stills":
            assert not [*Path().rglob("*.partial")]
        return True


@settings(max_examples=25)
@given(st.sampled_from(ROUTES), st.lists(STEPS, min_size=2, max_size=6))
@example(ROUTES[0], [("regrade", {0, 3, 5}), ("kill", ("overwrite",), 2), ("render", ("resume",))])
@example(ROUTES[1], [("regrade", {0}), ("kill", ("resume", "overwrite"), 3), ("regrade", {1})])
@example(ROUTES[2], [("change", 0), ("kill", ("overwrite",), 3), ("change", 1), ("copy",)])
@example(
    ROUTES[3], [("trim", 1, TRIMS[0]), ("render", ("resume", "overwrite")), ("trim", 2, TRIMS[1])]
)
def test_any_history_ends_as_a_fresh_render(route, steps):
    with (
        tempfile.TemporaryDirectory() as top,
        contextlib.chdir(tempfile.mkdtemp(dir=top)),
        warnings.catch_warnings(action="ignore", category=ScreenmatchWarning),
        mock.patch.object(segments, "SEGMENT_SECONDS", 2),
    ):
        history = History(*route)
        assert history.render(())
        for name, *arguments in steps:
            getattr(history, name)(*arguments)
        for number in range(len(history.lifts) + 1, 7):  # as the refusal of a recut asks
            Path(f"out/f.{number}.png").unlink(missing_ok=True)
        assert history.render(("resume", "overwrite"))
