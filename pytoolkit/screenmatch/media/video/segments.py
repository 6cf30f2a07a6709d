"""Encode a video in parts, and join them without encoding again.

A segment holds the encoder's packets as they came, then a table of them in JSON, then the table's
length and a mark. No container would give back every packet's time, duration and bytes unchanged
for every codec; this way a joined file goes through the same muxer as a single pass.
"""

import json
import struct
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path

import av

from screenmatch.errors import ScreenmatchError
from screenmatch.files import atomic_output
from screenmatch.media.colour_tags.hdr10 import Light
from screenmatch.media.video.clock import Packet
from screenmatch.media.video.encoder import Encoder, open_encoder
from screenmatch.media.video.muxer import open_muxer, reporting
from screenmatch.media.video.pictures import VideoSource
from screenmatch.media.video.plan import VideoPlan

__all__ = ["SUFFIX", "count_frames", "join_segments", "write_segment"]

SUFFIX = ".segment"

_MARK = b"screenmatch segment 1"
_ENDING = struct.Struct(f"<2I{len(_MARK)}s")  # the table's length and checksum, and the mark


@dataclass
class _Table:
    header: str = ""  # the codec's, in hexadecimal
    timecode: str | None = None  # of the first frame
    packets: list[list[int]] = field(default_factory=list)  # size, pts, duration, key, checksum
    light: Sequence[float] = (0, 0)  # as measured


@contextmanager
def write_segment(
    path: Path, plan: VideoPlan, source: VideoSource | None, *, threads: int | None
) -> Iterator[Encoder]:
    """Yield a writer of pictures alone. Its file replaces any other, once it is whole."""
    if plan.container.bare:
        raise ScreenmatchError("Y4M cannot be written in segments. Write a .mkv or a .mov.")
    table = _Table()
    with (
        atomic_output(path, overwrite=True) as partial,
        partial.open("wb") as file,
        reporting(path, plan),
    ):

        def store(packet: Packet, timecode: str | None) -> None:
            data, table.timecode = memoryview(packet), timecode
            times = packet.pts or 0, packet.duration or 0
            table.packets.append([file.write(data), *times, packet.is_keyframe, zlib.crc32(data)])

        context = av.CodecContext.create(plan.codec.encoder, "w")
        assert isinstance(context, av.VideoCodecContext)
        open_encoder(context, plan, threads)
        encoder = Encoder(context, plan, source, store)
        yield encoder
        encoder.finish()
        table.header = (context.extradata or b"").hex()
        table.light = encoder.light
        text = json.dumps(asdict(table)).encode()
        file.write(text + _ENDING.pack(len(text), zlib.crc32(text), _MARK))


def count_frames(path: Path) -> int:
    """Return how many frames a segment has: 0 if it is missing, cut short or not a segment."""
    table = _read_table(path)
    return len(table.packets) if table else 0


def join_segments(
    segments: Sequence[Path],
    path: Path,
    plan: VideoPlan,
    source: VideoSource | None,
    *,
    cut: bool,
    overwrite: bool,
    frames: int,
) -> None:
    """Write the video that `write_video` would have, from segments that hold `frames` in all."""
    if (count := sum(map(count_frames, segments))) != frames:
        raise ScreenmatchError(
            f"{path}: its segments hold {count} frames and not {frames}. Rerun with --resume."
        )
    header, last, end = None, None, 0  # `last` and `end` are times of the frames so far
    with open_muxer(path, plan, source, cut=cut, overwrite=overwrite, threads=1) as muxer:
        for segment in segments:
            table = _read_table(segment)
            if table is None:
                raise _spoilt(segment, "is damaged")
            if header is None:
                header = table.header
                muxer.context.extradata = bytes.fromhex(header) or None
            offset = 0 if source else end  # a sequence's frames have no times of their own
            if table.header != header:
                raise _spoilt(segment, "was made by another version of the encoder than the first")
            if last is not None and table.packets[0][1] + offset <= last:
                raise _spoilt(segment, "does not follow the one before it")
            muxer.light = muxer.light.covering(Light(*table.light))
            for packet in _packets(segment, table, offset):
                muxer.add(packet, table.timecode)
            last, end = max((pts + offset, pts + offset + n) for _, pts, n, *_ in table.packets)


def _packets(path: Path, table: _Table, offset: int) -> Iterator[Packet]:
    with path.open("rb") as file:
        for size, pts, duration, key, checksum in table.packets:
            packet = av.Packet(size)
            file.readinto(memoryview(packet))
            if zlib.crc32(packet) != checksum:
                break
            packet.pts, packet.duration, packet.is_keyframe = pts + offset, duration, bool(key)
            yield packet
        else:
            return
    raise _spoilt(path, "is damaged")


def _read_table(path: Path) -> _Table | None:
    try:
        with path.open("rb") as file:
            end = file.seek(-_ENDING.size, 2)
            length, checksum, mark = _ENDING.unpack(file.read())
            if mark != _MARK or length > end:
                return None
            start = file.seek(end - length)
            text = file.read(length)
    except OSError:
        return None
    if zlib.crc32(text) != checksum:
        return None
    table = _Table(**json.loads(text))
    return table if table.packets and sum(each[0] for each in table.packets) == start else None


def _spoilt(path: Path, fault: str) -> ScreenmatchError:
    """Remove a segment that cannot be used, so that the next run makes it again."""
    path.unlink(missing_ok=True)
    return ScreenmatchError(f"{path}: {fault}, and has been removed. Rerun with --resume.")
