"""Pre-correct pictures so that they look the same on a screen of another size."""

from screenmatch.compensator import Compensator, compensate, decode, encode, measure_pivot, spatial
from screenmatch.errors import ScreenmatchError, ScreenmatchWarning
from screenmatch.method.matte import Area
from screenmatch.method.model_file import load_model, model_to_toml
from screenmatch.method.models import Kernel, Model
from screenmatch.method.settings import Settings
from screenmatch.spec.displays import DISPLAYS, Display
from screenmatch.spec.screens import SCREENS, Screen

__version__ = "0.1.0"

__all__ = [
    "DISPLAYS",
    "SCREENS",
    "Area",
    "Compensator",
    "Display",
    "Kernel",
    "Model",
    "Screen",
    "ScreenmatchError",
    "ScreenmatchWarning",
    "Settings",
    "__version__",
    "compensate",
    "decode",
    "encode",
    "load_model",
    "measure_pivot",
    "model_to_toml",
    "spatial",
]
