"""What a video states about its HDR master, anywhere along its length."""

import re
import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress

import av
from av.bitstream import BitStreamFilterContext

from screenmatch.media.colour_tags.hdr10 import Hdr10, Light
from screenmatch.media.video.clock import Packet

__all__ = ["IN_STREAM", "ambient_of", "hdr10_of", "statements"]

# The codecs whose packets hold the values, and the type of the unit that does: SEI, or metadata.
IN_STREAM = {"h264": 6, "hevc": 39, "av1": 5}

# The type and the length of either message, then as many bytes as it can take.
_MESSAGE = re.compile(rb"(?:\x89\x18|\x1a\x02).{0,36}|(?:\x90\x04|\x06\x01).{0,6}", re.DOTALL)


def hdr10_of(frame: av.VideoFrame) -> Hdr10:
    """Read FFmpeg's AVMasteringDisplayMetadata and AVContentLightMetadata."""
    mastering, light = [], None
    if (data := frame.side_data.get("MASTERING_DISPLAY_METADATA")) is not None:
        *ratios, has_primaries, has_luminance = struct.unpack_from("22i", bytes(data))
        known = [has_primaries] * 8 + [has_luminance] * 2
        mastering = [value * bool(each) for value, each in zip(_values(ratios), known, strict=True)]
    if (data := frame.side_data.get("CONTENT_LIGHT_LEVEL")) is not None:
        light = Light(*struct.unpack_from("2I", bytes(data)))
    return Hdr10.stated(mastering, light)


def ambient_of(frame: av.VideoFrame) -> tuple[float, ...]:
    """Return the lux, x and y of the light that a frame is to be seen in, if it says."""
    data = frame.side_data.get("AMBIENT_VIEWING_ENVIRONMENT")
    return () if data is None else _values(struct.unpack_from("6i", bytes(data)))


def statements(stream: av.VideoStream, packets: Iterable[Packet]) -> Iterator[Hdr10]:
    """Yield what key frames state, decoding only those whose messages have not been seen."""
    context, seen = stream.codec_context, set()
    unit = IN_STREAM[context.codec.canonical_name]
    sieve = BitStreamFilterContext(f"filter_units=pass_types={unit}", stream)
    for packet in packets:
        if not packet.size or not packet.is_keyframe:
            continue
        with suppress(av.FFmpegError):  # damage is reported when the frame is read
            units = b"".join(map(bytes, sieve.filter(av.Packet(bytes(packet)))))
            if (messages := tuple(_MESSAGE.findall(units))) and messages not in seen:
                seen.add(messages)
                context.flush_buffers()
                yield from map(hdr10_of, context.decode(packet) + context.decode(None))


def _values(ratios: Iterable[int]) -> tuple[float, ...]:
    numbers = iter(ratios)
    return tuple(above / below if below else 0 for above, below in zip(numbers, numbers))  # noqa: B905
