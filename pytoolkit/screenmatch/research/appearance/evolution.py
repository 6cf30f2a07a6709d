"""Running an evolution equation to its steady state."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from screenmatch.errors import ScreenmatchError
from screenmatch.method.arrays import Floats
from screenmatch.spec.parsing import number

__all__ = ["TOLERANCE", "Solver", "settle"]

TOLERANCE = 1e-5
_RUNAWAY = 1e9


@dataclass(frozen=True, kw_only=True)
class Solver:
    """How to reach a steady state.

    The residual is the largest |∂J/∂t| over the picture, divided by the rate at which its mean
    settles (β, or α + β in LHE). The run ends once that is within `tolerance`; None leaves the
    figure to the model. With no `time_step`, each step solves the linear terms exactly, which is
    stable whatever their weights. With one, steps are Euler's: J += time_step × ∂J/∂t.
    `on_step` gets the number of steps so far, the residual and the response, from step 0 on.
    """

    tolerance: float | None = None
    max_iterations: int = 1000
    time_step: float | None = None
    on_step: Callable[[int, float, Floats], None] | None = None

    def __post_init__(self) -> None:
        for key, span in (("tolerance", (1e-13, 1)), ("time_step", (1e-9, 1e3))):
            if (value := getattr(self, key)) is not None:
                object.__setattr__(self, key, number(key.replace("_", " "), value, *span))
        limit = int(number("the limit on iterations", self.max_iterations, 1, 1e7))
        object.__setattr__(self, "max_iterations", limit)


def settle(
    start: Floats,
    velocity: Callable[[Floats], Floats],
    undamp: Callable[[Floats], Floats],
    rate: float,
    solver: Solver,
    *,
    tolerance: float = TOLERANCE,
    feedback: float = 0.0,
) -> tuple[Floats, int, float]:
    """Return the steady state of ∂J/∂t = `velocity`(J), the steps taken and the residual.

    `undamp` inverts the operator of the linear terms. Where the equation descends an energy whose
    pairwise part is concave, the step `undamp`(∂J/∂t) minimises a bound that touches that energy
    from above, so the energy cannot rise: the concave-convex procedure.

    Such steps shrink the error by the factor `feedback`. Given that figure, and if it is below 1,
    they take on Polyak's momentum, which about halves their number but may overshoot.
    """
    momentum = (1 - (1 - feedback) ** 0.5) ** 2 if 0 < feedback < 1 else 0.0
    step = np.zeros(start.shape)
    state, steps, tolerance = start, 0, solver.tolerance or tolerance
    while True:
        change = velocity(state)
        residual = max(float(change.max()), -float(change.min())) / rate
        if solver.on_step:
            solver.on_step(steps, residual, state)
        if residual <= tolerance:
            return state, steps, residual
        if steps == solver.max_iterations:
            cure = "Shorten the time step, allow" if solver.time_step else "Lower gamma, allow"
            raise ScreenmatchError(
                f"no steady state after {steps} iterations: the residual is {residual:.2g}, above "
                f"the tolerance of {tolerance:g}. {cure} more iterations or raise the tolerance."
            )
        steps += 1
        if solver.time_step:
            _check_stability(change, undamp, solver.time_step, steps)
            step = solver.time_step * change
        elif momentum and np.vdot(step, change) > 0:
            step = undamp(change) + momentum * step
        else:
            step = undamp(change)
        state = state + step
        if not np.abs(state).max() < _RUNAWAY:
            raise ScreenmatchError(f"the evolution diverged at iteration {steps}. Lower gamma.")


def _check_stability(
    change: Floats, undamp: Callable[[Floats], Floats], time_step: float, steps: int
) -> None:
    # Euler's step amplifies any pattern that is damped faster than 2 / time_step. Catching such a
    # pattern once it dominates the change is far quicker than waiting for an overflow.
    damping = np.vdot(change, change) / np.vdot(change, undamp(change))
    if time_step * damping > 2 + 1e-9:
        raise ScreenmatchError(
            f"the evolution diverged at iteration {steps}: a time step of {time_step:g} is too "
            "long. Keep it under 1 / (alpha + beta), or leave it out."
        )
