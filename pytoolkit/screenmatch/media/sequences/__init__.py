"""Numbered picture files: shot.####.exr, shot.%04d.exr, or the one sequence in a folder."""

from screenmatch.media.sequences.pattern import Pattern, patterns_in
from screenmatch.media.sequences.sequence import Sequence, pattern_in

__all__ = ["Pattern", "Sequence", "pattern_in", "patterns_in"]
