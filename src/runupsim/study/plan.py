"""A checked scenario: what will be computed, in which batches, and what will be stored."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..core.errors import CaseError, InputError, Problems
from ..core.flags import STANDARD_FLAGS
from ..core.models.parameters import Text
from ..core.models.roles import Arrival
from ..core.outputs import SHORE_SCALARS, Output, Request, wants_histories
from .case_table import Column
from .cases import Cases
from .hazard import HAZARD_NAMES
from .hazard_settings import HazardSettings, read_hazard
from .job import Job
from .request import complete, coordinates, read_request
from .scenario import ScenarioLike, load
from .sources import CASE
from .tiling import Tiling
from .variables import Variable

_BATCH_SECONDS = 0.5
_BATCH_BYTES = 32 << 20
_PROBES = 16
_RESERVED = ("status", "flags", "reason", "reason_code", "reason_number", "step", "gauge", CASE)


class Plan:
    """Raises `InputError`, with every problem found, if the scenario cannot run."""

    def __init__(self, source: ScenarioLike, overrides: Mapping[str, Any] | None = None) -> None:
        problems = Problems()
        self.scenario = load(source, overrides or {}, problems)
        try:
            self._check(problems)
        except InputError as error:
            name = self.scenario.name
            raise InputError(*(f"{name}: {problem}" for problem in error.problems)) from None
        self.tiling = self._tiling()

    def _check(self, problems: Problems) -> None:
        scenario = self.scenario
        self.title = "runupsim study"
        with problems.catch("title: "):
            self.title = Text("").parse(scenario.data.get("title", "")) or self.title
        with problems.catch():
            self.request = read_request(scenario.section("output"))
        self.cases = cases = Cases(scenario, problems)
        self.hazard: HazardSettings | None = None
        if "hazard" in scenario.data:
            with problems.catch():
                self.hazard = read_hazard(scenario.section("hazard"))
        problems.raise_any()
        islands = any(chain.coast.kind == "island" for chain in cases.examples)
        self.request = complete(self.request, scenario.section("output"), self._probe(), islands)
        self.outputs = self._outputs()
        self.main_output = cases.examples[0].shoreline.outputs[0].name
        declared = (flag for model in cases.models for flag in model.flags)
        self.flags = tuple(dict.fromkeys([*STANDARD_FLAGS, *declared]))
        if len(self.flags) > 31:
            raise InputError("the models declare over 31 flags between them. Split the study.")
        self.inputs = self._inputs()

    def _probe(self) -> list[Arrival]:
        """Bring a spread of cases to the coast. If none gets there, the scenario is at fault."""
        shape, count = tuple(self.cases.sizes.values()), self.cases.count
        spread = np.arange(count) if count <= _PROBES else np.arange(_PROBES) * 0.618034 % 1 * count
        arrivals, reasons = [], []
        for flat in dict.fromkeys([*spread.astype(int), count - 1]):
            block = tuple(slice(i, i + 1) for i in np.unravel_index(flat, shape)) if shape else ()
            try:
                with np.errstate(all="ignore"):
                    arrivals.append(self.cases.chains(block, Request())[0][1].arrive()[0])
            except (InputError, CaseError) as error:
                reasons.append(str(error))
            except Exception:  # a model's own fault, which the run reports for its case
                reasons.append("")
            if arrivals and not wants_histories(self.request):
                break
        if not arrivals and all(reasons):
            raise InputError(*reasons[:3])
        return arrivals

    def _outputs(self) -> list[Output]:
        found: dict[str, Output] = {}
        for output in (*SHORE_SCALARS, *(o for c in self.cases.examples for o in c.outputs)):
            known = found.setdefault(output.name, output)
            if (known.unit, known.dims, known.labels) != (output.unit, output.dims, output.labels):
                raise InputError(
                    f'two models give unlike outputs named "{output.name}". Run them apart.'
                )
        for dim, key in (("step", "series or gauges"), ("snapshot", "snapshots")):
            if self.request.size(dim) and not any(dim in o.dims for o in found.values()):
                name = self.cases.examples[0].shoreline.name
                raise InputError(
                    f'output: shoreline "{name}" gives no {key}. Remove them, or use a model that '
                    'does, such as "linear" or "shallow_water".'
                )
        return [output for output in found.values() if all(self.request.shape(output))]

    def _inputs(self) -> list[Variable]:
        """The variables known before the run: coordinates, and each case's own values."""
        cases = self.cases
        inputs = [setting.variable() for setting in cases.settings] + coordinates(self.request)
        columns: dict[int, Variable] = {}
        problems = Problems()
        for name in {*_RESERVED, *(v.name for v in inputs)} & {o.name for o in self.outputs}:
            problems.add(f'a model\'s output "{name}" has the name of an input. Rename the output.')
        if cases.table:
            set_by_table = [s for s in cases.settings if isinstance(s.source, Column)]
            numbers = {s.source.path: s.numbers for s in set_by_table if s.numbers}
            with problems.catch("cases.measured: "):
                inputs += cases.table.measured(numbers)
            taken = [*_RESERVED, *(v.name for v in inputs), *(o.name for o in self.outputs)]
            used = {s.source.column for s in set_by_table if isinstance(s.source, Column)}
            columns = cases.table.carried(used, [*taken, *(HAZARD_NAMES if self.hazard else ())])
        if self.hazard:
            with problems.catch():
                self.hazard = self.hazard.fitted(cases, columns, self.main_output)
        problems.raise_any()
        return inputs + list(columns.values())

    @property
    def files(self) -> list[Path]:
        """Every input file but the scenario."""
        table = self.cases.table
        paths = [path for model in self.cases.models for path in model.files]
        return list(dict.fromkeys(paths + ([table.path] if table else [])))

    @property
    def case_bytes(self) -> int:
        return 9 + sum(8 * math.prod(self.request.shape(output)) for output in self.outputs)

    @property
    def result_bytes(self) -> int:
        inputs = sum(8 * math.prod(variable.shape) for variable in self.inputs)
        return 50_000 + self.cases.count * self.case_bytes + inputs

    @property
    def notes(self) -> list[str]:
        """What was understood of each file, and what the user should know."""
        table = self.cases.table
        notes = [note for model in self.cases.models for note in model.notes]
        for model in self.cases.models:
            for name, parameter in model.parameters().items():
                if parameter.unit == "slope" and (slope := getattr(model, name)[0]) > 1.5:
                    notes.append(
                        f"warning: {model.role}.{name} is {slope:g}, steeper than 45 degrees. "
                        f'For a rise of 1 in {slope:g}, write "1:{slope:g}".'
                    )
        if table:
            notes += table.table.notes
            notes += [
                f"{table.path.name}: {table.table.label(s.source.column)} sets {s.source.path}"
                for s in self.cases.settings
                if isinstance(s.source, Column)
            ]
        return list(dict.fromkeys(notes))

    def job(self, batch: int) -> Job:
        chains = self.cases.chains(self.tiling[batch], self.request)
        return Job(chains, tuple(output.name for output in self.outputs), self.flags)

    def _tiling(self) -> Tiling:
        """Batches depend on the scenario alone, so results do not depend on the workers."""
        cases = self.cases
        cost = 3e-5 + max(sum(model.cost for model in chain.models) for chain in cases.examples)
        cost += 5e-3 * wants_histories(self.request)
        budget = min(_BATCH_SECONDS / cost, _BATCH_BYTES / self.case_bytes)
        if cost > 1e-3:  # such costs are rough, so leave enough batches to share out
            budget = min(budget, cases.count / 16)
        # Cases on one coast share its response, so the coast changes slowest.
        rank = dict.fromkeys(cases.sizes, 3)
        for setting in cases.settings:
            own = (setting.source.address.role != "coast") + 2 * (setting.options is None)
            rank[setting.source.dim] = min(rank[setting.source.dim], own)
        order = np.argsort(list(rank.values()), kind="stable").tolist()
        return Tiling(list(cases.sizes.values()), int(budget), order)
