"""What the user says about an input, overruling its tags."""

from dataclasses import dataclass
from typing import Literal

from screenmatch.spec.displays import Display

__all__ = ["MATRIX_CODES", "Reading"]

MATRIX_CODES = {"bt709": 1, "bt601": 6, "bt2020": 9}  # ITU-T H.273


@dataclass(frozen=True)
class Reading:
    """None leaves a thing to the file."""

    display: Display | None = None
    levels: Literal["limited", "full"] | None = None
    matrix: str | None = None  # a name in MATRIX_CODES
    progressive: bool = False  # although the video is flagged as interlaced
    start_frame: int = 1  # the number of a video's first frame

    @property
    def video_levels(self) -> bool | None:
        return None if self.levels is None else self.levels == "limited"
