"""The encode and decode stages as chains of .cube tables.

Every table's domain is 0 to 1, so light and cone values travel divided by their highest value.
A table of 2³ nodes holds a matrix exactly, under either interpolation.
"""

from collections.abc import Iterator

import numpy as np

from screenmatch.luts.accuracy import Errors, Yardstick, is_accurate_chain
from screenmatch.luts.choices import DEFAULT_SIZE, FINE_SIZE
from screenmatch.luts.steps import MIN_CURVE_SIZE, Steps
from screenmatch.luts.tables import Table, apply
from screenmatch.method.arrays import Floats
from screenmatch.views.cube import MAX_CURVE_SIZE
from screenmatch.views.lut_files import ShowLut

__all__ = ["cube_chain", "show_table"]

ENCODE_SIZES = (DEFAULT_SIZE, FINE_SIZE)
SDR_CURVE_SIZE = 16384
LIGHT_DECIMALS = 9  # linear light needs more than codes do, for the shadows' sake


def cube_chain(
    steps: Steps, size: int, show: ShowLut | None, yardstick: Yardstick
) -> tuple[list[Table], list[Table], Errors]:
    """Return both stages in the fewest tables that are accurate, or else in the most accurate."""
    decode = _decode_tables(steps)
    for encode in _encode_choices(steps, size, show):
        errors = yardstick.cube_chain(encode, decode)
        if is_accurate_chain(errors):
            break
    return encode, decode, errors


def _encode_choices(steps: Steps, size: int, show: ShowLut | None = None) -> Iterator[list[Table]]:
    """Yield ever more accurate forms of the encode stage, from one file to several.

    `size` is the look's: whoever asks for a fine look gets a fine encode table too.
    """

    def encode(value: Floats) -> Floats:
        shown = apply(show.transform, value) if show else value
        return steps.response(steps.light(shown) @ steps.matrix.T)

    for nodes in ENCODE_SIZES:
        if nodes >= min(size, FINE_SIZE):
            yield [Table.cube("", encode, nodes)]
    if show:
        first = show_table(show)
        yield from ([first, *rest] for rest in _encode_choices(steps, DEFAULT_SIZE))
        return
    if steps.mixes_channels:
        return
    matrix = steps.matrix.T * steps.white / steps.ceiling
    tables = [
        Table.curve(
            "light", lambda v: steps.light(v) / steps.white, MIN_CURVE_SIZE, LIGHT_DECIMALS
        ),
        Table.cube("matrix", lambda light: light @ matrix, 2, LIGHT_DECIMALS),
        Table.curve(
            "response", lambda c: steps.response(c * steps.ceiling), MAX_CURVE_SIZE, LIGHT_DECIMALS
        ),
    ]
    yield tables[1:] if steps.display.transfer == "linear" else tables


def show_table(show: ShowLut) -> Table:
    """Return a show LUT as one 3D table, which is exact if it was nothing else."""
    own = show.grid_size if len(show.transform) == 1 else None
    return Table.cube("show", lambda value: apply(show.transform, value), own or FINE_SIZE)


def _decode_tables(steps: Steps) -> list[Table]:
    """Return the decode stage.

    No 3D table can hold it: at the gamut's edge the code has a kink of infinite slope, which
    lies along an axis only after the matrix.
    """
    inverse = np.linalg.inv(steps.matrix) * steps.ceiling / steps.white
    size = MAX_CURVE_SIZE if steps.display.hdr else SDR_CURVE_SIZE
    tables = [
        Table.curve(
            "cones", lambda j: steps.cone(j) / steps.ceiling, steps.inverse_size, LIGHT_DECIMALS
        ),
        Table.cube("matrix", lambda cone: cone @ inverse.T, 2, LIGHT_DECIMALS),
    ]
    if steps.display.transfer == "linear":
        return [*tables, Table.curve("clip", lambda light: light, 2)]
    tables.append(Table.curve("codes", lambda light: steps.value(light * steps.white), size))
    if steps.mixes_channels:
        # The curve gave each channel the code of a grey as bright; this turns those into HLG's.
        def mix(code: Floats) -> Floats:
            return steps.value(steps.light(np.repeat(code[..., None], 3, axis=-1))[..., 0])

        tables.append(Table.cube("ootf", mix, FINE_SIZE))
    return tables
