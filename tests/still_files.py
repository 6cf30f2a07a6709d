"""Picture files of the rarer kinds, built byte by byte or by other libraries."""

import io
import struct
import zlib

import av
import numpy as np
from PIL import Image
from PIL.TiffImagePlugin import IFDRational

XMP = (
    '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?><x:xmpmeta xmlns:x="adobe:ns:meta/">'
    '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description '
    'rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:studio="urn:studio/" '
    'studio:shot="第4話 &amp; more"><dc:rights><rdf:Alt><rdf:li xml:lang="x-default">© Øst Film'
    '</rdf:li></rdf:Alt></dc:rights></rdf:Description></rdf:RDF></x:xmpmeta><?xpacket end="w"?>'
).encode()


def rewritten(path, at, data):
    whole = path.read_bytes()
    path.write_bytes(whole[:at] + data + whole[at + len(data) :])
    return path


def encoded(pixels, kind, **options):
    Image.fromarray(pixels).save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def png_with(path, pixels, **chunks):
    data = encoded(pixels, "PNG")
    added = b"".join(
        len(body).to_bytes(4) + kind.encode() + body + zlib.crc32(kind.encode() + body).to_bytes(4)
        for kind, body in chunks.items()
    )
    path.write_bytes(data[:33] + added + data[33:])
    return path


def chunks_of(path):
    """Return a PNG's ancillary chunks."""
    data, at, chunks = path.read_bytes(), 8, {}
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        if kind[:1].islower():
            chunks[kind] = data[at + 8 : at + 8 + size]
        at += size + 12
    return chunks


def segment(marker, data):
    return struct.pack(">2BH", 0xFF, marker, len(data) + 2) + data


def exif_with(colour_space=1, index="R98", orientation=1):
    exif = Image.Exif()
    exif.update({0x0112: orientation, 0x0110: "a camera", 0x013B: "黒澤 Øst".encode()})
    exif[0x8769] = {0xA001: colour_space, 0x829A: IFDRational(1, 250), 0xA005: {1: index}}
    exif[0x8825] = {1: "N", 2: (59.0, 54.0, 50.0)}
    return exif.tobytes()


def profile_with(model, space, tags):
    """Return an ICC profile of version 2."""
    start, table, data = 132 + 12 * (len(tags) + 1), b"", b""
    for name, tag in (tags | {b"wtpt": xyz_tag(0.9642, 1, 0.8249)}).items():
        table += struct.pack(">4s2I", name, start + len(data), len(tag))
        data += tag + bytes(-len(tag) % 4)
    head = struct.pack(
        ">I4xI4s4s4s12x4s", start + len(data), 2 << 24, b"mntr", model, space, b"acsp"
    )
    head = head.ljust(68, b"\0") + xyz_tag(0.9642, 1, 0.8249)[8:]
    return head.ljust(128, b"\0") + (len(tags) + 1).to_bytes(4) + table + data


def xyz_tag(*values):
    return b"XYZ \0\0\0\0" + np.rint(np.multiply(values, 65536)).astype(">i4").tobytes()


def curve_tag(*words):
    return b"curv\0\0\0\0" + len(words).to_bytes(4) + np.array(words, ">u2").tobytes()


def box(kind, *pieces):
    body = b"".join(pieces)
    return struct.pack(">I4s", 8 + len(body), kind) + body


def _tile(pixels, codec, form):
    """Return a coded picture and its configuration box, as an MP4 holds them."""
    quiet = {"x265-params": "log-level=none:qp=4:pools=none", "preset": "ultrafast"}
    with av.open(file := io.BytesIO(), "w", "mp4") as container:
        stream = container.add_stream(codec, options=quiet)
        stream.height, stream.width, stream.pix_fmt = *pixels.shape[:2], form
        frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(pixels), "rgb24")
        frame = frame.reformat(format=form, dst_colorspace="itu601", dst_color_range="MPEG")
        (packet,) = stream.encode(frame) + stream.encode()
        packet.pts = packet.dts = 0  # x265 leaves a lone frame's to chance
        container.mux(packet)
    file.seek(0)
    with av.open(file) as container:
        data = bytes(next(container.demux()))
        return data, box(b"hvcC", container.streams[0].codec_context.extradata)


