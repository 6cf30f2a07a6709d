"""YUV4MPEG2, the bare frames that decoders and encoders pass through pipes."""

from screenmatch.media.video.y4m.reader import Y4mFile, is_y4m, open_pipe
from screenmatch.media.video.y4m.writer import write_pipe

__all__ = ["Y4mFile", "is_y4m", "open_pipe", "write_pipe"]
