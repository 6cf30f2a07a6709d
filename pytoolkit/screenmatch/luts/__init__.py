"""LUT sets: baking, file writers and manifests."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from screenmatch.luts.sets import write_look, write_set

__all__ = ["write_look", "write_set"]


def __getattr__(name: str) -> object:
    # On demand, so that `screenmatch --help` can read `choices` without the colour libraries.
    if name in __all__:
        from screenmatch.luts import sets

        return getattr(sets, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
