"""From observers' means to a model that records how it was made."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any, Self

import numpy as np
from tqdm import tqdm

from screenmatch.errors import ScreenmatchError
from screenmatch.method.models import Kernel, Model
from screenmatch.method.settings import Options
from screenmatch.research.fitting.eye import PIVOT, fit_eye
from screenmatch.research.fitting.joint import fit_jointly
from screenmatch.research.fitting.paper import fit_experiment, paper_table
from screenmatch.research.fitting.pictures import Picture, PictureTable, dead_leaves
from screenmatch.research.fitting.tables import StimulusTable
from screenmatch.research.means import Mean, overall_errors
from screenmatch.research.published import CREDIT, paper_means
from screenmatch.spec.parsing import choose, number

__all__ = ["STARTS", "Fitter", "Recipe", "fit", "progress_bar"]

STARTS = 4
MAX_MEANS = 400
MAX_RESTRAINT = 1000.0
MAX_SEED = 2**32 - 1

_PROCEDURES: dict[str, Options] = {
    "eye": {"pivot": "auto", "protect": True},
    "joint": {"pivot": "auto", "protect": True},
    "paper": {"pivot": "median", "protect": False},
}


@dataclass(frozen=True)
class Recipe:
    """How to fit. `restraint` weighs the penalties that spare pictures; `paper` has none."""

    procedure: str = "eye"
    restraint: float = 1.0
    seed: int = 0

    def __post_init__(self) -> None:
        names = {name: name for name in _PROCEDURES}
        object.__setattr__(self, "procedure", choose("procedure", self.procedure, names))
        object.__setattr__(self, "restraint", number("restraint", self.restraint, 0, MAX_RESTRAINT))
        if not isinstance(self.seed, Integral) or not 0 <= self.seed <= MAX_SEED:
            raise ScreenmatchError(
                f"seed must be a whole number from 0 to {MAX_SEED}, not {self.seed!r}."
            )

    @classmethod
    def of(cls, model: Model) -> Self:
        """Return the recipe that a model records, or else the one that gives models of its form."""
        record = model.notes.get("fit")
        stepwise = "joint" if model.update == "soft" else "paper"
        given = {"procedure": "eye" if model.kernels == "eye" else stepwise}
        if isinstance(record, dict):
            given |= {key: record[key] for key in cls.__dataclass_fields__ if key in record}
        try:
            return cls(**given)  # type: ignore[arg-type]
        except ScreenmatchError as error:
            raise ScreenmatchError(f"in [fit] of model '{model.name}', {error}") from error

    @property
    def options(self) -> Options:
        """The settings with which the procedure scores the method."""
        return _PROCEDURES[self.procedure]


class Fitter:
    """Fits any selection of `means` by one recipe, sharing the tables between the fits."""

    def __init__(
        self, means: Sequence[Mean], recipe: Recipe, pictures: Iterable[Picture] | None = None
    ) -> None:
        if not means:
            raise ScreenmatchError(
                "there is nothing to fit. Give matches for bars, or for rings on both screens."
            )
        if not all(isinstance(mean, Mean) for mean in means):
            raise ScreenmatchError("the fit takes means. Pass responses through summarise first.")
        if len(means) > MAX_MEANS:
            raise ScreenmatchError(
                f"the responses cover {len(means)} stimuli; the limit is {MAX_MEANS}. Give fewer."
            )
        self.recipe = recipe
        self._pictures = pictures
        # The widest step becomes the model's own, so that all the data lies within |t| ≤ 1.
        widest = max(means, key=lambda mean: abs(math.log(mean.target.angle / mean.source.angle)))
        angle, scale = widest.source.angle, round(widest.target.angle / widest.source.angle, 12)
        flat = Kernel((0.0,), (1.0,))
        self._blank = Model("", "soft", angle, scale, 1.0, 1.0, flat, flat)

    @cached_property
    def picture_table(self) -> PictureTable:
        """The user's pictures, or else dead leaves."""
        given = self._pictures
        pivot = PIVOT if self.recipe.procedure == "eye" else "mean"
        return PictureTable(dead_leaves(self.recipe.seed) if given is None else given, pivot)

    def __call__(
        self, means: Sequence[Mean], starts: int, tick: Callable[[], object] = lambda: None
    ) -> Model:
        """Return the fit to `means`. No start depends on any data."""
        recipe = self.recipe
        if recipe.procedure != "paper":
            # The eye procedure has penalties of its own, so it takes only the user's pictures.
            wanted = recipe.procedure == "joint" or self._pictures is not None
            pictures = self.picture_table if wanted and recipe.restraint else None
            search = fit_eye if recipe.procedure == "eye" else fit_jointly
            random = np.random.RandomState(recipe.seed)
            return search(self._blank, means, pictures, recipe.restraint, random, starts, tick)
        fits, notes = {}, {}
        for kind in sorted({mean.kind for mean in means}):
            some = [mean for mean in means if mean.kind == kind]
            random = np.random.RandomState(recipe.seed)
            model = fits[kind] = fit_experiment(self._blank, some, random, starts, tick)
            errors = _errors(some, paper_table(some), model)
            notes[kind] = {"n_source": model.n_source, "n_target": model.n_target}
            notes[kind]["error"] = round(overall_errors(some, errors)[kind], 3)
        # A model has room for one pair of exponents. Like `paper`, it takes the rings'.
        model = fits.get("rings") or fits["bars"]
        return replace(model, achromatic=fits.get("bars", model).achromatic, notes={"alone": notes})


