"""Small changes to an XMP packet. They are made to its text, so that the rest stays as it was."""

import html
import re

__all__ = [
    "COLOUR",
    "EXTENSION",
    "FURTHER_PICTURES",
    "GEOMETRY",
    "SPACE",
    "described",
    "has_properties",
    "mentions",
    "merged",
    "record_in",
    "unpadded",
    "unwrapped",
    "value_of",
    "with_record",
    "without",
]

# Patterns of properties, under the prefixes that their standards give them.
SPACE = b"screenmatch:ColorInteropID"  # of a working space, for which no standard has a tag
COLOUR = SPACE + (
    rb"|photoshop:ICCProfile|exif:(?:ColorSpace|Gamma)|tiff:(?:WhitePoint|PrimaryChromaticities)"
)
GEOMETRY = rb"tiff:(?:Orientation|ImageWidth|ImageLength)|exif:Pixel[XY]Dimension"
FURTHER_PICTURES = (
    rb"(?:hdrgm|HDRGainMap):\w+|G?Container:Directory|G?Camera:(?:MotionPhoto|MicroVideo)\w*"
)
EXTENSION = b"xmpNote:HasExtendedXMP"

_RECORD = b"screenmatch:Settings"
_NAMESPACES = {b"screenmatch": b"urn:screenmatch:1/", b"xmpNote": b"http://ns.adobe.com/xmp/note/"}
_RDF = b'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
_EMPTY = (
    '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>'.encode()
    + b'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF %b></rdf:RDF></x:xmpmeta><?xpacket end="w"?>'
    % _RDF
)
_QUOTED = rb"""(?:"[^"]*"|'[^']*')"""
_END = re.compile(rb"</(\w+):RDF\s*>")


def value_of(packet: bytes, name: bytes) -> str | None:
    """Return a simple property, which may be stored as an attribute or as an element."""
    if found := re.search(rb"\s%b\s*=\s*(%b)" % (name, _QUOTED), packet):
        return html.unescape(found[1][1:-1].decode(errors="replace"))
    found = re.search(rb"<%b\b[^<>]*>([^<]*)" % name, packet)
    return html.unescape(found[1].decode(errors="replace")) if found else None


def mentions(packet: bytes, names: bytes) -> bool:
    """Say whether there is a property whose name matches."""
    return without(packet, names) != packet


def has_properties(packet: bytes) -> bool:
    """Say whether a packet says anything."""
    return b":Description" in packet


def without(packet: bytes, names: bytes) -> bytes:
    """Remove the properties whose names match."""
    packet = re.sub(rb"\s(?:%b)\s*=\s*%b" % (names, _QUOTED), b"", packet)
    return re.sub(rb"(?s)<(%b)(?=[\s/>])[^<>]*?(?:/>|>.*?</\1\s*>)" % names, b"", packet)


def described(packet: bytes, name: bytes, value: str) -> bytes:
    """Add a property in a description of its own. A packet that is not XMP is left alone."""
    packet = packet or _EMPTY
    about = re.search(rb"\s\w+:about\s*=\s*(%b)" % _QUOTED, packet)  # all must be about one thing
    prefix = name.partition(b":")[0]
    description = b'<rdf:Description %b rdf:about=%b xmlns:%b="%b" %b="%b"/>' % (
        _RDF,
        about[1] if about else b'""',
        prefix,
        _NAMESPACES[prefix],
        name,
        html.escape(value).encode(),
    )
    return _inserted(packet, description)


def merged(packet: bytes, extension: bytes) -> bytes:
    """Return one packet with all that a JPEG's two hold."""
    found = re.search(rb"(?s)<\w+:RDF\b([^<>]*)>(.*)</\w+:RDF\s*>", extension)
    if not found:
        return packet
    packet = without(packet or _EMPTY, EXTENSION)
    body = found[2]
    for name, declaration in re.findall(rb"((?<=\s)xmlns:[\w.-]+)(\s*=\s*%b)" % _QUOTED, found[1]):
        if name != b"xmlns:rdf":  # declared around the descriptions, and so needed on each
            lacking = rb"(<\w+:Description)(?![^<>]*\s%b\s*=)" % re.escape(name)
            body = re.sub(lacking, rb"\1 " + name + declaration.replace(b"\\", b"\\\\"), body)
    return _inserted(packet, body)


def unpadded(packet: bytes) -> bytes:
    """Remove the blanks that leave room for changes."""
    body, mark, end = packet.rpartition(b"<?xpacket end")
    return body.rstrip() + mark + end


def unwrapped(packet: bytes) -> bytes:
    """Remove the marks around a packet, which a JPEG's second must not have."""
    return re.sub(rb"<\?xpacket[^<>]*>", b"", packet).strip()


def record_in(packet: bytes) -> str | None:
    """Return the settings that screenmatch stored."""
    return value_of(packet, _RECORD) or None


def with_record(packet: bytes, record: str | None) -> bytes:
    """Return the packet with this record in place of any other."""
    if record_in(packet) == record:
        return packet
    packet = re.sub(rb"<rdf:Description %b [^<>]* %b=[^<>]*/>" % (_RDF, _RECORD), b"", packet)
    packet = without(packet, _RECORD)
    return described(packet, _RECORD, record) if record else packet


def _inserted(packet: bytes, descriptions: bytes) -> bytes:
    return _END.sub(lambda end: descriptions + end[0], packet, count=1)
