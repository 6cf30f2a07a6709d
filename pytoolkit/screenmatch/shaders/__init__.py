"""The method for GPUs, written once: for players, for the comparison page and as a DCTL."""

from screenmatch.shaders.player import obstacle, user_shader

__all__ = ["obstacle", "user_shader"]
