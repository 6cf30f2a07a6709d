"""`screenmatch pool`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

import click

from screenmatch.cli._options import overwrite_option
from screenmatch.cli._output import note, table
from screenmatch.errors import ScreenmatchError
from screenmatch.files import write_text

if TYPE_CHECKING:
    from screenmatch.compare.answers import Condition, Observer
    from screenmatch.compare.pooling import Estimate

# For an interval that lies below no effect, holds it, and lies above it.
_MATCH_VERDICTS = (
    "They matched the original with the opposite of the correction.",
    "The interval includes 0, so these matches do not show that any correction is needed.",
    "The correction helped them to match the original.",
)
_BLIND_VERDICTS = (
    "The uncorrected copy matched better.",
    "The interval includes 50%, so that could be chance.",
    "The corrected copy matched better.",
)


@click.command("pool")
@click.argument("files", metavar="CSV...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "--save-preset",
    "preset",
    metavar="FILE.toml",
    type=click.Path(path_type=Path),
    help="Write the pooled strength, with its screens and model, as a preset for `apply`.",
)
@overwrite_option
def command(files: tuple[Path, ...], preset: Path | None, overwrite: bool) -> None:
    """Pool several observers' answers to the comparison page's tests.

    Each CSV is from "Find my strength" or from the blind test. Answers are pooled where the test
    and its settings are the same, and every observer counts once.
    """
    from screenmatch.compare.answers import read_answers

    groups = read_answers(files)
    if preset:
        if preset.suffix.lower() != ".toml":  # as `--save-preset *.csv` would have it
            raise ScreenmatchError(f"{preset}: a preset's name must end in .toml. Rename it.")
        write_text(preset, _preset(groups), overwrite=overwrite)
    for index, (condition, observers) in enumerate(groups.items()):
        if index:
            click.echo()
        _report(condition, observers)
    if preset:
        note(f"Use it with: screenmatch apply IN OUT --preset {shlex.quote(str(preset))}")


def _report(condition: "Condition", observers: "list[Observer]") -> None:
    from screenmatch.compare.pooling import of_observer, pooled

    blind = condition.blind
    table([(f"{'Blind test' if blind else 'Find my strength'}: {_flags(condition)}",)])
    rows = [("observer", "trials", "chose corrected" if blind else "strength", "95% interval")]
    for each in observers:
        own = of_observer(each, blind=blind)
        rows.append((each.name, str(len(each.values)), *_figures(own, blind=blind)))
    whole = pooled(observers, blind=blind)
    if whole.interval:
        trials = sum(len(each.values) for each in observers)
        rows.append((f"all {len(observers)} observers", str(trials), *_figures(whole, blind=blind)))
    table(rows)
    click.echo(_verdict(whole, blind=blind))


def _flags(condition: "Condition") -> str:
    words = []
    for key, value in condition.options:
        text = f"{value:g}" if isinstance(value, float) else str(value)
        words += [f"--no-{key}"] if value is False else [f"--{key}", text]
    return shlex.join(words)


def _figures(estimate: "Estimate", *, blind: bool) -> tuple[str, str]:
    form = "z.0%" if blind else "z.2f"
    ends = " to ".join(format(end, form) for end in estimate.interval or ())
    return format(estimate.value, form), ends or "too few trials"


def _verdict(estimate: "Estimate", *, blind: bool) -> str:
    if not estimate.interval:
        return "One observer says nothing of others. Pool at least two, with the same settings."
    low, high = estimate.interval
    none, verdicts = (0.5, _BLIND_VERDICTS) if blind else (0, _MATCH_VERDICTS)
    return verdicts[(high >= none) + (low > none)]


def _preset(groups: "dict[Condition, list[Observer]]") -> str:
    import tomli_w

    from screenmatch.compare.pooling import pooled

    matches = [condition for condition in groups if not condition.blind]
    if len(matches) != 1:
        raise ScreenmatchError(
            'a preset takes "Find my strength" with one set of settings, and these files hold '
            f"{len(matches)}. Give only the files of one."
        )
    observers = groups[matches[0]]
    found = pooled(observers, blind=False)
    comment = f"# A screenmatch preset, from the matches of {len(observers)} observer(s).\n"
    if found.interval:
        comment += f"# The 95% interval of the strength is {_figures(found, blind=False)[1]}.\n"
    options = {"format": 1, **dict(matches[0].options), "strength": round(found.value, 2)}
    return f"{comment}# {_verdict(found, blind=False)}\n{tomli_w.dumps(options)}"
