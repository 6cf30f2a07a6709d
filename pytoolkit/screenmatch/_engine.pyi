"""The native engine, built from engine/python/. It raises ValueError at bad input."""

from typing import ClassVar

from screenmatch.method import models, settings
from screenmatch.method.arrays import Image
from screenmatch.method.planar import Picture

def supported_isas() -> list[str]: ...
def default_isa() -> str: ...
def check_model(model: models.Model, /) -> None: ...

class Stage:
    __members__: ClassVar[dict[str, Stage]]

class Settings:
    def __init__(self, settings: settings.Settings) -> None: ...

class Frame:
    def __init__(
        self,
        source: Picture,
        area: tuple[int, int, int, int],
        pixel_aspect: float,
        premultiplied: bool,
        mask: Image | None = None,
        invert_mask: bool = False,
    ) -> None: ...

class Report:
    pivot: float
    pyramid: bool
    grid_width: int
    grid_height: int
    pivot_seconds: float
    reduce_seconds: float
    filter_seconds: float
    apply_seconds: float

class Worker:
    def __init__(self, isa: str) -> None: ...
    def run(
        self, stage: Stage, settings: Settings, frame: Frame, target: Picture, threads: int
    ) -> Report: ...
    def pivot(self, settings: Settings, frame: Frame, threads: int) -> float: ...
    def copy(self, source: Picture, target: Picture, x: int, y: int, threads: int) -> None: ...
    @property
    def scratch_bytes(self) -> int: ...
