"""`screenmatch plugin`."""

from pathlib import Path

import click

from screenmatch import plugin
from screenmatch.cli._options import overwrite_option
from screenmatch.cli._output import note

_folder_option = click.option(
    "--dir",
    "folder",
    type=click.Path(file_okay=False, readable=False, path_type=Path),
    metavar="DIR",
    help=f"The folder of plugins.  [default: {plugin.standard_folder()}]",
)


@click.group("plugin")
def command() -> None:
    """Install the OpenFX plugin, for Resolve, Nuke and Natron."""


@command.command()
@_folder_option
@overwrite_option
def install(folder: Path | None, overwrite: bool) -> None:
    """Copy the plugin to where hosts look."""
    bundle = plugin.install(folder, overwrite=overwrite)
    click.echo(bundle)
    if not plugin.hosts_search(bundle.parent):
        note(f"Hosts do not look there by themselves: add {bundle.parent} to OFX_PLUGIN_PATH.")
    note("Restart the host, and look for ScreenMatch. In Resolve, first enable it in Preferences.")


@command.command()
@_folder_option
def uninstall(folder: Path | None) -> None:
    """Remove the installed plugin."""
    note(f"Removed {plugin.uninstall(folder)}.")


@command.command()
def path() -> None:
    """Print where the package keeps the plugin's bundle."""
    click.echo(plugin.bundle_path())
