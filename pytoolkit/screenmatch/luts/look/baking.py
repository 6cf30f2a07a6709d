"""The look as it is written: plain or fitted to footage, with its show LUT, at its levels."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import PyOpenColorIO as ocio

from screenmatch.luts import accuracy
from screenmatch.luts.choices import DEFAULT_SIZE, FINE_SIZE, Form
from screenmatch.luts.look.levels import at_full_range, legal_nodes
from screenmatch.luts.look.shot import Samples
from screenmatch.luts.look.tables import fitted_look, plain_look
from screenmatch.luts.steps import Steps
from screenmatch.luts.tables import INTERPOLATIONS, Function, Table, apply, lattice, scatter
from screenmatch.method.arrays import Floats
from screenmatch.views.lut_files import ShowLut
from screenmatch.views.operations import Operations

__all__ = ["BakedLook", "bake_look"]

_NO_CORRECTION = 0.001  # mean ΔE00, below which no share of it means anything
_MARGIN = 0.5  # of the limit on the charts, as a picture can dwell where a table is worst
_HALF_CODE = 0.5 / 1023


@dataclass(frozen=True)
class BakedLook:
    """`entries` are what a manifest says of the look, but for its `errors`."""

    table: Table
    errors: accuracy.Errors
    entries: dict[str, Any]


def bake_look(steps: Steps, form: Form, samples: Samples | None) -> BakedLook:
    """Return the look, measured. A working space's has more points if it needs them."""
    baked = _bake(steps, form, samples)
    is_free = steps.settings.working_space and not (form.size or samples)
    if is_free and baked.errors["uniform"]["p99"] > accuracy.LOOK_P99:
        return _bake(steps, replace(form, size=FINE_SIZE), samples)
    return baked


def _bake(steps: Steps, form: Form, samples: Samples | None) -> BakedLook:
    size, show = form.size or DEFAULT_SIZE, form.show
    resampled = bool(show or form.legal)
    look: Function = steps.look
    if samples:
        # Fitted to every other sample, and measured on the rest.
        fine = max(size, DEFAULT_SIZE) if resampled else size
        table = fitted_look(steps, fine, samples.before[::2], samples.after[::2])
        look = partial(apply, table.transform())
    elif not resampled:
        table = plain_look(steps, size)
    entries: dict[str, Any] = {"levels": "legal"} if form.legal else {}
    if show:
        unbaked = table.transform() if samples else None
        table, errors = _with_show_lut(steps, form, show, look)
        entries["show_lut"] = {
            "name": show.path.name,
            "sha256": Operations.of(show.transform).sha256,
            "clipped": _reaches_beyond(show),
            "errors": errors,
        }
    else:
        if form.legal:
            table = Table("look", legal_nodes(look, size, passes_excess=True))
        hosts = [_in_host(table, form, each) for each in INTERPOLATIONS]
        unbaked, errors = hosts[0], accuracy.Yardstick(steps).look(steps.look, hosts)
    footage = None
    if samples:
        errors, footage = _against_footage(steps, unbaked, samples)
    return BakedLook(table, errors, {"size": len(table.values), "footage": footage, **entries})


def _with_show_lut(
    steps: Steps, form: Form, show: ShowLut, look: Function
) -> tuple[Table, accuracy.Errors]:
    """Return the smallest table that is accurate, or failing that the most accurate."""

    def both(values: Floats) -> Floats:
        return look(np.clip(apply(show.transform, values), 0, 1))

    # On the show LUT's own nodes, or a multiple of its cells, nothing of it is lost.
    cells = (show.grid_size or DEFAULT_SIZE) - 1
    own = -(-(DEFAULT_SIZE - 2) // cells) * cells + 1
    yardstick, tried = accuracy.Yardstick(steps, show.transform), []
    for size in [form.size] if form.size else sorted({DEFAULT_SIZE, own, FINE_SIZE}):
        nodes = legal_nodes(both, size, passes_excess=False) if form.legal else both(lattice(size))
        table = Table("look", np.clip(nodes, 0, 1))
        errors = yardstick.look(both, [_in_host(table, form, INTERPOLATIONS[0])])
        mean = accuracy.worst(errors.values())["mean"]
        tried.append((mean, size, table, errors))
        if mean <= _MARGIN * accuracy.SHOW_MEAN:
            break
    return min(tried)[2:]


def _in_host(table: Table, form: Form, interpolation: ocio.Interpolation) -> ocio.Transform:
    transform = table.transform(interpolation)
    return at_full_range(transform) if form.legal else transform


def _reaches_beyond(show: ShowLut) -> bool:
    """Say whether the LUT tells apart, within the display's range, inputs outside 0 to 1."""
    points = 3 * scatter(512) - 1
    wide, clipped = (apply(show.transform, x).clip(0, 1) for x in (points, points.clip(0, 1)))
    return bool(np.abs(wide - clipped).max() > _HALF_CODE)


def _against_footage(
    steps: Steps, look: ocio.Transform, samples: Samples
) -> tuple[accuracy.Errors, dict[str, Any]]:
    rest = slice(len(samples.before) > 1, None, 2)
    before, after = samples.before[rest], samples.after[rest]
    correction = float(steps.difference(before, after).mean())
    left = steps.difference(apply(look, before), after)
    captured = 1 - float(np.mean(left)) / correction if correction >= _NO_CORRECTION else None
    footage = {
        "frames": samples.frames,
        "area": samples.area._asdict(),
        "correction": round(correction, 3),
        "captured": None if captured is None else round(captured, 3),
    }
    return {"footage": accuracy.figures(left)}, footage
