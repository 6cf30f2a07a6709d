"""The bare form of .cube: short ASCII comments, one size line, red fastest.

Some common reader refuses or misreads each of TITLE, DOMAIN_*, input ranges and shapers.
"""

from collections.abc import Iterable

from screenmatch.luts.tables import Table

__all__ = ["cube_text"]


def cube_text(table: Table, comments: Iterable[str]) -> str:
    """Return the file that holds `table`.

    >>> print(cube_text(Table.curve("half", lambda x: x / 2, 2), ["Half"]), end="")
    # Half
    LUT_1D_SIZE 2
    0.000000 0.000000 0.000000
    0.500000 0.500000 0.500000
    """
    rows = table.values if table.is_curve else table.values.transpose(2, 1, 0, 3)
    header = [f"# {comment}" for comment in comments]
    header.append(f"LUT_{1 if table.is_curve else 3}D_SIZE {len(rows)}")
    line = " ".join([f"%.{table.decimals}f"] * 3) + "\n"
    return "\n".join([*header, line * (rows.size // 3) % tuple(rows.ravel().tolist())])
