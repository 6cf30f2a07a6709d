"""Sound channels by name, and how they are shared among tracks that can name them truly."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import av

__all__ = [
    "Channels",
    "Part",
    "aac_parts",
    "channels_of",
    "covering",
    "is_plain",
    "layout_name",
    "mixes",
    "places",
]

Channels: TypeAlias = tuple[str, ...]  # FFmpeg's names, in the samples' order; "" if unlabelled

# In FFmpeg's order, which is that of WAV and SMPTE.
_ORDER = (
    *("FL", "FR", "FC", "LFE", "BL", "BR", "FLC", "FRC", "BC", "SL", "SR", "TC", "TFL", "TFC"),
    *("TFR", "TBL", "TBC", "TBR", "DL", "DR", "WL", "WR", "SDL", "SDR", "LFE2", "TSL", "TSR"),
    *("BFC", "BFL", "BFR", "SSL", "SSR", "TTL", "TTR"),
)
_DOWNMIX = {"DL": "FL", "DR": "FR"}
_SIDES = {"SL": "BL", "SR": "BR"}  # one pair of surrounds goes by either name
# Those that decoders read back from AAC under the same names, largest first.
_AAC_LAYOUTS = tuple(
    tuple(each.split())
    for each in (
        *("FL FR FC LFE BL BR SL SR", "FL FR FC LFE BL BR", "FL FR FC BL BR", "FL FR FC BC"),
        *("FL FR BL BR", "FL FR FC", "FL FR LFE", "FL FR", "FC"),
    )
)


class Part(NamedTuple):
    """Some of a track's channels, which make a track of their own."""

    taken: tuple[int, ...]  # their places in the whole
    channels: Channels  # as they are to be labelled


def channels_of(layout: av.AudioLayout) -> Channels:
    """Return the channels' names: none at all, unless each has a place among loudspeakers."""
    names = tuple(channel.name for channel in layout.channels)
    return names if set(names) <= set(_ORDER) else ("",) * len(names)


def layout_name(channels: Channels) -> str:
    """Return the layout as FFmpeg spells it."""
    return "+".join(channels) if all(channels) else f"{len(channels)} channels"


def is_plain(channels: Channels) -> bool:
    """Say whether a reader would take these channels rightly from their number alone."""
    return channels in (("FC",), ("FL", "FR")) or not any(channels)


def covering(one: Channels, other: Channels) -> Channels:
    """Return channels that have a place for each of two layouts.

    >>> covering(("FC",), ("FL", "FR"))
    ('FL', 'FR', 'FC')
    """
    if not one or one == other:
        return other
    if all(one + other) and len({*one}) + len({*other}) == len(one + other):
        return tuple(sorted({*one, *other}, key=_ORDER.index))
    return ("",) * max(len(one), len(other))


def places(channels: Channels, among: Channels) -> list[int]:
    """Return where each of the channels belongs in a layout that covers them."""
    if channels != among and all(channels) and set(channels) <= set(among):
        return [among.index(name) for name in channels]
    return list(range(len(channels)))


def mixes(channels: Channels) -> list[Part]:
    """Split channels that hold several mixes, such as 5.1 with its stereo downmix.

    >>> [part.taken for part in mixes(("FL", "FC", "FR", "FL", "FR"))]
    [(0, 2, 1), (3, 4)]
    """
    if not all(channels):
        return [Part(tuple(range(len(channels))), channels)]
    groups: list[dict[str, int]] = [{}]
    for place, name in enumerate(channels):
        if name in groups[-1] or any((name in _DOWNMIX) != (n in _DOWNMIX) for n in groups[-1]):
            groups.append({})
        groups[-1][name] = place
    ordered = [(group, tuple(sorted(group, key=_ORDER.index))) for group in groups]
    return [Part(tuple(group[name] for name in names), names) for group, names in ordered]


def aac_parts(channels: Channels) -> Iterator[Part]:
    """Share channels among tracks in the layouts that AAC has.

    What has no place in one goes in pairs and singly, since AAC would take the fourth of any six
    or eight for the LFE, and keep only its bass.

    >>> [part.taken for part in aac_parts(("",) * 5)]
    [(0, 1), (2, 3), (4,)]
    """
    for mix in mixes(channels):
        renamed = _DOWNMIX | ({} if {"BL", "BR"} & {*mix.channels} else _SIDES)
        names = [renamed.get(name, name) for name in mix.channels]
        main = next((each for each in _AAC_LAYOUTS if set(each) <= set(names)), ())
        if main:
            yield Part(tuple(mix.taken[names.index(name)] for name in main), main)
        rest = [(place, n) for place, n in zip(mix.taken, names, strict=True) if n not in main]
        while rest:
            pair = len(rest) > 1 and rest[0][1].replace("L", "R") == rest[1][1]
            taken, rest = tuple(place for place, _ in rest[: 1 + pair]), rest[1 + pair :]
            yield Part(taken, ("FL", "FR") if pair else ("FC",))
