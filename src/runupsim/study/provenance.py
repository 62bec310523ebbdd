"""What a result was made from."""

import hashlib
import inspect
import json
import os
from datetime import UTC, datetime
from functools import cached_property
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from ..core.models.parameters import Number
from .plan import Plan
from .registry import registry, version
from .scenario import as_toml

FORMAT_VERSION = 1
_LIBRARIES = ("numpy", "scipy", "numba")


class Provenance:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.classes = list(dict.fromkeys(type(model) for model in plan.cases.models))
        origins = (registry().origin(cls) for cls in self.classes)
        self.packages = {"runupsim": version()} | {o.package: o.version for o in origins}
        """The version of runupsim and of each plugin in use."""

    @cached_property
    def attributes(self) -> dict[str, Any]:
        plan = self.plan
        versions = self.packages | {name: metadata.version(name) for name in _LIBRARIES}
        scenario = plan.scenario
        return {
            "Conventions": "CF-1.11",
            "title": plan.title,
            "source": f"runupsim {version()}",
            "format_version": np.int32(FORMAT_VERSION),
            "scenario": scenario.text,
            "overrides": "\n".join(f"{k} = {as_toml(v)}" for k, v in scenario.overrides.items()),
            "gravity": plan.cases.gravity,
            "study_dimensions": " ".join(plan.cases.sizes),
            "main_output": plan.main_output,
            "models": json.dumps(self._models(), ensure_ascii=False, default=str),
            "versions": json.dumps(versions),
            "input_files": json.dumps({self._named(path): _sha256(path) for path in plan.files}),
            "references": "\n".join(f"{c.name}: {c.citation}" for c in self.classes if c.citation)
            or "none",
            "notes": "\n".join(plan.notes[:1000]),
        }

    def history(self) -> str:
        return f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} created by runupsim {version()}"

    def fingerprint(self) -> str:
        """Changes with anything that could change a number: finished batches are kept under it."""
        digest = hashlib.sha256(repr((self.attributes, self.plan.tiling.tile)).encode())
        # A package under development changes without a new version.
        sources = set(Path(__file__).parents[1].rglob("*.py"))
        for cls in self.classes:
            source = _source_of(cls)
            if source is None:  # defined in a notebook: nothing shows that it is unchanged
                digest.update(os.urandom(16))
            else:
                package = (source.parent / "__init__.py").exists()
                sources |= set(source.parent.rglob("*.py")) if package else {source}
        for path in sorted(sources):
            digest.update(path.read_bytes())
        return digest.hexdigest()[:20]

    def _named(self, path: Path) -> str:
        folder = self.plan.scenario.folder
        return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()

    def _models(self) -> list[dict[str, Any]]:
        """Each model with the numbers and words, defaults included, that hold for all its cases."""
        varied = {s.source.address[::2] for s in self.plan.cases.settings}
        found = []
        for cls in self.classes:
            alike = [model for model in self.plan.cases.models if type(model) is cls]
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


def _source_of(cls: type) -> Path | None:
    try:
        path = Path(inspect.getfile(cls))
    except (TypeError, OSError):
        return None
    return path if path.is_file() else None


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()
