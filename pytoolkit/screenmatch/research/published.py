"""Published results, as figures.

Bars and rings were measured by Canham, Vazquez-Corral, Mathieu and Bertalmío (2021), "Matching
visual induction effects on screens of different size", Journal of Vision 21(6):10, CC BY 4.0. The
means are those of its supplement, and the standard errors were computed from the supplement's
responses. Monnier's points were measured by Monnier (2008), Vision Research 48:2708.
The scale factors were fitted by Poirson and Wandell (1993), JOSA A 10:2458.
"""

from dataclasses import dataclass, replace

import numpy as np

from screenmatch.research.means import Mean, half_interval
from screenmatch.research.stimuli import BARS, RING_SETS, Colour, MonnierRings

__all__ = [
    "CREDIT",
    "MONNIER_MEANS",
    "POIRSON_WANDELL",
    "REPORTED_BARS_RMS",
    "REPORTED_RING_ERRORS",
    "REPORTED_UNCORRECTED",
    "MonnierMean",
    "paper_means",
]

CREDIT = "Canham, Vazquez-Corral, Mathieu and Bertalmio (2021), doi:10.1167/jov.21.6.10"

REPORTED_BARS_RMS = 0.45  # cd/m², model-read from the paper's Fig. 9
# Its Table 3: the ΔE of each set (rows) when each set in turn (columns) is held out.
REPORTED_RING_ERRORS = (
    (8.92, 1.58, 2.84, 1.87),
    (1.50, 5.35, 2.84, 1.95),
    (1.61, 1.58, 1.67, 1.65),
    (1.17, 1.46, 2.79, 8.18),
)
REPORTED_UNCORRECTED = (17.39, 13.20, 4.29, 15.00)

# How much of a bar pattern's luminance, red-green and blue-yellow contrast one observer saw, by
# cycles per degree. Model-read from Wandell's Foundations of Vision, Fig. 9.22.
POIRSON_WANDELL = {1: (1.025, 0.560, 0.604), 2: (0.987, 0.559, 0.485), 4: (0.926, 0.464, 0.388)}

_BARS_OBSERVERS = 10
# For each width: the matched code value and its standard error in cd/m². The responses use an
# encoding in which the uncorrected grey appears to be 0.45; they were scaled to 0.412.
_BARS = {
    "white": ((0.3709, 0.78), (0.4095, 0.58), (0.4114, 0.46), (0.4092, 0.42), (0.4074, 0.45)),
    "black": ((0.4196, 0.35), (0.4089, 0.40), (0.4108, 0.37), (0.4043, 0.27), (0.4108, 0.54)),
}
# The test colour with the mean correction applied (its real part, where the correction left the
# gamut); the standard errors of cinema minus mobile in a* and b*; the number of observers. The
# responses' own means differ from these corrections, so the errors are only a guide.
_RINGS = (
    ((0.0204, 0.3422, 0.5950), (2.85, 1.26), 3),
    ((0.0176, 0.3440, 0.0148), (6.29, 1.36), 4),
    ((0.2730, 0.2709, 0.0202), (8.51, 5.24), 3),
    ((0.1583, 0.2771, 0.1746), (20.93, 3.49), 3),
)


def paper_means() -> list[Mean]:
    """Return the paper's ten means for bars and four for rings, cinema to mobile.

    >>> [round(mean.error(), 1) for mean in paper_means()[10:]]
    [18.2, 12.7, 4.0, 15.2]
    """
    bars = [
        _mean(Mean(stimulus=stimulus, surround=surround), (code,) * 3, (error,), _BARS_OBSERVERS)
        for index, stimulus in enumerate(BARS)
        for surround, matches in _BARS.items()
        for code, error in [matches[index]]
    ]
    pairs = zip(RING_SETS, _RINGS, strict=True)
    return bars + [_mean(Mean(stimulus=rings), *figures) for rings, figures in pairs]


def _mean(blank: Mean, matched: Colour, errors: tuple[float, ...], observers: int) -> Mean:
    return replace(
        blank,
        shift=tuple((blank.measure(np.array(matched)) - blank.shown()).tolist()),
        interval=tuple(half_interval(np.array(errors), observers - 1).tolist()),
        observers=observers,
    )


@dataclass(frozen=True)
class MonnierMean:
    """The s of the matching comparison ring minus that of the test ring, over four observers.

    `low` and `high` bound the 95% interval, and `paper_lhei` is the curve of Canham et al.
    """

    stimulus: MonnierRings
    shift: float
    low: float
    high: float
    paper_lhei: float


# Model-read from Fig. 7 of Canham et al., to about ±0.005. Its caption gives the positive shifts to
# lime beside the test ring, but Monnier's abstracts report shifts towards the adjacent ring, so
# here they go to purple.
MONNIER_MEANS = tuple(
    MonnierMean(MonnierRings(test_s=test_s, adjacent=adjacent), *figures)
    for adjacent, test_s, *figures in (
        ("purple", 0.25, 0.298, 0.274, 0.320, 0.295),
        ("purple", 0.35, 0.268, 0.235, 0.296, 0.292),
        ("purple", 1.0, 0.302, 0.274, 0.329, 0.282),
        ("purple", 1.7, 0.215, 0.151, 0.279, 0.250),
        ("purple", 1.9, 0.200, 0.099, 0.303, 0.219),
        ("lime", 0.25, -0.056, -0.068, -0.045, -0.250),
        ("lime", 0.35, -0.136, -0.150, -0.123, -0.257),
        ("lime", 1.0, -0.329, -0.355, -0.307, -0.276),
        ("lime", 1.7, -0.405, -0.456, -0.355, -0.276),
        ("lime", 1.9, -0.444, -0.503, -0.385, -0.304),
    )
)
