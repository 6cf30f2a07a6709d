"""`screenmatch screens`."""

import click

from screenmatch.cli._output import note, table
from screenmatch.spec.screens import SCREENS


@click.command("screens")
def command() -> None:
    """List the named screens and their viewing angles."""
    rows = [(each.name, f"{each.angle:g}", each.basis) for each in SCREENS.values()]
    table([("name", "degrees", "basis"), *rows])
    note("Also: an angle (12deg), picture heights (3H), a 16:9 diagonal and distance (55in@2.7m).")
    note("Observers were tested on cinema to mobile only; other pairs are interpolated.")
