"""The whole method as one pass in the DaVinci Color Transform Language."""

from screenmatch.shaders.dctl.program import dctl_obstacle, dctl_text

__all__ = ["dctl_obstacle", "dctl_text"]
