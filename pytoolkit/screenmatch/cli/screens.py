"""`screenmatch screens`."""

from fractions import Fraction

import click

from screenmatch.cli._output import note, table
from screenmatch.spec.screen_text import parse_screen
from screenmatch.spec.screens import SCREENS, Screen

_ASPECTS = {"2.39:1": 2.39, "9:16": 9 / 16}


@click.command("screens")
@click.argument("typed", metavar="[SCREEN]...", nargs=-1)
def command(typed: tuple[str, ...]) -> None:
    """List the named screens, or give the viewing angle of each SCREEN.

    A SCREEN is a name, an angle (12deg), a distance in picture heights (3H), or a diagonal and a
    distance (55in@2.7m), which can have a shape (34in@80cm,21:9).
    """
    screens = [parse_screen(each) for each in typed] or list(SCREENS.values())
    table([("name", "degrees", *_ASPECTS, "shape", "basis"), *map(_row, screens)])
    note("The degrees are a 16:9 picture's height; the next two columns fit other pictures in.")
    if not typed:
        note("Also: an angle (12deg), picture heights (3H), a diagonal and distance (55in@2.7m).")
        note("Observers were tested on cinema to mobile only; other pairs are interpolated.")


def _row(screen: Screen) -> tuple[str, ...]:
    degrees = f"{screen.angle:g}" if screen.basis else f"{screen.angle:.2f}"
    others = (f"{screen.angle_for(aspect):.2f}" for aspect in _ASPECTS.values())
    shape = "any"
    if screen.shape:
        ratio = Fraction(screen.shape).limit_denominator(100)
        shape = screen.name.partition(",")[2] or f"{ratio.numerator}:{ratio.denominator}"
        shape = shape.replace("8:5", "16:10") + (", turns" if screen.turns else "")
    return screen.name, degrees, *others, shape, screen.basis
