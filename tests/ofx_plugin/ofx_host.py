"""Drives the strict host in host/, which loads the plugin through its C entry points."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from screenmatch.plugin import bundle_path

SOURCES = Path(__file__).with_name("host")
PLUGIN_SOURCES = Path(__file__).parents[2] / "ofx_plugin"

OK, FAILED, MISSING_FEATURE, NO_MEMORY, DEFAULT, BAD_FORMAT = 0, 1, 4, 8, 14, 1000
NATRON, NUKE, RESOLVE = "fr.inria.Natron", "uk.co.thefoundry.nuke", "DaVinciResolveLite"
RENDER = "OfxImageEffectActionRender"
UNTOUCHED = 0x3C  # each byte of an output before the render
_DEPTHS = {"uint8": "Byte", "uint16": "Short", "float16": "Half", "float32": "Float"}
_COMPONENTS = {1: "Alpha", 3: "RGB", 4: "RGBA"}


def plugin_binary():
    named = os.environ.get("SCREENMATCH_TEST_PLUGIN")
    return Path(named) if named else next(bundle_path().glob("Contents/*/ScreenMatch.ofx"))


def compile_host(target, optimisation="-O0"):
    command = [os.environ.get("CXX", "c++"), "-std=c++17", optimisation, f"-I{PLUGIN_SOURCES}"]
    # As one unit, the standard headers are read once, which halves the time.
    unit = "".join(f'#include "{path.name}"\n' for path in sorted(SOURCES.glob("*.cpp")))
    command += [f"-I{SOURCES}", "-x", "c++", "-", "-pthread", "-ldl", "-o", target]
    subprocess.run(command, input=unit, text=True, check=True)


def blank(shape, dtype):
    return np.full((*shape[:2], shape[2] * np.dtype(dtype).itemsize), UNTOUCHED, "u1").view(dtype)


@dataclass(frozen=True)
class Layout:
    """How a host stores a picture. `origin` is its bottom left corner, with y upwards."""

    origin: tuple[int, int] = (0, 0)
    top_down: bool = False  # that is, with negative row bytes
    padding: int = 0  # bytes after each row


PLAIN = Layout()


class Host:
    """One process with the plugin loaded and, unless `context` is None, one node."""

    def __init__(self, command, folder, quirks=(), context="Filter", *, version=2, name=None):
        self.folder = folder
        self.messages = []
        self._outputs = {}
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(
            command, cwd=folder, stdin=pipe, stdout=pipe, encoding="utf-8"
        )
        for quirk in quirks:
            self.ask("quirk", quirk)
        if name in (NATRON, NUKE):
            self.ask("quirk", "true connections")
        if name:
            self.give("host", PropName=name)
        self.opened = self.ask("open", plugin_binary(), version)
        self._has_node = False
        if context:
            assert status_of(self.opened) == OK
            assert status_of(self.ask("describe", f"OfxImageEffectContext{context}")) == OK
            self.reopen()
            self._described = self.describe()

    def close(self):
        if self._process.poll() is None:
            if self._has_node:
                assert status_of(self.act("OfxActionDestroyInstance")) == OK
            assert status_of(self.act("OfxActionUnload")) == OK
        self._process.communicate(timeout=60)
        assert self._process.returncode == 0

    def reopen(self, saved=None):
        """Replace the node, as a host does that opens a project and reports no change."""
        if self._has_node:
            self.act("OfxActionDestroyInstance")
        self.ask("instantiate")
        for name, value in (saved or {}).items():
            self.ask("key", name, 0, value)
        assert status_of(self.act("OfxActionCreateInstance")) == OK
        self._has_node = True

    def ask(self, *fields):
        """Send a command and return the lines of its answer, split into fields."""
        print(*fields, sep="\t", file=self._process.stdin, flush=True)
        lines = []
        while (line := self._process.stdout.readline()) != "done\n":
            assert line, f"the host ended at {fields}"
            assert not line.startswith("violation"), line
            lines.append(line.rstrip("\n").split("\t"))
        self.messages += [tuple(line[1:]) for line in lines if line[0] == "message"]
        return lines

    def stage(self, **properties):
        """Give properties, named without "Ofx", to the next action or image."""
        for name, value in properties.items():
            values = value if isinstance(value, tuple) else (value,)
            kind = {str: "String", float: "Double", int: "Integer"}[type(values[0])]
            self.ask("stage", f"Ofx{name}", kind, *values)

    def give(self, owner, **properties):
        """Give properties to the "host", the "node" or a clip."""
        self.stage(**properties)
        self.ask("give to", owner)

    def act(self, action, time=0, **arguments):
        self.stage(PropTime=float(time), **arguments)
        return self.ask("act", action)

    def describe(self):
        """Return {owner: {property: values}} for the effect, its clips and its parameters."""
        return properties_in(self.ask("dump"))

    def values(self):
        return {name: own["value"][0] for name, own in self.describe().items() if "value" in own}

    def choices(self):
        """Return the values of all but the status line."""
        return {name: value for name, value in self.values().items() if name != "status"}

    def status(self):
        return self.values()["status"]

    def options(self, name):
        return self._described[name]["OfxParamPropChoiceOption"]

    def set(self, time=0, **values):
        """Set parameters, and menus by their labels, without telling the plugin."""
        for name, value in values.items():
            if isinstance(value, str) and self._described[name]["type"] == ["Choice"]:
                value = self.options(name).index(value)
            self.ask("key", name, time, int(value) if isinstance(value, bool) else value)

    def touch(self, name, time=0):
        """Tell the plugin that the user pressed or edited a control."""
        reason = "OfxChangeUserEdited"
        lines = self.act("OfxActionInstanceChanged", time, PropName=name, PropChangeReason=reason)
        assert status_of(lines) == OK

    def change(self, time=0, **values):
        """Set parameters as a user does, and return the status line."""
        for name, value in values.items():
            self.set(time, **{name: value})
            self.touch(name, time)
        return self.status()

    def load_model(self, data, name="model.toml"):
        (self.folder / name).write_bytes(data)
        self.set(modelFile=name)
        self.touch("loadModel")

    def connect(self, clip, pixels, time=0, layout=PLAIN, **properties):
        height, width, channels = pixels.shape
        rows = np.ascontiguousarray(pixels if layout.top_down else pixels[::-1])
        rows = rows.reshape(height, -1).view(np.uint8)
        rows = np.pad(rows, [(0, 0), (0, layout.padding)], constant_values=UNTOUCHED)
        rows.tofile(self.folder / "pixels")
        x, y = layout.origin
        stride = rows.shape[1]
        standard = {
            "ImagePropBounds": (x, y, x + width, y + height),
            "ImagePropRowBytes": -stride if layout.top_down else stride,
            "ImageEffectPropPixelDepth": f"OfxBitDepth{_DEPTHS[pixels.dtype.name]}",
            "ImageEffectPropComponents": f"OfxImageComponent{_COMPONENTS[channels]}",
            "ImageEffectPropPreMultiplication": "OfxImageAlphaUnPremultiplied",
            "ImagePropPixelAspectRatio": 1.0,
        }
        self.stage(**(standard | properties))
        self.ask("image", clip, time, "pixels", (height - 1) * stride if layout.top_down else 0)
        if clip == "Output":
            self._outputs[time] = (pixels.shape, pixels.dtype, layout)

    def prepare(self, pixels, time=0, layout=PLAIN, **properties):
        """Connect a source, and an output of the same kind."""
        self.connect("Source", pixels, time, layout, **properties)
        self.connect("Output", blank(pixels.shape, pixels.dtype), time, layout)

    def stage_render(self, time=0, window=None, scale=(1.0, 1.0)):
        if window is None:
            (height, width, _), _, layout = self._outputs[time]
            window = (*layout.origin, layout.origin[0] + width, layout.origin[1] + height)
        self.stage(
            PropTime=float(time),
            ImageEffectPropRenderWindow=window,
            ImageEffectPropRenderScale=scale,
        )

    def render(self, time=0, **arguments):
        self.stage_render(time, **arguments)
        return self.ask("act", RENDER)

    def output(self, time=0):
        shape, dtype, layout = self._outputs[time]
        self.ask("save", time, "pixels")
        rows = np.fromfile(self.folder / "pixels", np.uint8).reshape(shape[0], -1)
        rows, padding = np.hsplit(rows, [rows.shape[1] - layout.padding])
        assert (padding == UNTOUCHED).all()
        pixels = np.ascontiguousarray(rows).view(dtype).reshape(shape)
        return pixels if layout.top_down else pixels[::-1]

    def result(self, time=0, **arguments):
        assert status_of(self.render(time, **arguments)) == OK, self.messages
        return self.output(time)

    def apply(self, pixels, time=0, layout=PLAIN, **properties):
        self.prepare(pixels, time, layout, **properties)
        return self.result(time)


def numbers(lines, key):
    return [float(line[1]) for line in lines if line[0] == key]


def status_of(lines):
    [status] = numbers(lines, "status")
    return int(status)


def properties_in(lines):
    owners = {}
    for _, owner, name, *values in (line for line in lines if line[0] == "property"):
        owners.setdefault(owner, {})[name] = values
    return owners
