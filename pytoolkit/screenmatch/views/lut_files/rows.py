"""The formats that are rows of numbers, and the depth of those that hold whole codes."""

import re
from pathlib import Path

import PyOpenColorIO as ocio

from screenmatch.errors import ScreenmatchError
from screenmatch.views.cube import with_points

__all__ = ["settle_depth", "tidy_rows"]

_WHOLE_NUMBERS = re.compile(r"[\d\s+-]*(#.*)?|\s*3DMESH\s*", re.IGNORECASE)
_MESH = re.compile(r"^\s*Mesh\s+\d+\s+(\d\d?)\s*(#.*)?$", re.IGNORECASE | re.MULTILINE)
_BITS = {
    ocio.BIT_DEPTH_UINT8: 8,
    ocio.BIT_DEPTH_UINT10: 10,
    ocio.BIT_DEPTH_UINT12: 12,
    ocio.BIT_DEPTH_UINT16: 16,
}
_OVERSHOOT = 1.1  # of a table's top code; more means that its depth is another


def tidy_rows(path: Path, suffix: str, text: str) -> str:
    """Return the text as OpenColorIO expects it. Its lines keep their numbers."""
    lines = [line if "." in line else with_points(line) for line in text.split("\n")]
    for number, line in enumerate(lines, 1):
        # OpenColorIO skips a line of a .3dl that it cannot read, and may make sense of the rest.
        if suffix == ".3dl" and line.lstrip()[:1].isdigit() and not _WHOLE_NUMBERS.fullmatch(line):
            fault = f"a row must be whole numbers, not {line[:60]!r}"
        elif re.match(r"[-+\d\s.,eE]*(\d,|\d\.\d+\.)[-+\d\s.,eE]*$", line):
            fault = "numbers must be parted by spaces, not commas"
        else:
            continue
        raise ScreenmatchError(f"{path}: line {number}: {fault}. Export the LUT again.")
    return "\n".join(lines)


def settle_depth(path: Path, suffix: str, text: str, transform: ocio.GroupTransform) -> None:
    """Scale a table of codes by the depth that its file states, or refuse a doubtful one.

    OpenColorIO takes a .3dl's depth from its largest code, and a Discreet .lut's from its name or
    its length.
    """
    tables = [each for each in transform if hasattr(each, "getData")]
    if suffix not in (".3dl", ".lut") or not tables:
        return
    table = tables[-1]
    if (bits := _BITS.get(table.getFileOutputBitDepth())) is None:
        return
    if mesh := _MESH.search(text):
        guessed, bits = bits, max(int(mesh[1]), 1)
        table.setData(table.getData() * ((2**guessed - 1) / (2**bits - 1)))
    elif suffix == ".3dl" and bits == 16 and table.getData().max() <= _OVERSHOOT / 4:
        raise ScreenmatchError(
            f"{path}: has codes that could be of 14 bits or of 16. State their depth at the top "
            "of the file, as 'Mesh 4 14' does for 14 bits."
        )
    if (top := table.getData().max()) > _OVERSHOOT:
        line = "'Mesh 4 12'" if suffix == ".3dl" else "'LUT: 1 1024 4096'"
        raise ScreenmatchError(
            f"{path}: has codes up to {top * (2**bits - 1):.0f}, too large for {bits} bits. "
            f"State their depth at the top of the file, as {line} does for 12 bits."
        )
