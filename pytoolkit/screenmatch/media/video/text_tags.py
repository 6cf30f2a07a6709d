"""A video's tags of text: which outlast a new encoding, and the record of the settings."""

import av
from av.container import InputContainer

__all__ = ["RECORD", "SPACE", "find_line", "find_tag", "lasting_tags", "store_line"]

# What starts the line of the settings, and that of a working space, which has no standard tag.
RECORD, SPACE = "screenmatch: ", "screenmatch space: "

# QuickTime and MP4 take only the usual names, unless every tag is stored in Apple's own way.
_RECORD_KEYS = {
    "matroska": ("SCREENMATCH",),
    "mxf": ("comment_screenmatch",),
    "mov": ("comment",),
    "mp4": ("comment", "keywords"),
}
# Tags that describe the old file's encoding, or that the writer sets itself.
_STALE_TAGS = (
    *("encoder", "major_brand", "minor_version", "compatible_brands", "vendor_id", "timecode"),
    *("duration", "bps", "number_of_", "_statistics", "uid", "generation_uid", "material_package_"),
    *("file_package_", "operational_pattern", "product_", "toolkit_", "application_platform"),
    *("alpha_mode", "stereo_mode", "variant_bitrate", "waveformatextensible_"),
)


def find_tag(container: InputContainer, stream: av.VideoStream, name: str) -> str:
    """Return a tag that containers keep in different places and in either case."""
    places = (stream.metadata, container.metadata, *(s.metadata for s in container.streams.data))
    return next((text for tags in places for key, text in tags.items() if key.lower() == name), "")


def lasting_tags(tags: dict[str, str]) -> dict[str, str]:
    r"""Return the tags that stay true of a new encoding.

    >>> lasting_tags({"encoder": "x", "comment": "Reel 1\nscreenmatch: old"})
    {'comment': 'Reel 1'}
    """
    kept = {
        key: "\n".join(line for line in text.split("\n") if not line.startswith((RECORD, SPACE)))
        for key, text in tags.items()
    }
    return {k: text for k, text in kept.items() if text and not k.lower().startswith(_STALE_TAGS)}


def store_line(tags: dict[str, str], muxer: str, line: str) -> None:
    """Put a line in a tag that is free, or else on a line after the last one's text."""
    keys = _RECORD_KEYS[muxer]
    taken = {key.lower(): key for key in tags}
    key = next((each for each in keys if each.lower() not in taken), None)
    if key is None:
        tags[taken[keys[-1].lower()]] += f"\n{line}"
    else:
        tags[key] = line


def find_line(tags: dict[str, str], mark: str) -> str | None:
    """Return what follows a mark, whichever tag another program may have moved it to."""
    lines = (line for text in tags.values() for line in text.split("\n"))
    return next((line.removeprefix(mark) for line in lines if line.startswith(mark)), None)
