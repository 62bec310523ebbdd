"""What every reader of a slip model gives, and the checks that they share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.earth.fault import Subfaults
from ...core.errors import InputError
from ...core.units import shown
from ...numerics.arrays import Floats

MOST_SUBFAULTS = 100_000
# The share of a subfault's height that may stand above the ground, and is cut off. Published
# models have up to a quarter; a wrong unit or reference point gives a half.
_PROUD = 0.4
# What a subfault on this Earth can have, in SI and degrees.
_RANGES = {
    "lon": (-360, 360, ""),
    "lat": (-90, 90, ""),
    "depth": (0, 8e5, " m"),
    "length": (1, 3e6, " m"),
    "width": (1, 1e6, " m"),
    "strike": (-360, 450, ""),
    "dip": (0, 90, ""),
    "rake": (-360, 450, ""),
    "slip": (-200, 200, " m"),
    "rupture_time": (0, 1e5, " s"),
    "rise_time": (0, 1e5, " s"),
}


@dataclass(frozen=True)
class SlipModel:
    subfaults: Subfaults
    form: str
    reference: str
    """The point that the file's positions were taken to mean."""
    moment: float | None = None
    """The seismic moment, if the file states it."""
    notes: Sequence[str] = ()

    def underground(self, name: str) -> tuple[Subfaults, list[str]]:
        """The subfaults of the file `name` less what stands above the ground, and any warning."""
        fault, taken = self.subfaults, f'wave.reference, which was taken as "{self.reference}".'
        proud = (-fault.top > _PROUD * 2 * (fault.depth - fault.top) + 1) & (fault.slip != 0)
        if proud.any():
            raise InputError(
                f"in {name}, {proud.sum():,} subfaults stand up to {-fault.top[proud].min():,.0f} "
                f"m out of the ground. Check the unit of the depth, and {taken}"
            )
        buried = fault.underground()
        lost = 1 - buried.potency / fault.potency
        warning = (
            f"warning: {lost:.0%} of the slip of {name} lies above the ground, and is left out."
        )
        return buried, [f"{warning} Check {taken}"] * (lost > 0.01)


def checked(
    reference: str, columns: Mapping[str, Floats], where: Callable[[int], str]
) -> Subfaults:
    """Subfaults from columns in SI. `where` names the place of a row in its file."""
    for name, values in columns.items():
        low, high, unit = _RANGES[name]
        if len(wrong := np.flatnonzero(~((values >= low) & (values <= high)))):
            value = values[wrong[0]]
            found = "is missing" if np.isnan(value) else f"is {value:g}{unit}"
            raise InputError(
                f"{where(int(wrong[0]))}: the {name.replace('_', ' ')} {found}. It must be from "
                f"{low:g} to {high:,.0f}{unit}: check the value, its column and its unit."
            )
    if len(columns["slip"]) > MOST_SUBFAULTS:
        raise InputError(f"{where(MOST_SUBFAULTS)}: that is over {MOST_SUBFAULTS:,} subfaults.")
    return Subfaults.placed(reference, **columns)


def numbers_of(line: str, count: int, where: str) -> list[float]:
    """A row of a published format, which has `count` numbers."""
    cells = line.split()
    try:
        if len(cells) == count:
            return [float(cell) for cell in cells]
    except ValueError:
        pass
    raise InputError(
        f"{where}: {shown(line.strip())} is not a row of {count} numbers with spaces between. "
        "Use the file as it was published."
    )


def require_count(name: str, found: int, stated: float) -> None:
    if found != stated or not found:
        raise InputError(
            f"{name} holds {found:,} subfaults where its header says {stated:,.0f}. It may be "
            "cut short: download it again."
        )
