"""The `screenmatch` program: finds the commands, and turns any failure into one line."""

import importlib
import pkgutil
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

import click

from screenmatch import __version__
from screenmatch.cli._cure import with_cure
from screenmatch.cli._output import note
from screenmatch.errors import ScreenmatchError, ScreenmatchWarning
from screenmatch.spec.parsing import choose

__all__ = ["main", "program"]

_INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        modules = pkgutil.iter_modules([str(Path(__file__).parent)])
        return sorted(module.name for module in modules if not module.name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        names = {name: name for name in self.list_commands(ctx)}
        if ctx.resilient_parsing and cmd_name not in names:
            return None
        module = importlib.import_module(f"screenmatch.cli.{choose('command', cmd_name, names)}")
        command: click.Command = module.command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="screenmatch %(version)s")
def program() -> None:
    """Pre-correct pictures so that they look the same on a screen of another size.

    Start with `screenmatch demo`, then `screenmatch apply IN OUT --from cinema --to phone`.
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    with warnings.catch_warnings():
        _show_warnings_as_notes()
        try:
            status = program.main(arguments, "screenmatch", standalone_mode=False)
        except click.exceptions.NoArgsIsHelpError as error:
            error.show()
            return error.exit_code
        except click.UsageError as error:
            path = error.ctx.command_path if error.ctx else "screenmatch"
            return _fail(f"{error.format_message()} See `{path} --help`.", error.exit_code)
        except click.Abort:
            return _fail("interrupted.", _INTERRUPTED)
        except ScreenmatchError as error:
            return _fail(with_cure(error, sys.argv[1:] if arguments is None else arguments))
        except click.ClickException as error:
            return _fail(str(error))
        except OSError as error:
            return _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
        except MemoryError:
            return _fail("out of memory. Close other programs, or use a smaller picture.")
    return status if isinstance(status, int) else 0


def _fail(message: str, status: int = 1) -> int:
    note(f"screenmatch: {message}")
    return status


def _show_warnings_as_notes() -> None:
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            note(f"Note: {message}")

    warnings.simplefilter("always", ScreenmatchWarning)
    warnings.showwarning = show
