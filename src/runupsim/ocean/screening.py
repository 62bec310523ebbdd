"""Guessing many earthquakes' runups at a site from their waves, given a few that were solved."""

from typing import NamedTuple

import numpy as np

from ..core.transfer import Transfer
from ..numerics.arrays import Floats, fast_size, pieces
from .handover import Handover
from .summation import SiteWaves

# Friction and breaking end a shelf's ringing, so the linear response is also taken with its echoes
# dying away over these many travel times.
_RINGING = (8.0, 1.5)
# The incident wave is also averaged over these many seconds, as low land fills slowly.
_FILLING = (200.0, 800.0)
_LEAST = 1e-4
_RIDGE = 0.04
# The log error that is taken for a guess before any case is solved.
_UNTAUGHT = 0.5


def crests(waves: SiteWaves, transfer: Transfer) -> tuple[Floats, Floats]:
    """For each case, its coast's uplift, and a row of heights: linear runups first, and the
    incident crest last. Both are NaN where the ocean failed."""
    sound = [part for part in waves.parts if isinstance(part, Handover)]
    uplift = waves.weights @ [p.uplift if isinstance(p, Handover) else np.nan for p in waves.parts]
    heights = np.full((len(uplift), len(_RINGING) + len(_FILLING) + 1), np.nan)
    if not sound:
        return uplift, heights
    count, step = max(len(part.level) for part in sound), sound[0].step
    travel = float(transfer.geometry.travel_time[0])
    kept, size = count + int(travel / step), int(fast_size(4 * count + 40 * travel / step))
    levels = np.zeros((len(waves.parts), kept))
    for row, part in zip(levels, waves.parts, strict=True):
        if isinstance(part, Handover):
            row[:] = np.append(part.level, np.full(kept - len(part.level), part.level[-1]))
    omega, time = 2 * np.pi * np.fft.rfftfreq(size, step), step * np.fft.fftfreq(size, 1 / size)
    echoes = np.fft.irfft(np.conj(transfer.shore(0, omega)), size)
    filters = [np.fft.rfft(echoes * np.exp(-np.abs(time / travel - 1) / n)) for n in _RINGING]
    filters += [np.exp(-0.5 * (omega * seconds / 4) ** 2) for seconds in (*_FILLING, 0)]
    spectra = np.fft.rfft(np.hstack([levels, levels[:, ::-1]]), size)  # so that no end is a step
    for column, gain in enumerate(filters):
        filtered = np.fft.irfft(spectra * gain, size)[:, :kept].astype(np.float32)
        for rows in pieces(np.arange(len(uplift)), kept):
            heights[rows, column] = (waves.weights[rows].astype(np.float32) @ filtered).max(axis=1)
    return uplift, np.maximum(heights, _LEAST) + 0 * uplift[:, None]


class Guess(NamedTuple):
    height: Floats
    """For every case."""
    error: float
    """The root mean square error of its logarithm, from leaving out each solved case in turn."""


def guess(heights: Floats, others: Floats, solved: Floats) -> Guess:
    """A ridge regression of the log runup on the log `heights`, and on `others`, such as the tide.

    `solved` is NaN where it is not known. With few known, it tends to a multiple of the heights'
    geometric mean.
    """
    size = np.log(heights).mean(axis=1)
    known = np.isfinite(solved + size) & (solved > _LEAST)
    if (count := known.sum()) < 3:
        return Guess(np.exp(size), _UNTAUGHT)
    centred = size - size[known].mean()
    terms = np.column_stack([centred, centred**2 / 4, np.log(heights) - size[:, None], others])
    # Beyond what was solved, a regression's bends and slopes are not to be trusted.
    terms = np.clip(terms, terms[known].min(axis=0), terms[known].max(axis=0))
    x = np.column_stack([np.ones(len(terms)), terms - terms[known].mean(axis=0)])
    y = np.log(solved[known]) - size[known]
    fit = np.linalg.solve(
        x[known].T @ x[known] + np.diag([0, *[_RIDGE] * terms.shape[1]]), x[known].T
    )
    left_out = (y - x[known] @ (fit @ y)) / np.maximum(1 - np.sum(x[known] * fit.T, axis=1), 0.1)
    return Guess(np.exp(size + x @ (fit @ y)), float(np.sqrt(left_out @ left_out / count)))
