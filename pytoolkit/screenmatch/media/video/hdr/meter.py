"""Measure the light of a video as it is written."""

from dataclasses import replace

import av
import numpy as np

from screenmatch.media.colour_tags.hdr10 import Light, measure_light
from screenmatch.media.video.clock import Packet
from screenmatch.media.video.planes import Sampling, Signal, rgb_strips
from screenmatch.spec.displays import Display

__all__ = ["Meter"]

_DECODERS = {"av1": "libdav1d"}  # FFmpeg's own needs hardware


class Meter:
    """Decodes what an encoder gives, since its ringing can add a half to a highlight."""

    def __init__(self, encoder: av.VideoCodecContext, signal: Signal, display: Display) -> None:
        family = encoder.codec.canonical_name
        decoder = av.CodecContext.create(_DECODERS.get(family, family), "r")
        assert isinstance(decoder, av.VideoCodecContext)
        decoder.width, decoder.height = encoder.width, encoder.height
        decoder.extradata, decoder.thread_count = encoder.extradata, encoder.thread_count
        if family == "prores":  # whose tag gives its depth
            decoder.codec_tag = encoder.codec_tag
        self._decoder, self._signal, self._display = decoder, signal, display
        self.light = Light()

    def add(self, frame: av.VideoFrame | None, packets: list[Packet]) -> None:
        """Take what the encoder was given, which is None at the end, and what it gave."""
        if self._decoder.name == "ffv1":  # which loses nothing
            shown = [frame] if frame else []
        else:
            ending = [] if frame else [None]
            shown = [
                each for packet in (*packets, *ending) for each in self._decoder.decode(packet)
            ]
        for each in shown:
            self.light = self.light.covering(self._measure(each))

    def _measure(self, frame: av.VideoFrame) -> Light:
        signal = replace(self._signal, sampling=Sampling.holding(frame.format))
        light = measure_light(rgb_strips(frame, signal), self._display)
        if signal.sampling.chroma not in ("420", "422"):
            return light
        # Some programs interpolate chroma, and others repeat it.
        top = max(each.max() for each in rgb_strips(frame, signal, reversible=True))
        return light.covering(Light(measure_light([np.full((1, 1, 3), top)], self._display).pixel))
