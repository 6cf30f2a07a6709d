"""Open a video file, and find the stream that holds its pictures."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import av
from av.container import InputContainer
from av.stream import Disposition

from screenmatch.errors import ScreenmatchError
from screenmatch.media.stills.damage import check_file, ends_early
from screenmatch.media.video import ebml
from screenmatch.method.arrays import MAX_PIXELS, check_size

__all__ = [
    "check_video_file",
    "count_streams",
    "encrypted",
    "is_quicktime",
    "main_stream",
    "open_container",
]

_TEXT_FORMATS = ("tty", "bin", "xbin", "adf", "idf")  # FFmpeg would draw a text file as a video
_ASIDE = Disposition.attached_pic | Disposition.timed_thumbnails
_HEAD = 1 << 16  # bytes; a DCP's header takes a quarter of this
_SMPTE = b"\x06\x0e\x2b\x34"  # starts every MXF key. The eighth byte of one is a version.
_KEY = re.escape(_SMPTE)
# The label of encrypted essence, and the key of an encrypted frame (SMPTE ST 429-6).
_MXF_ENCRYPTED = re.compile(_KEY + rb"....\x0d\x01\x03\x01\x02[\x0b\x7e]\x01\x00", re.DOTALL)
# A header partition, as FFmpeg writes it, and where that says that the footer begins.
_MXF_HEADER = re.compile(_KEY + rb"....\x0d\x01\x02\x01\x01\x02..\x83.{27}(.{8})", re.DOTALL)
_MXF_STEREO = re.compile(_KEY + rb"\x02\x53..\x0d\x01\x01\x01\x01\x01\x63\x00", re.DOTALL)


@contextmanager
def open_container(path: Path, **extra: str) -> Iterator[InputContainer]:
    """Open a local file, which may refer to nothing but other local files."""
    # FFmpeg counts a frame's padding towards its limit.
    options = {"protocol_whitelist": "file", "max_pixels": str(MAX_PIXELS + MAX_PIXELS // 16)}
    try:
        container = av.open(f"file:{path}", options=options | extra, metadata_errors="replace")
    except av.FFmpegError as error:
        raise _not_video(path) from error
    with container:
        yield container


def check_video_file(path: Path) -> int:
    """Return a video's size, having refused what FFmpeg would misread and not say."""
    size = check_file(path)
    with path.open("rb") as file:
        head = file.read(_HEAD)
    if (header := _MXF_HEADER.match(head)) and size <= (footer := int.from_bytes(header[1])):
        raise ends_early(path, size, footer)
    if head.startswith(ebml.HEADER.to_bytes(4)):
        expected = ebml.find(head, ebml.SEGMENT).stop
        if size < expected:
            raise ends_early(path, size, expected)
    elif head.startswith(_SMPTE) and _MXF_ENCRYPTED.search(head):
        raise encrypted(path)
    elif head.startswith(_SMPTE) and _MXF_STEREO.search(head):
        raise ScreenmatchError(
            f"{path}: is a stereoscopic DCP, whose frames alternate between the eyes. "
            "Use the 2D version."
        )
    return size


def main_stream(path: Path, container: InputContainer) -> av.VideoStream:
    """Return the stream that a player would show: the first that is marked as the default."""
    if container.format.name in _TEXT_FORMATS or not container.streams:
        raise _not_video(path)
    streams = [each for each in container.streams.video if not each.disposition & _ASIDE]
    if not streams:
        raise ScreenmatchError(f"{path}: has no pictures. Name a picture, a sequence or a video.")
    stream = next((each for each in streams if each.disposition & Disposition.default), streams[0])
    if stream.codec_context is None:
        raise ScreenmatchError(f"{path}: FFmpeg has no decoder for it. Export it as ProRes.")
    if stream.width or stream.height:
        check_size(stream.width, stream.height, str(path))
    return stream


def count_streams(path: Path) -> Counter[str]:
    """Count by type the streams of a broadcast file, in which they may begin anywhere."""
    limits = dict.fromkeys(("probesize", "analyzeduration"), str(2**50))
    with open_container(path, scan_all_pmts="1", fflags="nobuffer", **limits) as container:
        return Counter(each.type for each in container.streams)


def is_quicktime(container: InputContainer) -> bool:
    """Say whether the file is .mov or .mp4, whose index lists every frame."""
    return container.format.name.startswith("mov")


def encrypted(path: Path) -> ScreenmatchError:
    """Return the refusal of a file whose pictures need a key."""
    return ScreenmatchError(
        f"{path}: is encrypted, and screenmatch takes no keys. Ask for an unencrypted copy."
    )


def _not_video(path: Path) -> ScreenmatchError:
    return ScreenmatchError(
        f"{path}: not a picture or a video, or one that is damaged or ends early. Copy it again."
    )
