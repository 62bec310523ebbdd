"""The cases of a scenario: its dimensions, and the chain of models for any block of them."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from ..core.chain import Chain
from ..core.errors import InputError, Problems
from ..core.models.model import Model
from ..core.models.parameters import Choice, Number, Switch
from ..core.models.roles import GRAVITY
from ..core.outputs import Request
from ..numerics.arrays import Array, Ints, groups
from .case_table import CaseTable
from .pairing import assemble
from .registry import ROLES
from .sample import sample_sources
from .scenario import Address, Scenario, by_path
from .slots import Setting, Slot, with_part
from .sources import CASE, MOST_CASES, MOST_OPTIONS, Source, grid_source
from .tiling import Tiling

Block = tuple[slice, ...]
"""A box of cases: a slice along each dimension."""


class Cases:
    """Checks all that it can, and adds each problem to `problems`; unusable if there are any."""

    def __init__(self, scenario: Scenario, problems: Problems) -> None:
        self.scenario = scenario
        self.gravity = GRAVITY
        with problems.catch("gravity: "):
            self.gravity = Number("m s-2", "", above=0).one(scenario.data.get("gravity", GRAVITY))
        self.table: CaseTable | None = None
        self.slots: list[Slot] = []
        for role in ROLES:
            tables = scenario.tables(role) or [{}]
            for i, table in enumerate(tables):
                prefix = f"{role}.{i + 1}" if len(tables) > 1 else role
                self.slots.append(Slot(scenario, role, table, prefix))
        self._bind(self._sources(problems), problems)
        self.settings = [setting for slot in self.slots for setting in slot.settings]
        listed = [path.replace(".", "_") for path, _ in by_path(scenario.section("grid"))]
        sizes = {setting.source.dim: setting.source.size for setting in self.settings}
        order = [dim for dim in dict.fromkeys([*listed, *sizes]) if dim in sizes and dim != CASE]
        self.sizes = {dim: sizes[dim] for dim in order + [CASE] * (CASE in sizes)}
        self.count = math.prod(self.sizes.values())
        if self.count > MOST_CASES:
            factors = " x ".join(f"{size:,} ({dim})" for dim, size in self.sizes.items())
            problems.add(
                f"the study has {self.count:,} cases, {factors}; the limit is {MOST_CASES:,}. "
                "Shorten an axis, or draw a [sample]."
            )
        else:
            self._build(problems)
        self.examples: list[Chain] = []
        """A chain for each combination of models."""
        if not problems.found:
            self._pair(problems)

    @property
    def models(self) -> list[Model]:
        """Every model built from the scenario, and those added by default."""
        built = [m for slot in self.slots for m in slot.models.values() if m is not None]
        defaults = {type(m): m for chain in self.examples for m in chain.models}
        named = set(map(type, built))
        return built + [model for cls, model in defaults.items() if cls not in named]

    def chains(self, block: Block, request: Request) -> list[tuple[Ints, Chain]]:
        """The cases of a block, flattened, in groups that share all but their numbers."""
        shape = [part.stop - part.start for part in block]
        values: dict[Setting, Array] = {}
        for setting in self.settings:
            axis = list(self.sizes).index(setting.source.dim)
            along = setting.values(block[axis]).reshape(-1, *[1] * (len(block) - axis - 1))
            values[setting] = np.broadcast_to(along, shape).ravel()
        codes = [values[setting] for setting in self.settings if setting.options]
        keys = np.column_stack(codes) if codes else np.zeros(math.prod(shape))
        return [(rows, self._chain(values, rows, request)) for rows in groups(keys)]

    def _chain(self, values: Mapping[Setting, Array], rows: Ints, request: Request) -> Chain:
        built = [(slot.role, slot.for_cases(values, rows)) for slot in self.slots]
        waves, coasts, propagators, shorelines = (
            [model for kind, model in built if kind == role and model is not None] for role in ROLES
        )
        shoreline = shorelines[0] if shorelines else None
        return assemble(waves, coasts[0], propagators, shoreline, self.gravity, request).sized()

    def _sources(self, problems: Problems) -> list[Source]:
        scenario = self.scenario
        sources: list[Source] = []
        for path, spec in by_path(scenario.section("grid")):
            with problems.catch(f'grid."{path}": '):
                sources.append(grid_source(path, spec))
        if "cases" in scenario.data and "sample" in scenario.data:
            problems.add(
                "[cases] and [sample] cannot be combined. Keep one; a [grid] multiplies it."
            )
        elif "sample" in scenario.data:
            sources += sample_sources(scenario.section("sample"), problems)
        elif "cases" in scenario.data:
            with problems.catch():
                self.table = CaseTable(scenario)
                sources += self.table.sources
        return sources

    def _bind(self, sources: list[Source], problems: Problems) -> None:
        pins = {
            path: value
            for path, value in self.scenario.overrides.items()
            if path.partition(".")[0] in ROLES and "." in path
        }
        names: dict[Slot, list[object]] = {slot: [] for slot in self.slots}
        for source in sources:
            if source.address.name in (None, "model"):
                with problems.catch(f"{source.key}: "):
                    values = source.options().values
                    if source.address.name is None:
                        values = [table["model"] for table in values if "model" in table]
                    names[self._slot(source.address)] += values
        self._pin(
            {path: pins.pop(path) for path in list(pins) if path.endswith(".model")}, problems
        )
        for slot in self.slots:
            slot.find_classes(names[slot], problems)
        self._pin(pins, problems)
        for source in sources:
            with problems.catch(f"{source.key}: "):
                slot = self._slot(source.address)
                if slot.role in ("propagator", "shoreline") and not (slot.classes or slot.table):
                    raise InputError(f"name the model first, under [{slot.role}].")
                if slot.classes and not slot.overruled(source.address.name):
                    slot.bind(source)
        for slot in self.slots:
            with problems.catch():
                if slot.classes:
                    slot.bind_members()

    def _pin(self, pins: Mapping[str, object], problems: Problems) -> None:
        for path, value in pins.items():
            with problems.catch(f"--set {path}: "):
                address = Address.of(path)
                slot, name = self._slot(address), str(address.name)
                if name != "model" and not (slot.classes or slot.table):
                    raise InputError(f"name the model too, with --set {slot.prefix}.model=NAME.")
                if address.part:
                    whole = slot.pinned.get(name, slot.table.get(name))
                    value = with_part(slot.parameter(name), whole, address.part, value)
                slot.pinned[name] = value

    def _slot(self, address: Address) -> Slot:
        slots = [slot for slot in self.slots if slot.role == address.role]
        if address.position is not None:
            if not 1 <= address.position <= len(slots):
                raise InputError(
                    f"there is no {address.role} {address.position}. Count from 1 to {len(slots)}."
                )
            return slots[address.position - 1]
        if len(slots) > 1:
            slots = [slot for slot in slots if slot.parameter(str(address.name))]
        if len(slots) != 1:
            raise InputError(
                f"it does not single out one {address.role}. Check its name, or add the position, "
                f'counting from 1: "{address.role}.1.{address.name or "model"}".'
            )
        return slots[0]

    def _build(self, problems: Problems) -> None:
        """Build every model that the study will use, so that all their files are checked."""
        # What a faulty grid, table or sample was meant to supply is not missing as well.
        faulty = " ".join(problems.found)
        no_table = "cases" in self.scenario.data and self.table is None
        for slot in self.slots:
            own = Problems()
            with own.catch():
                for codes in _combinations(slot.choices) if slot.classes else ():
                    place = _place(slot.choices, codes)
                    with own.catch(f"{slot.prefix}: " * (slot.prefix != slot.role) + place):
                        slot.build(codes)
                    if len(own.found) >= 20:
                        break
            for problem in own.found:
                absent = " is missing. " in problem or '" needs ' in problem
                paths = [word.strip(".,") for word in problem.split() if f"{slot.role}." in word]
                excused = absent and (no_table or any(f'"{path}"' in faulty for path in paths))
                said = any(
                    problem.endswith(old.partition(": ")[2] or old) for old in problems.found
                )
                if not excused and not said:
                    problems.add(problem)

    def _pair(self, problems: Problems) -> None:
        choices = [setting for setting in self.settings if setting.options]
        telling = [s.parameter is None or isinstance(s.parameter, Choice | Switch) for s in choices]
        values: dict[Setting, Array] = {s: s.values(slice(0, 1)) for s in self.settings}
        for codes in _combinations(choices, telling):
            values |= {s: np.array([code]) for s, code in zip(choices, codes, strict=True)}
            with problems.catch():
                self.examples.append(self._chain(values, np.zeros(1, dtype=np.int64), Request()))


def _combinations(
    choices: Sequence[Setting], telling: Sequence[bool] | None = None
) -> Iterator[tuple[int, ...]]:
    """The codes that occur together; with `telling`, one for each mix of the choices it marks."""
    bundles: dict[object, list[int]] = {}
    for i, setting in enumerate(choices):
        # The columns of a table go row by row. Everything else combines freely.
        bundles.setdefault(getattr(setting.source, "table", i), []).append(i)
    lists = []
    for key, members in bundles.items():
        first = choices[members[0]]
        assert first.options
        blocks: Iterable[Ints] = [np.arange(len(first.options.values))[:, None]]
        if not isinstance(key, int):
            parts = (part for (part,) in Tiling([first.source.size], 1 << 16))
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


def _place(choices: Sequence[Setting], codes: tuple[int, ...]) -> str:
    """Words that say which of a slot's models a message is about."""
    parts = []
    for setting, code in zip(choices, codes, strict=True):
        assert setting.options
        parts.append(f"{setting.source.path} = {setting.options.labels[code]}")
    return f"with {', '.join(parts)}: " if parts else ""
