"""Reading a scenario, once, into a plan."""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np

from ..core.errors import CaseError, InputError, Problems
from ..core.flags import STANDARD_FLAGS
from ..core.models.parameters import Text
from ..core.models.roles import Arrival
from ..core.outputs import INUNDATION, SHORE_SCALARS, FromDatum, Output, Request, wants_histories
from ..core.variables import Variable, is_name
from .budget import ESTIMATED, budgeted_outputs
from .case_reader import read_cases
from .cases import Cases
from .document import Scenario, ScenarioLike, Table, as_toml, load
from .find import SEVERAL_SOLUTIONS, TARGET_JUMPED, read_find, read_target
from .hazard import HAZARD_NAMES, read_hazard
from .output import complete, coordinates, read_request
from .plan import Plan
from .registry import registry, version
from .shores import shore_variables
from .sites.reader import WRITTEN_LATER, read_sites
from .varied.case_table import CaseTable, Column
from .varied.grid import CASE

_PROBES = 16
_MOST_NAMES = 20_000
_RESERVED = ("status", "flags", "reason", "reason_code", "reason_number", "step", "gauge", CASE)


def read_plan(source: ScenarioLike, overrides: Mapping[str, Any] | None = None) -> Plan:
    """Raises `InputError`, with every problem found, if the scenario cannot run."""
    problems = Problems()
    scenario = load(source, overrides, problems)
    try:
        return _plan(scenario, problems)
    except InputError as error:
        raise InputError(*(f"{scenario.name}: {problem}" for problem in error.problems)) from None


def _plan(scenario: Scenario, problems: Problems) -> Plan:
    with problems.catch("title: "):
        title = Text("").parse(scenario.data.get("title", "")) or "runupsim study"
    with problems.catch():
        request = read_request(scenario.section("output"))
    cases, table = read_cases(scenario, problems)
    declared = [output for chain in cases.examples for output in chain.outputs]
    hazard, sample = None, scenario.section("sample")
    weights = cases.weight_variables()
    if "hazard" in scenario.data and "only" not in sample:
        with problems.catch():
            units = {o.name: o.unit for o in declared if not o.dims and not o.labels}
            hazard = read_hazard(
                _with_rate(scenario.section("hazard"), cases), units, len(weights) > 1
            )
    problems.raise_any()
    islands = any(chain.coast.kind == "island" for chain in cases.examples)
    sites = read_sites(scenario, cases, hazard.budget if hazard and CASE in cases.sizes else 0)
    arrivals = [] if sites else _probe(cases, request, "find" not in scenario.data)
    request = complete(request, scenario.section("output"), arrivals, islands)
    outputs = _outputs(declared, request, cases.examples[0].shoreline.name)
    flags = tuple(dict.fromkeys([*STANDARD_FLAGS, *(f for m in cases.models for f in m.flags)]))
    find, target = None, None
    if "find" in scenario.data:
        if hazard and hazard.budget:
            raise InputError("[find] cannot be combined with hazard.budget. Remove one of them.")
        find = read_find(scenario.section("find"), cases, outputs, request, bool(sites))
        outputs, flags = (*outputs, find.found), (*flags, SEVERAL_SOLUTIONS, TARGET_JUMPED)
    if hazard and hazard.budget:
        main = cases.examples[0].shoreline.outputs[0].name
        outputs = budgeted_outputs(outputs, main, hazard, request, bool(sites))
        flags = (*flags, ESTIMATED)
    if len(flags) > 31:
        raise InputError("the models declare over 31 flags between them. Split the study.")

    inputs = [each.variable() for each in cases.varied] + weights + coordinates(request)
    inputs += sites.variables if sites else shore_variables(cases)
    reserved = (*_RESERVED, *WRITTEN_LATER * bool(sites))
    for name in {*reserved, *(v.name for v in inputs)} & {o.name for o in outputs}:
        problems.add(f'a model\'s output "{name}" has the name of an input. Rename the output.')
    files, carried = [path for model in cases.models for path in model.files], {}
    files += sites.files if sites else []
    files += [path for each in cases.drawn if each.tide for path in each.tide.files]
    if table and sites and "measured" in scenario.section("cases"):
        problems.add("cases.measured is for one site. On a coast of many, use [survey].")
    elif table:
        files.append(table.path)
        used = {v.given: v.numbers for v in cases.varied if isinstance(v.given, Column)}
        with problems.catch("cases.measured: "):
            inputs += table.measured({c.path: numbers for c, numbers in used.items() if numbers})
        taken = [*reserved, *(v.name for v in inputs), *(o.name for o in outputs)]
        carried = table.carried({c.column for c in used}, [*taken, *HAZARD_NAMES * bool(hazard)])
    if hazard:
        with problems.catch():
            hazard = hazard.fitted(cases.sizes, table, carried)
    if find:
        with problems.catch(f"find.{find.output.name}: "):
            along = [*inputs, *carried.values()]
            target = read_target(scenario.section("find"), find, along, cases.sizes)
    problems.raise_any()
    levels = ("coast.water_level", "coast.sea_level_rise")
    tide_varies = any(each.given.path in levels for each in cases.varied)
    scatter = getattr(cases.examples[0].coast, "scatter", 0.0) if sites else 0.0
    warnings = hazard.warnings(tide_varies, scatter) if hazard else []
    if weights and not hazard and "only" not in sample:
        warnings.append("the cases are not equally likely. Weigh any statistic by event_weight.")
    origins = (registry().origin(type(model)) for model in cases.models)
    return Plan(
        name=scenario.name,
        title=title,
        text=scenario.text,
        overrides="\n".join(f"{k} = {as_toml(v)}" for k, v in scenario.overrides.items()),
        cases=cases,
        request=request,
        inputs=(*inputs, *carried.values()),
        outputs=outputs,
        flags=flags,
        hazard=hazard,
        find=find,
        target=target,
        seed=int(sample.get("seed", 0)),
        sites=sites,
        files=MappingProxyType({scenario.relative(path): path for path in files}),
        packages=MappingProxyType({"runupsim": version()} | dict(origins)),
        notes=(
            *_notes(cases, table, carried),
            *dict.fromkeys(sites.notes if sites else ()),
            *(f"warning: {text}" for text in warnings),
        ),
    )


