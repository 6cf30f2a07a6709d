"""The LUTs of a config, which OpenColorIO reads for itself."""

import re
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio

from screenmatch.errors import ScreenmatchError
from screenmatch.files import read_text
from screenmatch.views.lut_files import MAX_BYTES, read_lut

__all__ = ["check_config_lut"]

_HEAD = 1 << 16
_COMMA_ROW = re.compile(rb"^[ \t]*[-+\d \t]*\d,\d[-+\d \t,eE]*\r?$", re.MULTILINE)
_LINE_FORMATS = (".cube", ".itx", ".csp", ".spi1d", ".spi3d", ".spimtx", ".lut", ".cub")
_OFTEN_MISREAD = (".3dl", ".vlt", ".cc", ".ccc", ".cdl")


def check_config_lut(path: Path) -> None:
    """Refuse a LUT that a config uses, if OpenColorIO misreads it without a word."""
    suffix = path.suffix.lower()
    if suffix in _LINE_FORMATS and path.is_file():
        with path.open("rb") as file:
            head = file.read(_HEAD)
        if found := _COMMA_ROW.search(head):
            line = head.count(b"\n", 0, found.start()) + 1
            raise ScreenmatchError(
                f"{path}: line {line}: has decimal commas, which OpenColorIO misreads. "
                "Change them to points."
            )
    if suffix in _OFTEN_MISREAD and path.is_file():
        text = read_text(path, limit=MAX_BYTES)
        if text.lstrip().startswith("<"):
            misread = bool(re.search(r"<ASC_S(OP|AT)\b", text))
        else:
            theirs = ocio.FileTransform(str(path), interpolation=ocio.INTERP_BEST)
            misread = not np.allclose(_probe(theirs), _probe(read_lut(path).transform), atol=0.002)
        if misread:
            raise ScreenmatchError(
                f"{path}: OpenColorIO misreads this file in a config. Export it as .cube or CLF, "
                "or give it to --lut."
            )


def _probe(transform: ocio.Transform) -> list[float]:
    processor = ocio.Config.CreateRaw().getProcessor(transform).getDefaultCPUProcessor()
    return list(processor.applyRGB([0.8, 0.5, 0.2]))
