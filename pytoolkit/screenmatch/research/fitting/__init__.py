"""Fitting a model to observers. docs/fitting.md describes the procedures."""

from screenmatch.research.fitting.fitter import fit
from screenmatch.research.fitting.pictures import Picture

__all__ = ["Picture", "fit"]
