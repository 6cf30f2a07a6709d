"""What a picture file says about its makers, whatever its format."""

import struct
from dataclasses import dataclass, field

from screenmatch.files import decode_text

__all__ = ["IPTC", "MAX_BLOCK", "Credits", "Resource", "field_text", "parse_resources"]

MAX_BLOCK = 1 << 26  # bytes in one block of metadata
IPTC = 1028  # the Photoshop resource that holds it

# IPTC and its digest, the copyright flag and address, and paths. Others describe the old samples.
_CARRIED = frozenset((IPTC, 1061, 1034, 1035, *range(2000, 3000)))

Resource = tuple[bytes, bytes]  # its name and its data


@dataclass(frozen=True)
class Credits:
    """The blocks, each empty if the file has none."""

    exif: bytes = b""  # a TIFF structure
    xmp: bytes = b""
    more_xmp: bytes = b""  # the second packet, for what does not fit a JPEG's first
    resources: dict[int, Resource] = field(default_factory=dict)  # Photoshop's, by number
    texts: tuple[tuple[str, str], ...] = ()  # keywords and text: PNG's, or JPEG's comments

    @property
    def iptc(self) -> bytes:
        return self.resources.get(IPTC, (b"", b""))[1]

    def resource_block(self) -> bytes:
        """Return the resources as Photoshop stores them, or nothing if none is worth carrying."""
        return b"".join(
            struct.pack(">4sH", b"8BIM", number)
            + _even(bytes([len(name)]) + name)
            + _even(len(data).to_bytes(4) + data)
            for number, (name, data) in self.resources.items()
            if number in _CARRIED
        )


def parse_resources(block: bytes) -> dict[int, Resource]:
    """Split a block of Photoshop's image resources."""
    resources, at = {}, 0
    while block[at : at + 4] == b"8BIM" and at + 12 <= len(block):
        number, letters = struct.unpack_from(">HB", block, at + 4)
        start = at + 12 + letters // 2 * 2
        size = int.from_bytes(block[start - 4 : start])
        resources[number] = (block[at + 7 : at + 7 + letters], block[start : start + size])
        at = start + size + size % 2
    return resources


def field_text(data: bytes) -> str:
    """Return text that should be ASCII or Latin-1, but that many programs write as UTF-8."""
    return data.decode() if data.isascii() else decode_text(data, ["utf_8", "latin_1"]) or ""


def _even(data: bytes) -> bytes:
    return data + bytes(len(data) % 2)
