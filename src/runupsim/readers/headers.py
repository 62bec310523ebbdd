"""What a header or a title says: a name, a unit and which way is positive."""

import re

from ..core.units import factor

_DATUM = (
    r"msl|mllw|mlw|mhw|mhhw|mtl|cd|navd|ngvd|nap|ahd|odn?|swl|stnd|nn|nhn|igld|cgvd|nzvd|egm|wgs"
)
_REMARK = re.compile(
    rf"(?i)[\W\d_]*(?:(?:{_DATUM}|lat|above|below|rel|to|datum|positive|negative|ve|upwards?|up"
    r"|downwards?|down|seaward|landward|offshore)[\W\d_]*)*"
)
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")
_JOINED = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z][a-z]|M$)"
    r"|(?i:(?:(?<=depth)|(?<=elev)|(?<=dist)|(?<=level)|(?<=ance)|(?<=ation)|(?<=height)"
    r"|(?<=\b[xyz]))(?=(?:ft|feet|[kcm]m)\b))"
)
_ON_A_DATUM = re.compile(
    rf"(?<![A-Za-z])(?:[cm]?m(?=[A-Z]{{2}})|(?i:ft))(?=(?i:{_DATUM})(?![a-z]))"
)
_SIGN = re.compile(
    r"(?:positive|\+ve|\bpos)[\W_]*(?:is |values? (?:are )?)?(up|down|below|above)"
    r"|(up|down|below|above)(?:wards?)?[\W_]*(?:is )?positive"
)
_NEGATIVE = re.compile(r"(?:negative|-ve)[\W_]*(?:is |values? (?:are )?)?(up|down|below|above)")
_LENGTH = r"feet|ft|cm|mm|km|(?:centi|milli|kilo)met[a-z]+|fathoms"
_DECLARED = re.compile(r"(?i)\W*units?\W+([a-z ]+?)\W*")
_SPOKEN_OF = re.compile(rf"(?i)\b(?:units?\b[^,;]{{0,20}}?|in\s+)\b({_LENGTH})\b")
_MENTIONED = re.compile(rf"(?i)(?<![\d.:/-])(?<!\d )(?<![a-z])({_LENGTH}|inches)(?![a-z:/-])")


_VERTICAL = r"vertical|z|levels?|elevations?|heights?|eta|amplitudes?"
SUBJECTS = {
    "level": _VERTICAL,
    **dict.fromkeys(("elevation", "depth"), f"{_VERTICAL}|depths?|soundings?"),
    **dict.fromkeys(("distance", "easting", "northing"), r"horizontal|x|xy|distances?|chainages?"),
    "time": r"times?|t",
}
"""For each role of a column, what a title calls it."""


def words(name: str) -> str:
    """A name as lower-case words, without its unit or datum: "Elev_ft_NAVD88" is "elev"."""
    first, *rest = _words(_BRACKETS.sub(_if_no_unit, name)) or [""]
    kept = [w for w in rest if not (_is_unit(w) or re.fullmatch(rf"(?:{_DATUM})\d*|in", w))]
    return " ".join([first, *kept])


def unit_in(text: str, kind: str) -> str:
    """The unit of a kind, "m" or "s", in text such as "ft MLLW"; "" if there is none."""
    if re.match(r"\W*(?:x ?)?\d", text):  # as in "0.1 mm"
        return ""
    text = _ON_A_DATUM.sub(r"\g<0> ", "ft" if text.strip() == "'" else text)
    text = re.sub(r"(?i)nautical[ _]miles?", "nmi", text)
    text = re.sub(r"(?i)\bus[ _-]?(?:survey[ _])?(?:f[eo]{2}t|ft)", "ftUS", text)
    tokens = sorted(re.findall(r"[^\W\d_]+", text), key=lambda token: token == "in")
    return next((str(token) for token in tokens if factor(token, kind)), "")


def unit_in_name(name: str, kind: str) -> str:
    """A unit anywhere in a name, as in "Elevation (ft) MLLW", "dist_km_offshore" or "cm"."""
    for text in bracketed(name):
        if "/" not in text and (found := unit_in(text, kind)):
            return found
    # In "gauge 5 km out", the unit is not the column's.
    first, *rest = _words(re.sub(r"\d +[a-z]+ +(?=\w)", " ", name)) or [""]
    spelt = [w for w in rest if w not in ("in", "d")]
    if first != "d" and (kind == "s" or not (rest and first in ("m", "in", "mi"))):
        spelt.append(first)
    return unit_in(" ".join(spelt), kind)


def bracketed(name: str) -> list[str]:
    return [square or plain for square, plain in _BRACKETS.findall(name)]


def is_remark(text: str) -> bool:
    """Whether text in brackets names only a datum or a direction."""
    return _REMARK.fullmatch(text[:100]) is not None


def positive_in(*texts: str) -> str | None:
    """Which way is positive, "up" or "down", if the texts say so and agree."""
    ways = {first or second for text in texts for first, second in _SIGN.findall(text.lower())}
    found = {"up" if way in ("up", "above") else "down" for way in ways}
    turned = {way for text in texts for way in _NEGATIVE.findall(text.lower())}
    found |= {"down" if way in ("up", "above") else "up" for way in turned}
    return found.pop() if len(found) == 1 else None


def unit_declared(titles: list[str]) -> str:
    """The length that a line such as "Units: feet" gives."""
    said = (found[1] for line in titles if (found := _DECLARED.fullmatch(line[:200])))
    return next((unit for unit in said if factor(unit, "m")), "")


def unit_for(titles: list[str], role: str, kind: str) -> str:
    """The one unit that lines such as "Time unit: minutes" or "Level (cm) at X" give a role."""
    link = r"(?:[ _](?:is|are|given|values))*(?:[ _]units?\W+| in | ?[(\[])"
    # "Wave height (cm): 5" tells of one value, not of a column.
    pattern = rf"(?i)(?<![a-z])(?:{SUBJECTS[role]}){link}((?:us (?:survey )?)?[a-z]+)\b(?!\W*\d)"
    said = [unit_in(unit, kind) for line in titles for unit in re.findall(pattern, line[:300])]
    sizes = {factor(unit, kind): unit for unit in said if unit not in ("", "in")}
    return sizes.popitem()[1] if len(sizes) == 1 else ""


def unit_spoken_of(titles: list[str]) -> str:
    """A length other than metres, from a line such as "All levels in feet"."""
    plain = (line for line in titles if not re.search(r"[\[(]", line))
    return next((found[1] for line in plain if (found := _SPOKEN_OF.search(line))), "")


def unit_mentioned(titles: list[str]) -> str:
    """Any length other than metres that stands with no number before it."""
    return next((found[1] for line in titles if (found := _MENTIONED.search(line))), "")


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", _JOINED.sub(" ", _ON_A_DATUM.sub(r"\g<0> ", name)).lower())


def _is_unit(word: str) -> bool:
    return word != "d" and bool(factor(word, "m") or factor(word, "s"))


def _if_no_unit(found: re.Match[str]) -> str:
    return " " if unit_in(found[0], "m") or unit_in(found[0], "s") else found[0]
