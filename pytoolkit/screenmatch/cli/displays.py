"""`screenmatch displays`."""

import click

from screenmatch.cli._output import table
from screenmatch.spec.displays import DISPLAYS


@click.command("displays")
def command() -> None:
    """List the displays that code values can refer to."""
    table([("name", "meaning"), *((each.name, each.description) for each in DISPLAYS.values())])
