"""The code that a study's numbers come from."""

import ast
import hashlib
import inspect
import os
import site
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import psutil


class Code(NamedTuple):
    digest: str
    """Changes with the code, since a package under development changes without a new version."""
    edited: bool
    """Whether a file is newer than this process, so that another process might run other code."""


def code_of(classes: Sequence[type]) -> Code:
    """Runupsim, each plugin's package, and whatever that imports, however indirectly."""
    digest, files = hashlib.sha256(), set(Path(__file__).parents[1].rglob("*.py"))
    own = {cls.__module__.partition(".")[0] for cls in classes} - {"runupsim"}
    libraries = _libraries()
    waiting, seen = set(own), {"runupsim", *sys.stdlib_module_names}
    for cls in classes:
        try:
            path = Path(inspect.getfile(cls)).resolve(strict=True)
        except (TypeError, OSError):  # defined in a notebook: nothing shows that it is unchanged
            digest.update(os.urandom(16))
            continue
        if path not in files and cls.__module__.partition(".")[0] in own:
            files.add(path)
            waiting.update(_imports(path))
    while waiting := waiting - seen:
        seen.add(name := waiting.pop())
        for path in _files_of(name):
            files.add(path)
            if name in own or not any(map(path.is_relative_to, libraries)):
                waiting.update(_imports(path))
    process, newest = psutil.Process(), 0.0
    for path in sorted(files):
        stat, installed = path.stat(), any(map(path.is_relative_to, libraries))
        digest.update(
            repr((stat.st_size, stat.st_mtime)).encode() if installed else path.read_bytes()
        )
        newest = max(newest, stat.st_mtime)
    # A process's start is known to a second.
    if edited := process.create_time() + 1 < newest <= time.time():
        digest.update(repr((process.pid, process.create_time())).encode())
    return Code(digest.hexdigest(), edited)


def _libraries() -> list[str]:
    """The folders that packages are installed in, such as those that a cluster's modules add."""
    added = [folder for folder in sys.path if folder and any(Path(folder).glob("*.dist-info"))]
    return [*site.getsitepackages(), site.getusersitepackages(), *added]


def _files_of(name: str) -> list[Path]:
    """The code of a top-level module or package, found without importing it."""
    try:
        spec = find_spec(name)
    except (ImportError, ValueError):
        return []
    folders = spec and spec.submodule_search_locations
    paths = [path for folder in folders or () for path in Path(folder).rglob("*")]
    paths += [Path(spec.origin)] if spec and spec.origin else []
    return [path for path in paths if path.suffix in (".py", ".so", ".pyd") and path.is_file()]


def _imports(path: Path) -> Iterator[str]:
    """The top-level names that a file imports, inside its functions too."""
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(path.read_bytes())) if path.suffix == ".py" else ():
            match node:
                case ast.Import(names=names):
                    yield from (alias.name.partition(".")[0] for alias in names)
                case ast.ImportFrom(module=str(name), level=0) | ast.Call(
                    ast.Name("import_module") | ast.Attribute(attr="import_module"),
                    [ast.Constant(str(name)), *_],
                ):
                    yield name.partition(".")[0]
