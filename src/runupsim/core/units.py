"""Numbers with units, read into SI. Text is matched against tables and never evaluated."""

import math
import numbers
import re

from .errors import InputError

_YEAR = 365.25 * 86400


def _table(*rows: tuple[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in rows for name in names.split("|")}


# For each unit that a parameter can declare, the spellings taken and their size in that unit.
_FACTORS = {
    "m": _table(
        ("m|meter|meters|metre|metres", 1),
        ("mm|millimeter|millimeters|millimetre|millimetres", 1e-3),
        ("cm|centimeter|centimeters|centimetre|centimetres", 1e-2),
        ("dm", 0.1),
        ("km|kilometer|kilometers|kilometre|kilometres", 1e3),
        ("in|inch|inches", 0.0254),
        ("ft|foot|feet", 0.3048),
        ("ftus|usft|us survey foot|us survey feet|us_survey_foot|foot_us", 1200 / 3937),
        ("yd|yard|yards", 0.9144),
        ("fathom|fathoms|fm", 1.8288),
        ("mi|mile|miles", 1609.344),
        ("nmi|nautical mile|nautical miles", 1852),
    ),
    "s": _table(
        ("s|sec|secs|second|seconds", 1),
        ("ms|millisecond|milliseconds", 1e-3),
        ("min|mins|minute|minutes", 60),
        ("h|hr|hrs|hour|hours", 3600),
        ("d|day|days", 86400),
    ),
    "1": _table(("1|-", 1), ("%", 0.01)),
    "slope": _table(("1|-|m/m", 1), ("%|percent", 0.01)),
    "degree": _table(("deg|degree|degrees|°", 1), ("rad|radian|radians", 180 / math.pi)),
    "m s-1": _table(("m/s|m s-1", 1), ("cm/s", 0.01), ("ft/s", 0.3048), ("km/h", 1 / 3.6)),
    "m s-2": _table(("m/s2|m/s^2|m/s²|m s-2", 1), ("ft/s2|ft/s^2|ft/s²", 0.3048)),
    "Pa": _table(("pa|n/m2|n/m^2", 1), ("mpa", 1e6), ("gpa", 1e9)),
    "s m-1/3": _table(("s/m^(1/3)|s/m^1/3|s m-1/3", 1)),
    "m1/2 s-1": _table(("m^(1/2)/s|m^0.5/s|m1/2/s|m1/2 s-1", 1)),
    "year": _table(("yr|y|a|year|years", 1), ("kyr|ka", 1e3), ("d|day|days", 86400 / _YEAR)),
    "year-1": _table(("1/yr|/yr|1/year|/year|per year|yr-1|year-1|1/a", 1)),
}
UNITS = tuple(_FACTORS)
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_QUANTITY = re.compile(rf"({_NUMBER})\s*(.*)", re.DOTALL)
_RATIO = re.compile(rf"({_NUMBER})\s*v?\s*(?::|/|in|on)\s*({_NUMBER})\s*h?", re.IGNORECASE)


def factor(given: str, unit: str) -> float | None:
    """How many of `unit` make one `given`; None if `given` is no unit of that kind."""
    spelling = given.strip()
    return _FACTORS.get(unit, {unit.lower(): 1.0}).get(
        spelling if spelling == "Mm" else spelling.lower()
    )


def convert(value: float, given: str, unit: str) -> float:
    """Express `value`, which is in `given`, in `unit`."""
    if not given:
        return value
    if unit == "slope" and (degrees := factor(given, "degree")) is not None:
        if not 0 < value * degrees < 90:
            raise InputError(f"{value:g} {given} is no slope. Give an angle between 0 and 90 deg.")
        return math.tan(math.radians(value * degrees))
    size = factor(given, unit)
    if size is None:
        raise InputError(f'"{given}" is not a unit that fits here. {_advice(unit)}')
    return value * size


def to_si(raw: object, unit: str) -> float:
    """Read a bare number (already SI) or text such as "1.85 cm" or "1:20"."""
    if isinstance(raw, str):
        value = _read(raw.strip().replace("\N{MINUS SIGN}", "-"), unit)
    elif isinstance(raw, numbers.Real) and not isinstance(raw, bool):
        value = float(raw) if abs(raw) < 1e308 else math.inf  # type: ignore[operator]
    else:
        raise InputError(f"{shown(raw)} is not a number. {_advice(unit)}")
    if not math.isfinite(value):
        raise InputError(f"{shown(raw)} is not a finite number. {_advice(unit)}")
    return value


def shown(raw: object) -> str:
    """A user's value as they would type it, cut to a length that fits in a message."""
    text = f'"{raw}"' if isinstance(raw, str) else str(raw)
    if isinstance(raw, bool):
        return text.lower()
    return text if len(text) <= 60 else text[:57] + "..."


def _read(text: str, unit: str) -> float:
    if unit == "slope" and (ratio := _RATIO.fullmatch(text)):
        rise, run = float(ratio[1]), float(ratio[2])
        return rise / run if run else math.inf
    quantity = _QUANTITY.fullmatch(text)
    if quantity is None:
        raise InputError(f"{shown(text)} is not a number. {_advice(unit)}")
    if (
        re.match(r"[,.]?\d", quantity[2])
        and factor(quantity[2], unit) in (None, 1)
        and (not quantity[2].startswith("1/"))
    ):
        raise InputError(
            f"{shown(text)} is not a number. Use a decimal point and no thousands separator."
        )
    return convert(float(quantity[1]), quantity[2], unit)


def _advice(unit: str) -> str:
    if unit == "slope":
        return 'Write a slope as 0.05, "1:20", "2.86 deg" or "5 %".'
    if unit == "1":
        return "Give a plain number."
    first_spellings = {size: name for name, size in reversed(_FACTORS.get(unit, {}).items())}
    names = ", ".join(reversed(first_spellings.values())) or unit
    return f"Give a number in {unit}, or text with one of these units: {names}."
