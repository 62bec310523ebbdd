import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import runupsim
from runupsim.scenario.registry import registry

ROOT = Path(__file__).parents[2]
# A package imports only from itself and from packages of a lower rank.
RANKS = {
    "numerics": 0,
    "core": 1,
    **dict.fromkeys(["readers", "theory", "solver", "ocean"], 2),
    **dict.fromkeys(["waves", "coasts", "propagators", "shorelines"], 3),
    "builtin": 4,
    "scenario": 4,
    "running": 5,
    "results": 6,
    "hazards": 7,
    "study": 8,
    "api": 9,
    "direct": 9,
    "plots": 10,
    "testing": 10,
    "exports": 11,
    "reports": 11,
    "cli": 12,
    "__main__": 13,
}


def import_graph():
    paths = {
        ".".join(path.relative_to(ROOT / "src").with_suffix("").parts): path
        for path in (ROOT / "src/runupsim").rglob("*.py")
    }
    modules = {name.removesuffix(".__init__") for name in paths} - {"runupsim"}
    graph = {}
    for name, path in paths.items():
        found = set()
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
                inner = [f"{base}.{alias.name}" for alias in node.names]
                found |= {module if module in modules else base for module in inner}
        graph[name.removesuffix(".__init__")] = found & modules
    del graph["runupsim"]
    return graph


def test_imports_point_one_way_and_only_the_hooks_name_models():
    for module, imports in import_graph().items():
        own = module.split(".")[1]
        for other in {name.split(".")[1] for name in imports} - {own}:
            assert RANKS[other] < RANKS[own], f"{module} imports {other}"
            assert RANKS[other] != 3 or own == "builtin", f"{module} names a model"


def test_there_is_no_import_cycle():
    graph = import_graph()
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def test_plugins_use_only_the_public_api():
    for path in ROOT.glob("plugins/*/runupsim_*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("runupsim"):
                assert node.module == "runupsim"
                assert {alias.name for alias in node.names} <= set(runupsim.__all__)


def test_help_loads_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "runupsim", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "runupsim" in loaded
    assert not loaded & {"numpy", "scipy", "numba", "xarray", "dask", "netCDF4", "matplotlib"}


def test_no_private_interface_and_no_fork():
    private = r"llvmlite|numba\.core|_nrt|no_c\w+_wrapper|_numba_|\.overloads|dask\.local|\bfork\b"
    private += r"|distributed\.\w+ import|(?:dask|numba|distributed)[\w.]*\._"
    for path in (ROOT / "src").rglob("*.py"):
        assert not re.findall(private, path.read_text()), path


def test_model_folders_hold_models_alone():
    roles = ("wave", "coast", "propagator", "shoreline")
    homes = {model.__module__ for role in roles for model in registry().models(role)}
    assert {
        name for name in import_graph() if re.search(rf"\.({'|'.join(roles)})s\.", name)
    } <= homes
