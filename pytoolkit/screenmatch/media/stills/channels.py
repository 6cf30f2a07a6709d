"""Find the picture among a file's parts, layers and channels."""

import re
from dataclasses import dataclass
from pathlib import Path

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.stills.containers.header import Header, not_rgb
from screenmatch.media.stills.layout import Part, Place
from screenmatch.media.stills.library import text_of

__all__ = ["find_picture", "page_number"]

_COLOUR_NAMES = (("r", "g", "b"), ("red", "green", "blue"), ("y",))
_NOT_RGB = ("CMYK", "YCbCrK", "CIELAB", "ICCLAB", "ITULAB", "LOGL", "LOGLUV", "color separated")
# What renderers and compositors call the finished picture, the likeliest first.
_BEAUTY = (
    r"(rgba?([._]\w+)?)?",
    r"composite(\.combined)?",
    r"(.*[._ ])?(beauty|combined)",
    r"(.*\.)?(rgba?|main|final(image)?|ci?|colou?r)",
    r".*beauty.*",
    r".*[_ ](rgba?|main|final(image)?|ci?)",
    r"(?!.*crypto).*",
    r".*",
)
_LISTED = 12  # names in a message


@dataclass(frozen=True)
class _Layer:
    name: str  # empty for plain R, G and B
    part_name: str
    place: Place

    @property
    def rank(self) -> int:
        return next(
            at for at, each in enumerate(_BEAUTY) if re.fullmatch(each, self.name, re.I | re.S)
        )


def page_number(path: Path, kind: str, layer: str | None) -> int | None:
    """Return the TIFF page that `layer` counts to, from 0. Refuse it where there is no choice."""
    if layer is None or kind == "openexr":
        return None
    if kind != "tiff":
        raise ScreenmatchError(f"{path}: has no layers or pages to choose. Leave out --layer.")
    if not re.fullmatch("[1-9][0-9]{0,8}", layer.strip()):
        raise ScreenmatchError(f"{path}: a TIFF's --layer is the number of a page, from 1.")
    return int(layer) - 1


def find_picture(
    path: Path, kind: str, parts: list[Part], header: Header, layer: str | None, *, said: bool
) -> Place:
    """Return the part that holds the picture, its colour channels and its alpha channel.

    A lone channel of any name, such as a mask's A, is grey if it has been `said` to be a picture.
    """
    if kind == "openexr" and said and len(parts) == parts[0].spec.nchannels == 1:
        return Place(0, [0], None)
    if kind == "openexr":
        return _find_layer(path, parts, layer)
    if max(page_number(path, kind, layer) or 0, header.part) >= len(parts):
        raise ScreenmatchError(
            f"{path}: has no such page. Choose a --layer from 1 to {len(parts)}."
        )
    spec, data = parts[header.part].spec, parts[header.part].data
    model = text_of(spec, "tiff:ColorSpace") or text_of(spec, "jpeg:ColorSpace")
    if model in _NOT_RGB:
        raise ScreenmatchError(f"{path}: {not_rgb(model)}")
    if kind == "dds" and spec.channelnames == ("R", "G"):
        raise ScreenmatchError(f"{path}: {not_rgb('two channels of data')}")
    if len(parts) > 1 and layer is None and kind == "tiff":
        warn(f"correcting page {header.part + 1} of {len(parts)}; --layer chooses another.")
    if str(spec.format).startswith("int") and data.min() < 0:
        warn("the samples are signed, and those below zero are taken to be below black.")
    grey = kind == "tiff" and spec.get_int_attribute("tiff:PhotometricInterpretation", 2) < 2
    if grey and spec.nchannels >= 3 and not 1 <= spec.alpha_channel < 3:
        grey = False
        warn(f"the TIFF has {spec.nchannels} grey bands, and the first three are taken for RGB.")
    colour = [0] if grey or spec.nchannels < 3 else [0, 1, 2]
    alpha: int | None = spec.alpha_channel
    if kind == "gif" or (spec.nchannels == 2 and kind != "tiff"):  # whose readers miscount
        alpha = len(colour)
    if alpha not in range(len(colour), spec.nchannels) or header.alpha == "padding":
        alpha = None
    if header.alpha == "doubtful" and alpha and not data[..., alpha].any():
        alpha = None
    return Place(header.part, colour, alpha)


def _find_layer(path: Path, parts: list[Part], wanted: str | None) -> Place:
    layers = [layer for index, part in enumerate(parts) for layer in _layers(path, index, part)]
    if not layers:
        raise ScreenmatchError(
            f"{path}: has no R, G and B channels, nor Y. Name a picture that has."
        )
    names = list(dict.fromkeys(layer.name or "rgba" for layer in layers))
    listed = ", ".join(map(repr, names[:_LISTED])) + (" and more" if names[_LISTED:] else "")
    if wanted is None:
        chosen = min(layers, key=lambda layer: layer.rank)
        if len(names) > 1 or chosen.name:
            others = f" of {listed}; --layer chooses another" if len(names) > 1 else ""
            warn(f"correcting the layer {chosen.name or 'rgba'!r}{others}.")
        return chosen.place
    for spelt in (str, str.lower):
        for found in (
            [each for each in layers if spelt(each.name or "rgba") == spelt(wanted)],
            [each for each in layers if spelt(each.part_name) == spelt(wanted)],
            [each for each in layers if spelt(each.name).endswith("." + spelt(wanted))],
        ):
            if len(found) == 1:
                return found[0].place
    raise ScreenmatchError(
        f"{path}: {wanted!r} is not one layer with colour. Choose from {listed}."
    )


def _layers(path: Path, index: int, part: Part) -> list[_Layer]:
    grouped: dict[str, dict[str, int]] = {}
    for at, name in enumerate(part.spec.channelnames):
        prefix, _, channel = name.rpartition(".")
        grouped.setdefault(prefix, {})[channel.lower()] = at
    part_name, layers = text_of(part.spec, "name"), []
    for prefix, channels in grouped.items():
        if channels.keys() >= {"y", "ry", "by"}:
            raise ScreenmatchError(
                f"{path}: is luminance-chroma without subsampling, which cannot be read. "
                "Save it as RGB."
            )
        # A vector's y is no grey picture, but one primary on its own can only be shown as grey.
        choices = [*_COLOUR_NAMES[: 2 if "x" in channels else 3]]
        choices += [(each,) for each in "rgb" if part.spec.nchannels == 1]
        if names := next((each for each in choices if channels.keys() >= set(each)), None):
            alpha = channels.get("a", channels.get("alpha"))
            place = Place(index, [channels[each] for each in names], alpha)
            layers.append(_Layer(prefix or part_name, part_name, place))
    return layers
