"""As much of EBML (RFC 8794), the syntax of Matroska, as it takes to read and write a header."""

from collections.abc import Iterator

__all__ = ["children", "element", "find", "one_track_file"]

# Element identifiers, from RFC 8794 and RFC 9559.
HEADER, DOC_TYPE, CRC, VOID = 0x1A45DFA3, 0x4282, 0xBF, 0xEC
SEGMENT, TRACKS, CLUSTER, TIMESTAMP = 0x18538067, 0x1654AE6B, 0x1F43B675, 0xE7
TRACK, NUMBER, TYPE, NAME, CODEC, CODEC_PRIVATE = 0xAE, 0xD7, 0x83, 0x536E, 0x86, 0x63A2
VIDEO, WIDTH, HEIGHT, STEREO = 0xE0, 0xB0, 0xBA, 0x53B8
DISPLAY_WIDTH, DISPLAY_HEIGHT, DISPLAY_UNIT = 0x54B0, 0x54BA, 0x54B2
COLOUR, MAX_CLL, MAX_FALL, MASTERING = 0x55B0, 0x55BC, 0x55BD, 0x55D0
CODEC_DELAY = 0x56AA
CROP = (0x54BB, 0x54AA, 0x54CC, 0x54DD)  # top, bottom, left and right
SITING = (0x55B7, 0x55B8)  # across and down
ADDITION, ADDITION_TYPE, ADDITION_DATA = 0x41E4, 0x41E7, 0x41ED


def element(name: int, value: int | bytes, width: int = 0) -> bytes:
    """Return an element. Its length takes `width` bytes, or as few as will do.

    >>> element(NUMBER, b"a").hex()
    'd78161'
    """
    body = value.to_bytes(4) if isinstance(value, int) else value
    width = width or ((len(body) + 1).bit_length() + 6) // 7
    length = (1 << 7 * width | len(body)).to_bytes(width)
    return name.to_bytes((name.bit_length() + 7) // 8) + length + body


def one_track_file(track: bytes) -> bytes:
    """Return a Matroska file with this track entry and no frames."""
    tracks = element(TRACKS, element(TRACK, track))
    segment = element(SEGMENT, tracks + element(CLUSTER, element(TIMESTAMP, 0)))
    return element(HEADER, element(DOC_TYPE, b"matroska")) + segment


def children(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the identifier and the body of each element."""
    return ((name, data[span.start : span.stop]) for name, span in _spans(data, 0))


def find(data: bytes, name: int, start: int = 0) -> range:
    """Return where the first such element's body lies: nowhere, if it is absent or open-ended."""
    return next((span for each, span in _spans(data, start) if each == name), range(0))


def _spans(data: bytes, at: int) -> Iterator[tuple[int, range]]:
    # A number's leading zeros give its width. A length of all ones is not known.
    while at < len(data) and (middle := at + 9 - data[at].bit_length()) < len(data):
        width = 9 - data[middle].bit_length()
        unknown, start = (1 << 7 * width) - 1, middle + width
        length = int.from_bytes(data[middle:start]) & unknown
        stop = start + (0 if length == unknown else length)
        yield int.from_bytes(data[at:middle]), range(start, stop)
        at = stop