def fit(
    means: Sequence[Mean] | None = None,
    *,
    name: str = "custom",
    procedure: str = "eye",
    pictures: Iterable[Picture] | None = None,
    restraint: float = 1.0,
    seed: int = 0,
    sources: Sequence[str] = (),
    progress: bool = False,
) -> Model:
    """Return a model fitted to `means`, by default the paper's.

    `procedure` is `eye`, `joint` or `paper`. The first two are penalised, in proportion to
    `restraint`, for their strength and for moving any `pictures`. `notes["fit"]` records the
    recipe, the data with its `sources`, and the errors.
    """
    if means is None:
        means, sources = paper_means(), [CREDIT]
    recipe = Recipe(procedure, restraint, seed)
    pictures = None if pictures is None else list(pictures)
    fitter = Fitter(means, recipe, pictures)
    searches = len({mean.kind for mean in means}) if recipe.procedure == "paper" else 1
    with progress_bar("Fitting", STARTS * searches, "start", progress) as bar:
        model = fitter(means, STARTS, bar.update)

    options: Any = recipe.options
    errors = _errors(means, StimulusTable(means, **options), model)
    moves = np.linalg.norm(fitter.picture_table.differences(model), axis=1)
    overall = overall_errors(means, errors) | {"pictures": float(moves.mean())}
    record = {
        "procedure": recipe.procedure,
        "restraint": recipe.restraint,
        "seed": int(recipe.seed),
        "data": list(sources),
        "pictures": "synthetic" if pictures is None else [each.name for each in pictures],
        "errors": {key: round(value, 3) for key, value in overall.items()},
        **model.notes,
        "means": [_record(*pair) for pair in zip(means, errors, strict=True)],
    }
    return replace(model, name=name, notes={"fit": record})


def progress_bar(label: str, total: int, unit: str, shown: bool) -> "tqdm[Any]":
    """Return a bar on standard error."""
    return tqdm(desc=label, total=total, unit=unit, disable=not shown, leave=False)


def _errors(means: Sequence[Mean], table: StimulusTable, model: Model) -> list[float]:
    return [mean.error(shift) for mean, shift in zip(means, table.shifts(model), strict=True)]


def _record(mean: Mean, error: float) -> dict[str, Any]:
    keys = ("luminance",) if mean.kind == "bars" else ("a", "b")
    return {
        "stimulus": mean.name,
        "observers": mean.observers,
        **{key: round(value, 3) for key, value in zip(keys, mean.shift, strict=True)},
        "error": round(error, 3),
    }
