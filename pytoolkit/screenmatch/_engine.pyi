"""The native engine, built from engine/python/. It raises ValueError at bad input."""

from typing import ClassVar

from screenmatch.method import models, settings
from screenmatch.method.arrays import Image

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
        source: Image,
        area: tuple[int, int, int, int],
        pixel_aspect: float,
        premultiplied: bool,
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
        self, stage: Stage, settings: Settings, frame: Frame, target: Image, threads: int
    ) -> Report: ...
    def pivot(self, settings: Settings, frame: Frame, threads: int) -> float: ...
    @property
    def scratch_bytes(self) -> int: ...

class Coding:
    def __init__(
        self,
        black: float,
        span: float,
        neutral: float,
        chroma_span: float,
        top: float,
        kr: float,
        kb: float,
        reversible: bool,
        centred_across: bool,
        centred_down: bool,
        /,
    ) -> None: ...

def ycbcr_to_rgb(planes: list[Image], coding: Coding, out: Image) -> None: ...
def rgb_to_ycbcr(pixels: Image, coding: Coding, rounding: Image, planes: list[Image]) -> None: ...
