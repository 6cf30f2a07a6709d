"""`screenmatch displays`."""

import click

from screenmatch.cli._output import table
from screenmatch.spec.displays import DISPLAYS
from screenmatch.spec.working_spaces import WORKING_SPACES


@click.command("displays")
def command() -> None:
    """List the displays that code values can refer to, and the working spaces."""
    table([("name", "meaning"), *((each.name, each.description) for each in DISPLAYS.values())])
    click.echo()
    spaces = ((each.name, each.label) for each in WORKING_SPACES.values())
    table([("working space", "meaning"), *spaces])
