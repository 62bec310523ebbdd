"""The water's smoothing of a lift of its floor (Kajiura's filter)."""

from dataclasses import replace

import numpy as np

from ..core.earth.displacement import Displacement
from ..core.earth.seabed import Seabed

# The filter is exact at depths this many metres apart, and is interpolated between them.
_RUNG = 1000.0


def through_water(displacement: Displacement, seabed: Seabed) -> Displacement:
    """The lift of the surface: each wavenumber k of the floor's, over cosh(k h) at depth h."""
    from scipy.fft import dctn, idctn, next_fast_len

    bed = seabed.part(displacement.window)
    rows, columns = bed.z.shape
    shape = next_fast_len(rows, real=True), next_fast_len(columns, real=True)
    width, height = (float(np.mean(sizes)) for sizes in bed.spacing)
    wavenumber = np.pi * np.hypot(
        np.arange(shape[0])[:, None] / (shape[0] * height), np.arange(shape[1]) / (shape[1] * width)
    )
    rung = np.maximum(-bed.z, 0) / np.float32(_RUNG)
    surface = displacement.surface * np.maximum(1 - rung, 0)
    padding = (0, 0), (0, shape[0] - rows), (0, shape[1] - columns)
    spectra = dctn(np.pad(displacement.surface, padding, mode="edge"), axes=(1, 2))
    for count in range(1, int(rung.max()) + 2):
        gain = (1 / np.cosh(np.minimum(wavenumber * count * _RUNG, 30))).astype(np.float32)
        share = np.maximum(1 - np.abs(rung - count), 0)
        for stage, spectrum in zip(surface, spectra, strict=True):
            stage += share * idctn(spectrum * gain)[:rows, :columns]
    return replace(displacement, surface=surface)
