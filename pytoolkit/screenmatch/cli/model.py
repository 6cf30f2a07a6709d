"""`screenmatch model`."""

from pathlib import Path

import click

from screenmatch.cli._options import overwrite_option
from screenmatch.files import read_text, write_text
from screenmatch.method.model_file import BUILTIN_MODELS, MAX_BYTES, load_model, model_to_toml
from screenmatch.method.settings import DEFAULTS
from screenmatch.spec.parsing import look_up
from screenmatch.spec.toml_text import tidy


@click.command("model")
@click.argument("name", default=DEFAULTS["model"])
@click.argument("out", required=False, type=click.Path(path_type=Path))
@overwrite_option
def command(name: str, out: Path | None, overwrite: bool) -> None:
    """Check a model, and print its TOML or write it to OUT.

    NAME is acuity (the default), fitted, paper or the path of a model file. OUT is the plain
    UTF-8 that the plugin loads, with every note and comment kept. With --overwrite it may be the
    same file.
    """
    text = model_to_toml(load_model(name))
    if out is None:
        # Bytes, because TOML is UTF-8 whatever the terminal's encoding.
        click.echo(text.encode(), nl=False)
    else:
        source = look_up(name, BUILTIN_MODELS) or Path(name)
        remarks = _remarks(read_text(source, limit=MAX_BYTES)) if source.is_file() else ""
        write_text(out, remarks + text, overwrite=overwrite)


def _remarks(text: str) -> str:
    """Return as comments what a model does not keep: a title, and each line with a comment."""
    lines = []
    for line, tidied in zip(text.split("\n"), tidy(text).split("\n"), strict=True):
        words = "".join(each if each.isprintable() else " " for each in line).strip()
        if "#" in words or (words and not tidied.strip() and not words.startswith("```")):
            lines.append(words if words.startswith("#") else f"# {words}")
    return "".join(f"{line}\n" for line in dict.fromkeys(lines))
