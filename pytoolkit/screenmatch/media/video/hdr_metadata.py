"""HDR10's static metadata: the mastering display (SMPTE ST 2086) and the content light levels."""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Self

import av

from screenmatch.media.video import ebml
from screenmatch.media.video.ebml import element

__all__ = ["HdrMetadata"]

_FOURCC = {"prores": b"apch", "dnxhd": b"AVdn", "ffv1": b"FFV1", "h264": b"H264", "hevc": b"hvc1"}
_PARAMETERS = {
    "h264": ("mastering-display", "cll"),
    "hevc": ("master-display", "max-cll"),
    "av1": ("mastering-display", "content-light"),
}


@dataclass(frozen=True)
class HdrMetadata:
    """Either part may be empty."""

    mastering: tuple[float, ...] = ()  # x and y of red, green, blue and white; least and most cd/m²
    light: tuple[int, ...] = ()  # MaxCLL and MaxFALL, in cd/m²

    @classmethod
    def of(cls, frame: av.VideoFrame) -> Self:
        """Read FFmpeg's AVMasteringDisplayMetadata and AVContentLightMetadata."""
        mastering: tuple[float, ...] = ()
        light: tuple[int, ...] = ()
        if (data := frame.side_data.get("MASTERING_DISPLAY_METADATA")) is not None:
            *ratios, has_primaries, has_luminance = struct.unpack_from("22i", bytes(data))
            if has_primaries and has_luminance and all(ratios[1::2]):
                mastering = tuple(n / d for n, d in zip(ratios[::2], ratios[1::2], strict=True))
        if (data := frame.side_data.get("CONTENT_LIGHT_LEVEL")) is not None:
            light = struct.unpack_from("2I", bytes(data))
        return cls(mastering, light)

    def __bool__(self) -> bool:
        return bool(self.mastering or self.light)

    def encoder_parameters(self, family: str) -> list[str]:
        """Return what makes x264, x265 or SVT-AV1 write these into the stream itself."""
        names = _PARAMETERS[family]
        parameters = []
        if self.mastering:
            rx, ry, gx, gy, bx, by, wx, wy = (round(50000 * each) for each in self.mastering[:8])
            least, most = (round(10000 * each) for each in self.mastering[8:])
            if family == "av1":  # which takes the values themselves
                rx, ry, gx, gy, bx, by, wx, wy, least, most = self.mastering  # type: ignore[assignment]
            value = f"G({gx},{gy})B({bx},{by})R({rx},{ry})WP({wx},{wy})L({most},{least})"
            parameters.append(f"{names[0]}={value}")
        if self.light:
            parameters.append(f"{names[1]}={self.light[0]},{self.light[1]}")
        return parameters

    @contextmanager
    def template(self, family: str) -> Iterator[av.VideoStream]:
        """Yield an empty stream of a codec that carries these, to make an output stream from.

        PyAV has no call that sets them on a stream, but it copies them from a template. So this
        spells out the header of a Matroska file (RFC 9559) and has FFmpeg read it.
        """
        colour = b"".join(map(element, (ebml.MAX_CLL, ebml.MAX_FALL), self.light))
        if self.mastering:
            values = enumerate((*self.mastering[:8], self.mastering[9], self.mastering[8]), 1)
            floats = (element(ebml.MASTERING + i, struct.pack(">d", value)) for i, value in values)
            colour += element(ebml.MASTERING, b"".join(floats))
        video = element(ebml.WIDTH, 16) + element(ebml.HEIGHT, 16) + element(ebml.COLOUR, colour)
        bitmap = struct.pack("<3I2H4s20x", 40, 16, 16, 1, 0, _FOURCC[family])
        track = (
            element(ebml.NUMBER, 1)
            + element(ebml.TYPE, 1)  # video
            + element(ebml.CODEC, b"V_MS/VFW/FOURCC")
            + element(ebml.CODEC_PRIVATE, bitmap)
            + element(ebml.VIDEO, video)
        )
        with av.open(io.BytesIO(ebml.one_track_file(track)), "r", "matroska") as container:
            yield container.streams.video[0]
