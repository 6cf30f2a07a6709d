"""Tell the user what a video has beside its pixels that an output will not."""

import av

from screenmatch.errors import warn
from screenmatch.media.video.pictures import VideoSource
from screenmatch.media.video.reader import Video

__all__ = ["note_frame_data", "note_side_data"]

_SIDE_DATA = {
    "DOVI_METADATA": "Dolby Vision metadata",
    "DYNAMIC_HDR_PLUS": "HDR10+ metadata",
    "DYNAMIC_HDR_VIVID": "HDR Vivid metadata",
    "AMBIENT_VIEWING_ENVIRONMENT": "the ambient viewing environment",
    "A53_CC": "closed captions",
    "STEREO3D": "the stereo 3D tag",
    "SPHERICAL": "the spherical video tag",
    "ICC_PROFILE": "the ICC profile",
    "MASTERING_DISPLAY_METADATA": "the HDR mastering display",
    "CONTENT_LIGHT_LEVEL": "the HDR content light levels",
}


def note_side_data(source: VideoSource, carried: list[str]) -> None:
    """Name what the source has and the output will not, as far as its first frame shows."""
    note_frame_data(source.first_frame, carried)
    if isinstance(source, Video) and source.header.stereo:
        warn("each frame holds a view for each eye, and the two are corrected as one picture.")
    if any(source.crop):
        warn("the input's crop is applied, which leaves {} x {} pixels.".format(*source.size))
    if isinstance(source, Video) and source.header.dolby:
        warn(f"{_SIDE_DATA['DOVI_METADATA']} cannot be carried over.")
    if isinstance(source, Video) and (jumps := source.clock.jumps):
        largest = float(max(jumps, key=abs))
        times = f"{len(jumps)} times, by up to" if len(jumps) > 1 else "by"
        warn(f"the input's clock jumps {times} {largest:+.2f} s. The output runs on unbroken.")


def note_frame_data(frame: av.VideoFrame, carried: list[str]) -> None:
    """Name what a frame has and the output will not. Captions may start at any frame."""
    for kind in frame.side_data:
        if kind.name in _SIDE_DATA and kind.name not in carried:
            warn(f"{_SIDE_DATA[kind.name]} cannot be carried over.")
