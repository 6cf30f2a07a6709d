"""What the user says about an input, overruling its tags."""

from dataclasses import dataclass, fields, replace
from typing import Any, Literal, Protocol

from screenmatch.media.outline import Luma
from screenmatch.media.picture import TaggedPicture
from screenmatch.spec.displays import Display
from screenmatch.spec.working_spaces import WorkingSpace

__all__ = ["LEVELS", "MATRIX_CODES", "START_RANGE", "Reading", "Transform"]

MATRIX_CODES = {"bt709": 1, "bt601": 6, "bt2020": 9}  # ITU-T H.273
LEVELS = ("limited", "full")
START_RANGE = (-(10**9), 10**9)


class Transform(Protocol):
    """A step that makes a picture display-referred. Threads share it, and a farm pickles it."""

    def __call__(self, picture: TaggedPicture) -> TaggedPicture:
        """Return the picture, with its new display. It may be changed in place."""

    def describe(self) -> dict[str, Any]:
        """Return, ready for JSON, all that decides the result."""

    def arguments(self) -> list[str]:
        """Return the command line's words that ask for it."""


@dataclass(frozen=True)
class Reading:
    """None leaves a thing to the file."""

    display: Display | None = None
    levels: Literal["limited", "full"] | None = None
    matrix: str | None = None  # a name in MATRIX_CODES
    progressive: bool = False  # although the video is flagged as interlaced
    start_frame: int = 1  # the number of a video's first frame
    transform: Transform | None = None
    layer: str | None = None  # of an EXR, or a TIFF's page
    working_space: WorkingSpace | None = None  # in place of a display

    @property
    def video_levels(self) -> bool | None:
        return None if self.levels is None else self.levels == "limited"

    @property
    def needs_video(self) -> bool:
        """Whether anything is said that only a video has."""
        return self.matrix is not None or self.progressive or self.start_frame != 1

    def finish(self, picture: TaggedPicture, *, as_read: bool = False) -> TaggedPicture:
        """Return a picture that has just been read, as the correction should see it, or as read."""
        if self.transform is None:
            return picture
        # Bars are found first, since many LUTs lift black.
        outline = Luma.of(picture.pixels, picture.display, raw=True).outline()
        return replace(picture if as_read else self.transform(picture), outline=outline)

    def describe(self) -> dict[str, Any]:
        """Return, ready for JSON, all but the display and the space, which the settings give."""
        given = {each.name: getattr(self, each.name) for each in fields(self)}
        del given["display"], given["working_space"]
        return given | {"transform": self.transform and self.transform.describe()}
