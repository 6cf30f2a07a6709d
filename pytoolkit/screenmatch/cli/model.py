"""`screenmatch model`."""

import click

from screenmatch.method.model_file import load_model, model_to_toml
from screenmatch.method.settings import DEFAULTS


@click.command("model")
@click.argument("name", default=DEFAULTS["model"])
def command(name: str) -> None:
    """Check a model and print its TOML.

    NAME is acuity (the default), fitted, paper or the path of a model file.
    """
    # Bytes, because TOML is UTF-8 whatever the terminal's encoding.
    click.echo(model_to_toml(load_model(name)).encode(), nl=False)