def tiled_heic(path, pixels, *properties, alpha=None, form="yuv444p", side=64):
    """Write a grid of HEVC tiles, with more properties for the whole, and perhaps alpha."""
    height, width = pixels.shape[:2]
    rows, columns = -(-height // side), -(-width // side)
    items, references = [], b""

    def extent(*size):
        return box(b"ispe", struct.pack(">4x2I", *size))

    def add_grid(picture, own):
        nonlocal references
        padding = ((0, rows * side - height), (0, columns * side - width), (0, 0))
        picture, number = np.pad(picture, padding, "edge"), len(items) + 1
        data = struct.pack(">2x2B2H", rows - 1, columns - 1, width, height)
        items.append((b"grid", data, [extent(width, height), *own]))
        for y, x in np.ndindex(rows, columns):
            data, configuration = _tile(
                picture[y * side :][:side, x * side :][:, :side], "libx265", form
            )
            items.append((b"hvc1", data, [configuration, extent(side, side)]))
        tiles = range(number + 1, len(items) + 1)
        references += box(b"dimg", np.array([number, len(tiles), *tiles], ">u2").tobytes())
        return number

    add_grid(pixels, properties)
    if alpha is not None:
        kind = box(b"auxC", bytes(4), b"urn:mpeg:hevc:2015:auxid:1\0")
        number = add_grid(np.dstack([alpha] * 3), [kind])
        references += box(b"auxl", struct.pack(">3H", number, 1, 1))
    kinds = places = links = data = b""
    listed = []
    for number, (kind, body, own) in enumerate(items, 1):
        kinds += box(b"infe", struct.pack(">B3xH2x4sx", 2, number, kind))
        places += struct.pack(">4H2I", number, 1, 0, 1, len(data), len(body))
        links += (
            struct.pack(">HB", number, len(own)) + bytes(range(len(listed) + 1, 256))[: len(own)]
        )
        data, listed = data + body, listed + own
    meta = (
        box(b"hdlr", bytes(8), b"pict", bytes(13)),
        box(b"pitm", struct.pack(">4xH", 1)),
        box(b"iinf", struct.pack(">4xH", len(items)), kinds),
        box(b"iloc", struct.pack(">B3x2BH", 1, 0x44, 0, len(items)), places),
        box(b"iref", bytes(4), references),
        box(b"iprp", box(b"ipco", *listed), box(b"ipma", struct.pack(">4xI", len(items)), links)),
        box(b"idat", data),
    )
    path.write_bytes(box(b"ftyp", b"heic\0\0\0\0mif1heic") + box(b"meta", bytes(4), *meta))
    return path


def psd(path, pixels, resources, mode=3):
    """Write a flat Photoshop file."""
    block = b"".join(
        struct.pack(">4sH2xI", b"8BIM", number, len(data)) + data + bytes(len(data) % 2)
        for number, data in resources.items()
    )
    head = struct.pack(">4sH6xH2I2H4xI", b"8BPS", 1, 3, *pixels.shape[:2], 8, mode, len(block))
    path.write_bytes(head + block + bytes(6) + pixels.transpose(2, 0, 1).tobytes())
    return path


def luminance_chroma_exr(path, luminance, red, blue):
    """Write 8 × 8 pixels of one colour, with chroma at half the resolution."""
    sampling = {b"BY": 2, b"RY": 2, b"Y": 1}
    channels = b"".join(name + struct.pack("<xI4x2I", 1, n, n) for name, n in sampling.items())
    window = (b"box2i", struct.pack("<4i", 0, 0, 7, 7))
    attributes = {
        b"channels": (b"chlist", channels + b"\0"),
        b"compression": (b"compression", b"\0"),
        b"dataWindow": window,
        b"displayWindow": window,
        b"lineOrder": (b"lineOrder", b"\0"),
        b"pixelAspectRatio": (b"float", struct.pack("<f", 1)),
        b"screenWindowCenter": (b"v2f", bytes(8)),
        b"screenWindowWidth": (b"float", struct.pack("<f", 1)),
    }
    head = b"v/1\1\2\0\0\0"
    for name, (kind, value) in attributes.items():
        head += b"%b\0%b\0%b%b" % (name, kind, struct.pack("<I", len(value)), value)
    chroma = [blue / luminance - 1] * 4 + [red / luminance - 1] * 4
    rows = [np.array(chroma * (1 - y % 2) + [luminance] * 8, "<f2").tobytes() for y in range(8)]
    rows = [struct.pack("<2i", y, len(row)) + row for y, row in enumerate(rows)]
    offsets = np.cumsum([len(head) + 1 + 64, *map(len, rows[:-1])], dtype="<u8")
    path.write_bytes(head + b"\0" + offsets.tobytes() + b"".join(rows))
    return path
