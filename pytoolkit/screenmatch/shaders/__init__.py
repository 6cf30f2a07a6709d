"""The method in GLSL, written once in `glsl/`, for players and for the comparison page."""

from screenmatch.shaders.player import obstacle, user_shader

__all__ = ["obstacle", "user_shader"]
