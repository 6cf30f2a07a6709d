"""The method's settings.

The command line's options, `Settings`, the record of a render, the page's command and the C++
header all follow from these rows.
"""

from dataclasses import dataclass
from typing import Literal

from screenmatch.spec.models import PIVOT_RANGE

__all__ = ["MAX_STEP", "MAX_THREADS", "RESPONSE_EXPONENT_RANGE", "SETTINGS", "TRIMS", "Setting"]

MAX_STEP = 3.0
MAX_THREADS = 256
RESPONSE_EXPONENT_RANGE = (0.02, 20.0)

Kind = Literal[
    "screen", "display", "space", "model", "number", "switch", "word", "pivot", "matte", "count"
]


@dataclass(frozen=True)
class Setting:
    """One setting. `name` is its keyword in Python."""

    name: str
    kind: Kind
    flags: tuple[str, ...]
    default: object
    label: str
    hint: str  # for the plugin and the command line alike
    usage: str = ""  # what the command line's help adds
    metavar: str = ""
    words: tuple[str, ...] = ()  # what it can say besides a number
    menu: tuple[str, ...] = ()  # hosts save the index and the label, so it grows only at the end
    limits: tuple[float, float] | None = None
    slider: tuple[float, float] | None = None
    digits: int = 2
    start: float | None = None  # where the plugin's number starts, if not at the default
    command_default: object = None  # if commands differ from Python
    default_text: str = ""  # for the help, if the default needs explaining
    changes_pixels: bool = True


def _trim(name: str, label: str, hint: str, *more_flags: str) -> Setting:
    flags = (f"--{name}", *more_flags)
    return Setting(name, "number", flags, 1.0, label, hint, limits=(-100, 100), slider=(0, 2))


TRIMS = ("lightness", "colour", "tone")

# fmt: off
_ROWS = (
    Setting(
        "source", "screen", ("--from",), "cinema", "Graded on",
        "The screen that the picture was graded for.",
        usage="A name from `screenmatch screens`, 12deg, 3H or 55in@2.7m.", metavar="SCREEN",
    ),
    Setting(
        "target", "screen", ("--to",), "mobile", "Shown on",
        "The screen that it will be seen on.", metavar="SCREEN",
    ),
    Setting(
        "display", "display", ("--display",), "rec709", "Display",
        "The display that the code values are encoded for.",
        usage="A name from `screenmatch displays`.", metavar="DISPLAY",
        default_text="what the input says, else what is usual for its kind of file",
    ),
    Setting(
        "working_space", "space", ("--working-space",), None, "Working space",
        "For a scene-referred picture, which stays so. It is corrected through a stand-in for the "
        "project's view, and always protected.",
        usage="Such as acescg or acescct; see `screenmatch displays`.", metavar="SPACE",
    ),
    Setting(
        "out_display", "display", ("--out-display",), None, "Output display",
        "Convert the result for another display.", metavar="DISPLAY",
    ),
    Setting(
        "peak", "number", ("--peak",), 1000.0, "Peak (nits)",
        "For PQ displays: the mastering display's peak. Nothing is pushed above it.",
        metavar="NITS", limits=(100, 10000), slider=(100, 4000), digits=0,
    ),
    Setting(
        "model", "model", ("--model",), "acuity", "Model",
        "The measurements behind the correction.",
        usage="acuity, fitted, paper or a model file.", metavar="NAME|FILE",
    ),
    Setting(
        "strength", "number", ("--strength",), 1.0, "Strength",
        "0 changes nothing, and 1 is the model's full correction.", slider=(0, 2),
    ),
    _trim("lightness", "Lightness", "Scales the correction of light and dark detail."),
    _trim("colour", "Colour", "Scales the correction of colour detail.", "--color"),
    _trim("tone", "Tone", "Scales the slight change of overall contrast."),
    Setting(
        "framing", "word", ("--framing",), "auto", "Framing",
        "Fit takes the picture's size from how its shape fits the screen's. Height takes every "
        "picture to be as high as a 16:9 one. Auto is Fit, but Height for format 1 models such "
        "as fitted.",
        words=("auto", "fit", "height"), menu=("Auto", "Fit", "Height"),
    ),
    Setting(
        "pivot", "pivot", ("--pivot",), "auto", "Pivot",
        "The light level that the eye is taken to adapt to, where 1 is SDR white. Auto is the "
        "model's own level, or else Mean. Mean and Median measure each frame, so they can pump.",
        metavar="LEVEL", words=("auto", "mean", "median"),
        menu=("Auto", "Median", "Fixed", "Mean"),
        limits=PIVOT_RANGE, slider=(PIVOT_RANGE[0], 1), digits=4, start=0.1,
    ),
    Setting(
        "protect", "switch", ("--protect", "--no-protect"), True, "Protect blacks and whites",
        "Fades the correction out towards black and white, so that no detail is clipped.",
    ),
    Setting(
        "matte", "matte", ("--matte",), "none", "Matte",
        "Leaves letterbox and pillarbox bars alone.",
        usage="Find them, ignore them, or give the picture's aspect ratio, such as 2.39.",
        metavar="ASPECT", words=("auto", "none"), menu=("Auto", "None", "Aspect ratio"),
        limits=(0.1, 10), slider=(1, 3), digits=3, start=2.39, command_default="auto",
    ),
    Setting(
        "engine", "word", ("--engine",), "fast", "Engine",
        "The native engine, or the slow float64 reference.", words=("fast", "reference"),
    ),
    Setting(
        "threads", "count", ("--threads",), None, "Threads", "Threads to use.",
        default_text="every core", changes_pixels=False,
    ),
)
# fmt: on

SETTINGS = {row.name: row for row in _ROWS}
