"""Reading a scenario's models, and what varies in them, into its cases."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType

import numpy as np

from ..core.errors import InputError, Problems
from ..core.models.parameters import Choice, Number, Switch
from ..core.models.roles import GRAVITY
from ..core.outputs import Request
from ..numerics.arrays import Ints
from ..numerics.tiling import Tiling
from ..ocean.summation import OnSubfaults
from .cases import Cases, VariedParameter
from .document import DottedPath, Scenario, by_path
from .find import first_value
from .model_table import ModelTable, with_part
from .registry import ROLES
from .sites.axis import along_sites
from .varied.case_table import CaseTable
from .varied.grid import CASE, MOST_CASES, MOST_OPTIONS, Numbered, VariedValues, grid_axis
from .varied.sample import Sample, read_sample


def read_cases(scenario: Scenario, problems: Problems) -> tuple[Cases, CaseTable | None]:
    """Checks all that it can, and adds each problem to `problems`; unusable if there are any."""
    gravity = GRAVITY
    with problems.catch("gravity: "):
        gravity = Number("m s-2", "", above=0).one(scenario.data.get("gravity", GRAVITY))
    tables = []
    for role in ROLES:
        written = scenario.tables(role) or [{}]
        for i, keys in enumerate(written):
            prefix = f"{role}.{i + 1}" if len(written) > 1 else role
            tables.append(ModelTable(scenario, role, keys, prefix))
    varied, rows, sample = _read_varied(scenario, problems)
    sought: dict[str, object] = {}
    with problems.catch():
        sought = first_value(scenario)
    for key in sought.keys() & {*scenario.overrides, *(given.path for given in varied)}:
        problems.add(f"find.vary: {key} is also set or varied elsewhere. Remove one of them.")
    own = Problems()
    _bind(tables, varied, scenario.overrides | sought, own)
    for text in own.found:
        problems.add(text.replace(f"--set {next(iter(sought), '')}:", "find.vary:"))
    events = sample.cases if sample else range(len(rows.table) if rows else 0)
    random = [_number_events(table, events, sample.seed if sample else 0) for table in tables]
    if sample and not (sample.drawn or any(random) or 'sample."' in "".join(problems.found)):
        problems.add(
            '[sample] draws nothing. Add a line such as "wave.height" = { distribution = ... }.'
        )
    listed = [path.replace(".", "_") for path, _ in by_path(scenario.section("grid"))]
    found = {each.given.dim: each.given.size for table in tables for each in table.varied}
    order = [dim for dim in dict.fromkeys([*listed, *found]) if dim in found and dim != CASE]
    sizes = {dim: found[dim] for dim in order + [CASE] * (CASE in found)}
    if (count := math.prod(sizes.values())) > MOST_CASES:
        factors = " x ".join(f"{size:,} ({dim})" for dim, size in sizes.items())
        problems.add(
            f"the study has {count:,} cases, {factors}; the limit is {MOST_CASES:,}. "
            "Shorten an axis, or draw a [sample]."
        )
    else:
        _build(tables, "cases" in scenario.data and rows is None, problems)
    for key in sought:  # the models were built with the search's first value
        problems.found[:] = [text.replace(f"{key}: ", "find.between: ") for text in problems.found]
    cases = Cases(MappingProxyType(sizes), gravity, tuple(t.built() for t in tables if t.classes))
    if not problems.found:
        with problems.catch():
            cases = along_sites(cases)
    return cases if problems.found else _with_examples(cases, problems), rows


def _read_varied(
    scenario: Scenario, problems: Problems
) -> tuple[list[VariedValues], CaseTable | None, Sample | None]:
    varied: list[VariedValues] = []
    rows = sample = None
    for path, spec in by_path(scenario.section("grid")):
        with problems.catch(f'grid."{path}": '):
            varied.append(grid_axis(path, spec))
    if "cases" in scenario.data and "sample" in scenario.data:
        problems.add("[cases] and [sample] cannot be combined. Keep one; a [grid] multiplies it.")
    elif "sample" in scenario.data:
        sample = read_sample(scenario, problems)
        varied += sample.drawn
    elif "cases" in scenario.data:
        with problems.catch():
            rows = CaseTable(scenario)
            varied += rows.varied
    return varied, rows, sample


def _number_events(table: ModelTable, cases: range, seed: int) -> bool:
    """Give a random source its case's number and the sample's seed, unless it has its own."""
    if not (cases and any(issubclass(cls, OnSubfaults) for cls in table.classes)):
        return False
    table.keys.setdefault("seed", seed)
    if "event" not in {*table.keys, *table.pinned, *(v.given.parts.name for v in table.varied)}:
        table.bind(Numbered(f"{table.prefix}.event", cases))
    return True


def _bind(
    tables: list[ModelTable],
    varied: list[VariedValues],
    overrides: Mapping[str, object],
    problems: Problems,
) -> None:
    """Hand each override, and each path that varies, to the table that it belongs in."""
    pins = {p: value for p, value in overrides.items() if p.partition(".")[0] in ROLES and "." in p}
    names: dict[ModelTable, list[object]] = {table: [] for table in tables}
    for given in varied:
        if given.parts.name in (None, "model"):
            with problems.catch(f"{given.key}: "):
                values = given.options().values
                if given.parts.name is None:
                    values = [keys["model"] for keys in values if "model" in keys]
                names[_table_of(given.parts, tables)] += values
    _pin(tables, {path: pins.pop(path) for path in list(pins) if path.endswith(".model")}, problems)
    for table in tables:
        table.find_classes(names[table], problems)
    _pin(tables, pins, problems)
    for given in varied:
        with problems.catch(f"{given.key}: "):
            table = _table_of(given.parts, tables)
            if table.role in ("propagator", "shoreline") and not (table.classes or table.keys):
                raise InputError(f"name the model first, under [{table.role}].")
            if table.classes and not table.overruled(given.parts.name):
                table.bind(given)
    for table in tables:
        with problems.catch():
            if table.classes:
                table.bind_members()


def _pin(tables: list[ModelTable], pins: Mapping[str, object], problems: Problems) -> None:
    for path, value in pins.items():
        with problems.catch(f"--set {path}: "):
            parts = DottedPath.of(path)
            table, name = _table_of(parts, tables), str(parts.name)
            if name != "model" and not (table.classes or table.keys):
                raise InputError(f"name the model too, with --set {table.prefix}.model=NAME.")
            if parts.part:
                whole = table.pinned.get(name, table.keys.get(name))
                value = with_part(table.parameter(name), whole, parts.part, value)
            table.pinned[name] = value


def _table_of(path: DottedPath, tables: list[ModelTable]) -> ModelTable:
    tables = [table for table in tables if table.role == path.role]
    if path.position is not None:
        if not 1 <= path.position <= len(tables):
            raise InputError(
                f"there is no {path.role} {path.position}. Count from 1 to {len(tables)}."
            )
        return tables[path.position - 1]
    if len(tables) > 1:
        tables = [table for table in tables if table.parameter(str(path.name))]
    if len(tables) != 1:
        raise InputError(
            f"it does not single out one {path.role}. Check its name, or add the position, "
            f'counting from 1: "{path.role}.1.{path.name or "model"}".'
        )
    return tables[0]


def _build(tables: list[ModelTable], rows_unread: bool, problems: Problems) -> None:
    """Build every model that the study will use, so that all their files are checked."""
    # What a faulty grid, table or sample was meant to supply is not missing as well.
    faulty = " ".join(problems.found)
    for table in tables:
        own = Problems()
        with own.catch():
            for codes in _combinations(table.choices) if table.classes else ():
                place = _place(table.choices, codes)
                with own.catch(f"{table.prefix}: " * (table.prefix != table.role) + place):
                    table.build(codes)
                if len(own.found) >= 20:
                    break
        for problem in own.found:
            absent = " is missing. " in problem or '" needs ' in problem
            paths = [word.strip(".,") for word in problem.split() if f"{table.role}." in word]
            excused = absent and (rows_unread or any(f'"{path}"' in faulty for path in paths))
            said = any(problem.endswith(old.partition(": ")[2] or old) for old in problems.found)
            if not excused and not said:
                problems.add(problem)


def _with_examples(cases: Cases, problems: Problems) -> Cases:
    """Pair the models in each way that the study will."""
    choices = [each for each in cases.varied if each.options]
    telling = [c.parameter is None or isinstance(c.parameter, Choice | Switch) for c in choices]
    values, examples = {each: each.values(slice(0, 1)) for each in cases.varied}, []
    for codes in _combinations(choices, telling):
        values |= {each: np.array([code]) for each, code in zip(choices, codes, strict=True)}
        with problems.catch():
            examples.append(cases.chain(values, np.zeros(1, dtype=np.int64), Request()))
    return replace(cases, examples=tuple(examples))


def _combinations(
    choices: Sequence[VariedParameter], telling: Sequence[bool] | None = None
) -> Iterator[tuple[int, ...]]:
    """The codes that occur together; with `telling`, one for each mix of the choices it marks."""
    bundles: dict[object, list[int]] = {}
    for i, choice in enumerate(choices):
        # The columns of a table go row by row. Everything else combines freely.
        bundles.setdefault(getattr(choice.given, "table", i), []).append(i)
    lists = []
    for key, members in bundles.items():
        first = choices[members[0]]
        assert first.options
        blocks: Iterable[Ints] = [np.arange(len(first.options.values))[:, None]]
        if not isinstance(key, int):
            parts = (part for (part,) in Tiling([first.given.size], 1 << 16))
            blocks = (np.column_stack([choices[i].values(p) for i in members]) for p in parts)
        lists.append(_distinct(blocks, [telling is None or telling[i] for i in members]))
    if math.prod(map(len, lists)) > MOST_OPTIONS:
        raise InputError(
            f"the study has over {MOST_OPTIONS:,} mixes of files and options. Split it."
        )
    order = np.argsort([i for members in bundles.values() for i in members])
    for mix in itertools.product(*lists):
        flat = [code for row in mix for code in row]
        yield tuple(flat[i] for i in order)


def _distinct(blocks: Iterable[Ints], marks: list[bool]) -> list[list[int]]:
    """The first row with each mix of codes in the marked columns; cut short if far too many."""
    found: dict[bytes, list[int]] = {}
    for rows in blocks:
        for i in np.sort(np.unique(rows * marks, axis=0, return_index=True)[1]):
            found.setdefault((rows[i] * marks).tobytes(), rows[i].tolist())
        if len(found) > MOST_OPTIONS:
            break
    return list(found.values())


def _place(choices: Sequence[VariedParameter], codes: tuple[int, ...]) -> str:
    """Words that say which of a table's models a message is about."""
    parts = []
    for choice, code in zip(choices, codes, strict=True):
        assert choice.options
        parts.append(f"{choice.given.path} = {choice.options.labels[code]}")
    return f"with {', '.join(parts)}: " if parts else ""
