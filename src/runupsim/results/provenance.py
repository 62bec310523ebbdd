"""What a result was made from."""

import hashlib
import json
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from ..core.models.parameters import Number
from ..scenario.plan import Plan

FORMAT_VERSION = 1
_LIBRARIES = ("numpy", "scipy", "numba")


def provenance(plan: Plan) -> dict[str, Any]:
    """The result's global attributes."""
    versions = dict(plan.packages) | {name: metadata.version(name) for name in _LIBRARIES}
    cited = [f"{cls.name}: {cls.citation}" for cls in plan.cases.classes if cls.citation]
    optional = {
        "weights": " ".join(plan.hazard_weights),
        "found": plan.find and plan.find.found.name,
    }
    return {
        "Conventions": "CF-1.11",
        "title": plan.title,
        "source": f"runupsim {versions['runupsim']}",
        "format_version": np.int32(FORMAT_VERSION),
        "scenario": plan.text,
        "overrides": plan.overrides,
        "gravity": plan.cases.gravity,
        "study_dimensions": " ".join(plan.cases.sizes),
        "main_output": plan.main_output,
        "models": json.dumps(_models(plan), ensure_ascii=False, default=str),
        "versions": json.dumps(versions),
        "input_files": json.dumps({name: _sha256(path) for name, path in plan.files.items()}),
        "references": "\n".join(cited) or "none",
        "notes": "\n".join(plan.notes[:1000]),
    } | {name: value for name, value in optional.items() if value}


def _models(plan: Plan) -> list[dict[str, Any]]:
    """Each model with the numbers and words, defaults included, that hold for all its cases."""
    cases = plan.cases
    paths = [each.given.parts for each in cases.varied] + ([plan.find.path] if plan.find else [])
    varied = {(path.role, path.name) for path in paths}
    found = []
    for cls in cases.classes:
        alike = [model for model in cases.models if type(model) is cls]
        entry: dict[str, Any] = {"role": cls.role, "model": cls.name}
        for name, parameter in cls.parameters().items():
            values = [getattr(model, name) for model in alike]
            if isinstance(parameter, Number):
                values = [None if np.isnan(v[0]) else float(v[0]) for v in values]
            plain = all(isinstance(value, str | int | float) for value in values)
            if plain and len(set(values)) == 1 and (cls.role, name) not in varied:
                entry[name] = values[0]
        found.append(entry)
    return found


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()
