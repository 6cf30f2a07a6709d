"""What a user may ask of a set. The command line imports this, so it imports nothing slow."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from screenmatch.views import MAX_GRID_SIZE

if TYPE_CHECKING:
    from screenmatch.views.lut_files import ShowLut

__all__ = ["DEFAULT_PIVOT", "DEFAULT_SIZE", "FINE_SIZE", "FORMATS", "LEVELS", "SIZE_RANGE", "Form"]

DEFAULT_PIVOT = 0.1  # for a model that has none of its own
DEFAULT_SIZE = 33
FINE_SIZE = 65
SIZE_RANGE = (2, MAX_GRID_SIZE)
LEVELS = ("full", "legal")

# By extension, the names that OpenColorIO's baker knows them by.
FORMATS = {"3dl": "flame", "csp": "cinespace", "spi3d": "spi3d", "cub": "truelight"}


@dataclass(frozen=True)
class Form:
    """How the tables are to be written, whatever correction they hold."""

    size: int | None = None  # of the look; None is the usual, or what a show LUT needs
    formats: tuple[str, ...] = ()  # of the look, besides .cube
    legal: bool = False  # the look takes and gives video levels
    show: "ShowLut | None" = None  # baked in before the look and the encode stage
