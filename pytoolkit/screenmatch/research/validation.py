"""How well a model matches observers, and how little the data pins it."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

import numpy as np

from screenmatch.compensator import Compensator
from screenmatch.errors import ScreenmatchError
from screenmatch.method.arrays import Floats
from screenmatch.method.model_file import load_model
from screenmatch.method.models import Model
from screenmatch.method.settings import DEFAULTS, Options, Settings
from screenmatch.research.fitting.fitter import STARTS, Fitter, Recipe, progress_bar
from screenmatch.research.fitting.pictures import Picture
from screenmatch.research.fitting.tables import probe_mask
from screenmatch.research.means import Mean, half_interval
from screenmatch.research.published import paper_means
from screenmatch.spec.models import KERNEL_TABLES

__all__ = ["Fold", "Validation", "gain_range", "kernel_names", "own_gain", "predict", "validate"]

MAX_RESAMPLES = 10_000
MAX_TABULATED_SETS = 6  # with more, a refit is scored on its held-out set only


@dataclass(frozen=True)
class Fold:
    """A refit without the means at the indices `held_out`, and its shifts by index."""

    held_out: tuple[int, ...]
    model: Model
    shifts: dict[int, Floats]


@dataclass(frozen=True)
class Validation:
    """A model's `shifts` for `means`, with leave-one-out and bootstrap refits by `recipe`."""

    model: Model
    means: Sequence[Mean]
    shifts: Sequence[Floats]
    recipe: Recipe
    folds: list[Fold] = field(default_factory=list)
    resampled: list[Model] = field(default_factory=list)

    @property
    def errors(self) -> list[float]:
        """The model's error for each mean."""
        return [mean.error(shift) for mean, shift in zip(self.means, self.shifts, strict=True)]

    @property
    def held_out(self) -> dict[int, float]:
        """The error of each mean, by index, in the refit that did not see its stimulus."""
        return {i: self.means[i].error(f.shifts[i]) for f in self.folds for i in f.held_out}


def predict(means: Sequence[Mean], **options: Unpack[Options]) -> list[Floats]:
    """Return the shift that `compensate`, given these options, makes in each whole stimulus."""
    shifts, last, picture = [], None, np.empty(0)
    for mean in means:
        scene: Options = {"source": mean.source, "target": mean.target}
        # A stimulus is drawn to fill each screen's angle, whatever the screen's shape.
        scene |= {"display": mean.stimulus.display, "framing": "height"}
        if (mean.stimulus, scene) != last:  # both sides of the bars are one picture
            last = (mean.stimulus, scene)
            picture = Compensator(**(options | scene))(mean.stimulus.draw())
        shifts.append(mean.measure(picture[probe_mask(mean)].mean(0, np.float64)) - mean.shown())
    return shifts


def kernel_names(model: Model) -> list[str]:
    """Return the names of the kernels that a model has."""
    return [row.name for row in KERNEL_TABLES if getattr(model, row.name)]


def own_gain(model: Model, kernel: str, frequencies: Floats) -> Floats:
    """Return a kernel's gain between the model's own screens, by cycles per degree on the first."""
    angle = model.source_angle
    settings = Settings.create(model=model, source=angle, target=angle * model.scale)
    channel = [row.name for row in KERNEL_TABLES].index(kernel)
    return settings.gains(np.multiply(frequencies, angle))[..., channel]


def gain_range(models: Sequence[Model], kernel: str, frequencies: Floats, angle: float) -> Floats:
    """Return the 5th and 95th percentiles of the models' gain in the channel of that `kernel`.

    Each is on its own screens. Frequencies are cycles per degree on a screen of `angle` degrees.
    """
    gains = [own_gain(each, kernel, frequencies * angle / each.source_angle) for each in models]
    return np.asarray(np.percentile(gains, (5, 95), axis=0))


def validate(
    model: str | os.PathLike[str] | Model = DEFAULTS["model"],
    means: Sequence[Mean] | None = None,
    *,
    options: Options | None = None,
    leave_one_out: bool = True,
    resamples: int = 0,
    pictures: Iterable[Picture] | None = None,
    progress: bool = False,
) -> Validation:
    """Score a model, with the method's `options`, against `means`, by default the paper's.

    Refits follow the recipe that the model records, and never start from its constants. They are
    scored with their procedure's own settings. Each bootstrap resample draws bars from the bars
    and rings from the rings, with replacement, and moves each mean by its standard error.
    """
    model, options = load_model(model), options or {}
    means = paper_means() if means is None else means
    if not 0 <= resamples <= MAX_RESAMPLES:
        raise ScreenmatchError(f"resamples must be from 0 to {MAX_RESAMPLES}, not {resamples}.")
    fitter = Fitter(means, Recipe.of(model), pictures)
    groups = _stimulus_groups(means) if leave_one_out else []
    engine: Any = {key: value for key, value in options.items() if key in ("engine", "threads")}
    with progress_bar("Validating", 1 + len(groups) + resamples, "model", progress) as bar:
        shifts = predict(means, **(options | {"model": model}))
        result = Validation(model, means, shifts, fitter.recipe)
        bar.update()
        for group in groups:
            result.folds.append(_fold(fitter, means, group, fitter.recipe.options | engine))
            bar.update()
        random = np.random.RandomState(fitter.recipe.seed)
        for _ in range(resamples):
            result.resampled.append(fitter(_resample(means, random), starts=1))
            bar.update()
    return result


def _stimulus_groups(means: Sequence[Mean]) -> list[tuple[int, ...]]:
    """Return the indices of each stimulus's means, unless it is the only one of its kind.

    Names, not values, tell stimuli apart: one set shown on two displays must be held out whole.
    """
    names = [mean.stimulus.name for mean in means]
    kinds = dict(zip(names, (mean.kind for mean in means), strict=True))
    return [
        tuple(index for index, each in enumerate(names) if each == name)
        for name, kind in kinds.items()
        if list(kinds.values()).count(kind) > 1
    ]


def _fold(fitter: Fitter, means: Sequence[Mean], group: tuple[int, ...], options: Options) -> Fold:
    kind = means[group[0]].kind
    alike = [index for index, mean in enumerate(means) if mean.kind == kind]
    training = alike if fitter.recipe.procedure == "paper" else range(len(means))
    model = fitter([means[index] for index in training if index not in group], STARTS)
    scored = alike if kind == "rings" and len(alike) <= MAX_TABULATED_SETS else list(group)
    shifts = predict([means[index] for index in scored], **(options | {"model": model}))
    return Fold(group, model, dict(zip(scored, shifts, strict=True)))


def _resample(means: Sequence[Mean], random: np.random.RandomState) -> list[Mean]:
    kinds = ([mean for mean in means if mean.kind == kind] for kind in ("bars", "rings"))
    return [_remeasure(some[random.randint(len(some))], random) for some in kinds for _ in some]


def _remeasure(mean: Mean, random: np.random.RandomState) -> Mean:
    """Return the mean as other observers might have given it."""
    # A lone observer's interval comes from their repeats, of which the paper's design has three.
    freedom = mean.observers - 1 if mean.observers > 1 else 2
    errors = np.nan_to_num(mean.interval) / half_interval(np.ones(1), freedom)
    return replace(mean, shift=tuple(mean.shift + errors * random.normal(size=len(errors))))
