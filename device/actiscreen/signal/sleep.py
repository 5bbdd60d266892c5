"""Minute-by-minute sleep and wake, as ActiLife scores them."""

from collections.abc import Callable

import numpy as np

from actiscreen.signal.arrays import Floats, Mask

SADEH_REACH_MIN = 5
_SADEH_CEILING = 300.0
_SADEH_AROUND, _SADEH_PAST = np.ones(2 * SADEH_REACH_MIN + 1), np.ones(SADEH_REACH_MIN + 1)
# From four minutes before to two after, in counts, so that whole counts are summed exactly.
_COLE_KRIPKE_WEIGHTS = (106, 54, 58, 76, 230, 74, 67)
_COLE_KRIPKE_CEILING = 300 * 100
_COLE_KRIPKE_CUT = 1000 * 100


def sadeh(axis1: Floats) -> Mask:
    """Asleep or not, from counts per minute (Sadeh, Sharkey and Carskadon, Sleep 17:201, 1994).

    As in ActiLife, counts are capped at 300, minutes beyond the ends are zero, and the cut is at -4.
    A missing minute is not asleep, and is zero to its neighbours.
    """
    reach, length = SADEH_REACH_MIN, len(axis1)
    capped = np.zeros(length + 2 * reach + 1)
    capped[reach : reach + length] = own = np.minimum(np.fmax(axis1, 0), _SADEH_CEILING)
    moderate = (capped >= 50) & (capped < 100)
    around = np.correlate(0.065 / len(_SADEH_AROUND) * capped + 1.08 * moderate, _SADEH_AROUND)[:length]
    total, squares = (np.correlate(each, _SADEH_PAST)[:length] for each in (capped, capped * capped))
    past_sd = np.sqrt(np.maximum(squares - total * total / (reach + 1), 0) / reach)
    index = 7.601 - around - 0.056 * past_sd - 0.703 * np.log1p(own)
    return (index > -4) & (axis1 >= 0)


def cole_kripke(axis1: Floats) -> Mask:
    """Asleep or not, from counts per minute (Cole, Kripke, Gruen, Mullaney and Gillin, Sleep 15:461, 1992).

    As in ActiLife, counts are divided by 100 and capped at 300. The ends and gaps are as in `sadeh`.
    """
    padded = np.pad(np.minimum(np.nan_to_num(axis1), _COLE_KRIPKE_CEILING), (4, 2))
    weighted = np.correlate(padded, _COLE_KRIPKE_WEIGHTS, "valid")[: len(axis1)]
    return (weighted < _COLE_KRIPKE_CUT) & ~np.isnan(axis1)


SLEEP_ALGORITHMS: dict[str, Callable[[Floats], Mask]] = {"sadeh": sadeh, "cole-kripke": cole_kripke}


# From the epoch itself outwards, in 200ths so that whole counts are summed exactly.
_OAKLEY_WEIGHTS = {
    15: (800, 40, 40, 40, 40, 8, 8, 8, 8),
    30: (400, 40, 40, 8, 8),
    60: (200, 40, 8),
    120: (100, 25),
}
_OAKLEY_MEDIUM_THRESHOLD = 40 * 200


def oakley_epoch_s(epoch_s: int) -> int | None:
    """The shortest epoch with weights that these add up to. It is their own if it can be, as in Actiware."""
    return next((scored_s for scored_s in _OAKLEY_WEIGHTS if scored_s % epoch_s == 0), None)


def oakley(counts: Floats, epoch_s: int) -> Mask:
    """Asleep or not, from Actiwatch counts per epoch, by Oakley's rule at Actiware's medium threshold.

    The ends and gaps are as in `sadeh`.
    """
    outwards = _OAKLEY_WEIGHTS[epoch_s]
    padded = np.pad(np.nan_to_num(counts), (len(outwards) - 1, len(outwards)))
    weighted = np.correlate(padded, (*outwards[:0:-1], *outwards), "valid")[: len(counts)]
    return (weighted <= _OAKLEY_MEDIUM_THRESHOLD) & ~np.isnan(counts)