def _with_rate(section: Table, cases: Cases) -> Table:
    """[hazard], with the sum of the faults' own rates if they have them."""
    rates = [float(each.rates.sum()) for each in cases.drawn if each.rates is not None]
    if rates and "rate" in section:
        raise InputError("hazard.rate: the sample gives each fault its own rate. Remove this one.")
    return section | {"rate": rates[0]} if rates else section


def _probe(cases: Cases, request: Request, strict: bool) -> list[Arrival]:
    """Bring a spread of cases to the coast. If `strict`, one at least must get there."""
    shape, count = tuple(cases.sizes.values()), cases.count
    spread = np.arange(count) if count <= _PROBES else np.arange(_PROBES) * 0.618034 % 1 * count
    arrivals, reasons = [], []
    for flat in dict.fromkeys([*spread.astype(int), count - 1]):
        block = tuple(slice(i, i + 1) for i in np.unravel_index(flat, shape)) if shape else ()
        try:
            with np.errstate(all="ignore"):
                arrivals.append(cases.chains(block, Request())[0][1].arrive()[0])
        except (InputError, CaseError) as error:
            reasons.append(str(error))
        except Exception:  # a fault of the model or the machine, which the run reports
            reasons.append("")
        if arrivals and not wants_histories(request):
            break
    if strict and not arrivals and all(reasons):
        raise InputError(*reasons[:3])
    return arrivals


def _outputs(declared: list[Output], request: Request, shoreline: str) -> tuple[Output, ...]:
    found: dict[str, Output] = {}
    for output in (*SHORE_SCALARS, *declared):
        known = found.setdefault(output.name, output)
        if (known.unit, known.dims, known.labels) != (output.unit, output.dims, output.labels):
            raise InputError(
                f'two models give unlike outputs named "{output.name}". Run them apart.'
            )
    if isinstance(request, FromDatum):
        meaning = "furthest reach inland of the datum's shoreline"
        found[INUNDATION.name] = replace(INUNDATION, meaning=meaning)
    for dim, key in (("step", "series or gauges"), ("snapshot", "snapshots")):
        if request.size(dim) and not any(dim in o.dims for o in found.values()):
            raise InputError(
                f'output: shoreline "{shoreline}" gives no {key}. Remove them, or use a model '
                'that does, such as "linear" or "shallow_water".'
            )
    return tuple(output for output in found.values() if all(request.shape(output)))


def _notes(
    cases: Cases, table: CaseTable | None, carried: Mapping[int, Variable]
) -> tuple[str, ...]:
    texts = [
        v
        for v in carried.values()
        if v.values(slice(0, 1)).dtype.kind in "OUT" and v.shape[0] <= _MOST_NAMES
    ]
    names = next(iter([v for v in texts if is_name(v.attrs["long_name"])] + texts), None)
    notes = [note for options in cases.tables for note in options.notes(names)]
    named = {type(model) for options in cases.tables for model in options.models.values()}
    notes += [note for model in cases.models if type(model) not in named for note in model.notes]
    notes += [note for each in cases.drawn if each.tide for note in each.tide.notes]
    for model in cases.models:
        for name, parameter in model.parameters().items():
            if parameter.unit == "slope" and (slope := getattr(model, name)[0]) > 1.5:
                notes.append(
                    f"warning: {model.role}.{name} is {slope:g}, steeper than 45 degrees. "
                    f'For a rise of 1 in {slope:g}, write "1:{slope:g}".'
                )
    if table:
        notes += table.notes
        notes += [
            f"{table.path.name}: {table.table.label(each.given.column)} sets {each.given.path}"
            for each in cases.varied
            if isinstance(each.given, Column)
        ]
    return tuple(dict.fromkeys(notes))
