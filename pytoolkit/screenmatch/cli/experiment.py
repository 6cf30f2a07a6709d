"""`screenmatch experiment`."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from screenmatch.cli._browser import open_option, open_page
from screenmatch.cli._options import given_options, method_option, method_options
from screenmatch.cli._output import note, table
from screenmatch.cli._research import load_means, mean_cells
from screenmatch.errors import ScreenmatchError
from screenmatch.method.settings import DEFAULTS, Settings
from screenmatch.spec.displays import parse_display
from screenmatch.spec.parsing import choose, number
from screenmatch.spec.screen_text import parse_screen
from screenmatch.spec.screens import SHAPE_RANGE

if TYPE_CHECKING:
    from screenmatch.research.experiment.study import Setup, Study
    from screenmatch.research.stimuli import Rings

F = TypeVar("F", bound=Callable[..., Any])

_answers_argument = click.argument(
    "answers", metavar="ANSWERS.csv", type=click.Path(path_type=Path)
)


@click.group("experiment")
def command() -> None:
    """Run the paper's studies in a browser, with your own observers and screens.

    Each study prints an address on this machine, and adds every answer to ANSWERS.csv. Ctrl-C
    stops it and prints a summary; the same command resumes it.
    """


def _study_options(function: F) -> F:
    for option in (
        open_option,
        click.option(
            "--port", type=click.IntRange(0, 65535), help="[default: the last one, or a free one]"
        ),
        click.option(
            "--monitor",
            default="srgb",
            metavar="DISPLAY",
            help="What the observer's monitor makes of the browser's codes: srgb, gamma22 or "
            "rec709.  [default: srgb]",
        ),
        method_option("target", default=DEFAULTS["target"]),
        method_option("source", default=DEFAULTS["source"]),
        _answers_argument,
    ):
        function = option(function)
    return function


@command.command()
@_study_options
def bars(**values: Any) -> None:
    """Match grey bars across the two sizes: 15 trials."""
    from screenmatch.research.experiment.matching import BarsStudy

    _serve(BarsStudy(_setup(values)), values)


@command.command()
@_study_options
@click.option(
    "--sets",
    default="1,2,3,4",
    metavar="LIST|FILE",
    help="Some of the paper's sets, or the answers to `screen`.  [default: 1,2,3,4]",
)
@click.option("--best", type=click.IntRange(1), help="Take only this many of the picks.")
def rings(sets: str, best: int | None, **values: Any) -> None:
    """Match coloured rings at each size: 6 trials a colour set."""
    from screenmatch.research.experiment.matching import RingsStudy

    chosen, screened = _ring_sets(sets, values["answers"])
    _serve(RingsStudy(_setup(values), chosen[:best], screened), values)


@command.command()
@_study_options
@click.option("--count", type=click.IntRange(1, 1000), default=100, help="[default: 100]")
@click.option("--seed", type=click.IntRange(0), default=0, help="For the colours.  [default: 0]")
def screen(count: int, seed: int, **values: Any) -> None:
    """Pick random ring sets with a strong effect, for `rings`."""
    from screenmatch.research.experiment.screening import ScreenStudy

    _serve(ScreenStudy(_setup(values), count, seed), values)


@command.command()
@_study_options
@click.argument("pictures", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--crop", metavar="ASPECT", help="Trim wide pictures' sides to fit: 1 is square.")
@click.option(
    "--repeats",
    type=click.IntRange(1, 10),
    default=1,
    help="Times that each picture comes in each condition.  [default: 1]",
)
@method_options(without=("source", "target", "working_space", "out_display", "framing"))
def natural(pictures: tuple[Path, ...], crop: str | None, repeats: int, **values: Any) -> None:
    """Ask whether reduced pictures look altered, corrected or not.

    PICTURES are stills, or folders of them.
    """
    from screenmatch.research.experiment.natural import NaturalStudy

    study = NaturalStudy(
        pictures,
        Settings.create(**given_options(values)),
        parse_display(values["monitor"]),
        display=values["display"],
        crop=None if crop is None else number("--crop", crop, *SHAPE_RANGE),
        repeats=repeats,
    )
    _serve(study, values)


@command.command()
@_answers_argument
def summary(answers: Path) -> None:
    """Print the results of any study so far."""
    if not _summarise(answers):
        raise ScreenmatchError(f"{answers}: holds no answers yet. Run the study first.")


def _setup(values: dict[str, Any]) -> "Setup":
    from screenmatch.research.experiment.study import Setup

    source, target = parse_screen(values["source"]), parse_screen(values["target"])
    return Setup(source, target, parse_display(values["monitor"]))


def _ring_sets(sets: str, answers: Path) -> "tuple[list[Rings], int | None]":
    from screenmatch.research.experiment.screening import picked_sets
    from screenmatch.research.stimuli import RING_SETS

    if not Path(sets).suffix:
        known = {each.label: each for each in RING_SETS}
        return [choose("ring set", name, known) for name in sets.split(",")], None
    picks, screened = picked_sets(Path(sets), answers)
    note(f"This study's sets are picked from the first {screened} answers in {sets}.")
    return picks, screened


def _serve(study: "Study[Any]", values: dict[str, Any]) -> None:
    from screenmatch.research.experiment.server import open_server

    answers = values["answers"]
    with (
        open_server(study, answers, port=values["port"], report=note) as server,
        suppress(KeyboardInterrupt),
    ):
        note(f"{len(study.trials)} trials for each observer, saved to {answers}. Ctrl-C stops.")
        click.echo(server.url)
        if values["browse"]:
            open_page(server.url)
        server.serve_forever()
    _summarise(answers)


def _summarise(answers: Path) -> bool:
    """Print a study's results, and say whether there were any."""
    from screenmatch.research.sheets import read_rows

    rows = list(read_rows(answers, ("study", "simulated")))
    if not rows:
        return False
    printers = {"bars": _means, "rings": _means, "screen": _ratings, "natural": _shares}
    rows[0].get("study", lambda text: choose("study", text, printers), _means)(answers)
    if simulated := sum(row.text("simulated").casefold() == "yes" for row in rows):
        click.echo(f"Simulated: {simulated} of the {len(rows)} rows came from a scripted browser.")
    return True


def _means(answers: Path) -> None:
    means, _ = load_means([answers], with_paper=False)
    table([("stimulus", "observers", "shift +/- 95%"), *map(mean_cells, means)])
    note(f"Bars are in cd/m2, rings in a*, b*. Next: screenmatch fit {answers} --out MODEL.toml")


def _ratings(answers: Path) -> None:
    from screenmatch.research.experiment.screening import read_ratings

    ratings = read_ratings(answers)
    picks = [each for each in ratings if each.picked]
    cells = [(each.rings.name, f"{each.score:.2f}", str(each.answers)) for each in picks]
    table([("picked set", "score (0 to 2)", "answers"), *cells])
    click.echo(f"{len(picks)} of {len(ratings)} sets picked.")
    if picks:
        note(f"Next: screenmatch experiment rings RINGS.csv --sets {answers}")


def _shares(answers: Path) -> None:
    from screenmatch.research.experiment.natural import PAPER_CHANGED, read_shares

    cells = [
        (
            each.condition,
            each.answer,
            f"{each.count}/{each.total}",
            f"{each.count / each.total:.0%}",
            f"{each.low:.0%} to {each.high:.0%}",
            f"{PAPER_CHANGED[each.condition]:.0%}" if each.answer == "changed" else "",
        )
        for each in read_shares(answers)
    ]
    table([("condition", "answer", "count", "share", "95% interval", "paper"), *cells])
    note("`changed` is `altered` and `maybe` together.")
