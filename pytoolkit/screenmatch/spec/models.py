"""What a model file holds, and the models that are built in."""

from dataclasses import dataclass

from screenmatch.spec.screens import MAX_ANGLE, MIN_ANGLE

__all__ = [
    "BUILTIN_LABELS",
    "EPSILON",
    "KERNEL_FIELDS",
    "KERNEL_TABLES",
    "LATEST_FORMAT",
    "MAX_GAUSSIANS",
    "MODEL_FIELDS",
    "PIVOT_RANGE",
    "Field",
]

LATEST_FORMAT = 2
MAX_GAUSSIANS = 4
EPSILON = 0.001  # light; the pivot's floor
PIVOT_RANGE = (EPSILON, 100.0)

# The plugin's menu, after the loaded model. Hosts save the index, so a new model goes at the end.
BUILTIN_LABELS = {"fitted": "Fitted", "paper": "Paper", "acuity": "Acuity"}


@dataclass(frozen=True)
class Field:
    """A key of a model file."""

    name: str
    label: str
    hint: str
    limits: tuple[float, float] | None = None  # of a number, or of each number in a list
    words: tuple[str, ...] = ()  # what it can say, in the order of the plugin's menu
    since: int = 1  # the format that brought it; in an earlier one it is a mere note
    optional_since: int | None = None  # the first format that may leave it out

    def is_required(self, file_format: int) -> bool:
        return file_format < (self.optional_since or LATEST_FORMAT + 1)


_ANY = (-1e6, 1e6)
_EXPONENTS = (0.05, 10.0)
_IN_GAIN = "A constant in (d2 + d1 K) / (c2 + c1 K), where K is the sum of the Gaussians."

# fmt: off
MODEL_FIELDS = (
    Field("name", "Name", "What the model is called."),
    Field("kernels", "Kernels", "Step kernels are the correction itself. Eye kernels are how the "
          "eye pools light, and the correction is their ratio on the two screens.",
          words=("step", "eye"), since=2),
    Field("update", "Update", "How the model applies its filter.", words=("soft", "linear")),
    Field("pivot", "Model's pivot", "The light level that Auto stands for. Without one, Auto "
          "measures each frame.", PIVOT_RANGE, since=2, optional_since=2),
    Field("source_angle", "Source angle", "The screen that the model starts from, in degrees.",
          (MIN_ANGLE, MAX_ANGLE)),
    Field("scale", "Scale", "The model's target angle over its source angle.", (0.01, 100.0)),
    Field("n_source", "Source exponent",
          "The steepness of the eye's response on the model's source screen.", _EXPONENTS),
    Field("n_target", "Target exponent",
          "The steepness of the eye's response on the model's target screen.", _EXPONENTS),
)

# One for each opponent channel, in their order. Where one is left out, the one before serves.
KERNEL_TABLES = (
    Field("achromatic", "Achromatic", "The kernel for L+M+S."),
    Field("chromatic", "Chromatic", "The kernel for L-M."),
    Field("blue_yellow", "Blue-yellow", "The kernel for 2S-(L+M).", since=2, optional_since=2),
)

KERNEL_FIELDS = (
    Field("weights", "weight", "The weight of a Gaussian.", _ANY),
    Field("sigmas", "sigma", "The width of a Gaussian, in degrees.", (1e-4, 1e3)),
    *(Field(name, name, _IN_GAIN, _ANY, optional_since=2) for name in ("c1", "c2", "d1", "d2")),
    Field("rectify", "rectify", "Takes the magnitude of K.", optional_since=1),
)
# fmt: on
