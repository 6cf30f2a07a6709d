"""A few seconds of footage, uncorrected, as a video that the comparison page plays."""

import io
import warnings
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain, islice, takewhile
from typing import Any

import av
import numpy as np
from tqdm import tqdm

from screenmatch.compare.comparison import data_url, framing, reduced_size
from screenmatch.errors import ScreenmatchError, ScreenmatchWarning
from screenmatch.media.frame_list import Frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.source import Source
from screenmatch.media.web_pictures import own_codes
from screenmatch.method.matte import Area

__all__ = ["make_excerpt"]

PIXELS = 1280 * 720
MAX_FRAMES = 1800
USUAL_RATE = 24
# Every browser plays H.264, but not every build of FFmpeg can write it.
_ENCODERS = {
    "libx264": ("mp4", {"crf": "16", "preset": "veryfast"}),
    "libvpx-vp9": ("webm", {"crf": "20", "b": "0", "deadline": "realtime", "cpu-used": "6"}),
}
# The codes are those of the footage's own display. Tagged as sRGB (ITU-T H.273), they reach the
# page's shader unconverted. The matrix is BT.601's, as Chromium's software decoding of BT.709's
# takes 8 codes off a strong blue.
_PRIMARIES, _TRANSFER, _MATRIX, _LIMITED = 1, 13, 6, 1


def make_excerpt(
    source: Source,
    like: TaggedPicture,
    area_in: Callable[[TaggedPicture], Area],
    start: int | None,
    seconds: float,
) -> dict[str, Any] | None:
    """Return the page's entry for the frames from `start`, or None if no video can be made."""
    rate = Fraction(like.rate or USUAL_RATE).limit_denominator(1001)
    count = min(round(seconds * rate), MAX_FRAMES)
    name = next((name for name in _ENCODERS if name in av.codecs_available), None)
    if count < 2 or not name:
        return None
    pictures = _pictures(source, like, start, count)
    opening = list(islice(pictures, 2))
    if len(opening) < 2:
        return None
    area = area_in(opening[0])
    # A video has one shape, so the excerpt ends where the bars change.
    frames = takewhile(lambda each: area_in(each) == area, chain(opening, pictures))
    size = reduced_size(area.width * like.pixel_aspect, area.height, PIXELS)
    width, height = (max(side - side % 2, 2) for side in size)
    kind, options = _ENCODERS[name]
    data = io.BytesIO()
    numbers: list[int | None] = []
    with av.open(data, "w", format=kind) as container:
        stream: Any = container.add_stream(name, rate, options)
        stream.width, stream.height, stream.pix_fmt = width, height, "yuv420p"
        context = stream.codec_context
        context.color_primaries, context.color_trc = _PRIMARIES, _TRANSFER
        context.colorspace, context.color_range = _MATRIX, _LIMITED
        context.gop_size, context.max_b_frames = 12, 0  # so that scrubbing is quick
        for each in tqdm(frames, total=count, unit="frame", leave=False, disable=None, delay=1):
            active = area.of(each.pixels)
            codes = own_codes(active, each.display, width, height, premultiplied=each.premultiplied)
            frame = _ycbcr(codes)
            frame.pts, frame.time_base = len(numbers), 1 / rate
            container.mux(stream.encode(frame))
            numbers.append(each.number)
        container.mux(stream.encode())
    return {
        "url": data_url(f"video/{kind}", data.getvalue()),
        "numbers": numbers,
        "rate": float(rate),
        "framing": framing(like, area),
        "summary": f"frames {numbers[0]} to {numbers[-1]}, {len(numbers) / float(rate):.1f} s at "
        f"{width} × {height} and {float(rate):.4g} frames a second, {data.tell() / 1e6:.2f} MB",
    }


def _ycbcr(codes: np.ndarray) -> av.VideoFrame:
    """Return BT.601 4:2:0 in video levels."""
    width = codes.shape[1]
    rgb = codes.astype(np.float32) / 65535
    weights = np.array([0.299, 0.587, 0.114], np.float32)
    luma = rgb @ weights
    small = (rgb[::2, ::2] + rgb[1::2, ::2] + rgb[::2, 1::2] + rgb[1::2, 1::2]) / 4
    chroma = [128 + 112 * (small[..., i] - small @ weights) / (1 - weights[i]) for i in (2, 0)]
    planes = np.concatenate([plane.ravel() for plane in (16 + 219 * luma, *chroma)])
    return av.VideoFrame.from_ndarray(
        np.rint(planes).astype(np.uint8).reshape(-1, width), "yuv420p"
    )


def _pictures(
    source: Source, like: TaggedPicture, start: int | None, count: int
) -> Iterator[TaggedPicture]:
    """Yield up to `count` frames, for as long as they can be read and are of one kind."""
    wanted = None if start is None else Frames([range(start, start + count)])
    done = 0
    try:
        for frame in islice(source.frames(source.select(wanted).numbers), count):
            picture = source.picture(frame)
            if (picture.pixels.shape, picture.display) != (like.pixels.shape, like.display):
                return
            done += 1
            yield picture
    except ScreenmatchError as error:
        # A video tells only by failing that a range runs past its end.
        if video := source.video:
            first = video.reading.start_frame
            if (first if start is None else start) + done >= first + video.estimated_count - 1:
                return
        warnings.warn(f"the excerpt stops early. {error}", ScreenmatchWarning, stacklevel=2)
