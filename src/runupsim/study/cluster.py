"""Running batches on a dask.distributed cluster. Jobs carry their data: no files are shared."""

import sys
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, partial
from importlib import metadata
from typing import Any

import cloudpickle
from distributed import Client, KilledWorker, as_completed
from distributed.comm.addressing import get_address_host

from ..core.errors import InputError, RunError
from .job import Arrays, Job
from .scheduler import Finish, Schedule

_TRIES = 3


@contextmanager
def cluster_workers(
    make: Callable[[int], Job], client: Any, packages: Mapping[str, str]
) -> Iterator[Schedule]:
    """The workers of a client, or of a scheduler's address, once their packages are checked."""
    with _connect(client) as connected:
        check_workers(connected, packages)
        yield lambda batches: partial(_run, connected, packages, make, batches)


@contextmanager
def _connect(client: Any) -> Iterator[Client]:
    """The client itself, or one for a scheduler's address that is closed afterwards."""
    if not isinstance(client, str):
        yield client
        return
    try:
        get_address_host(client)  # a client that fails on its address cannot even close
        own = Client(client, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {client} ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from None
    with own:
        yield own


def check_workers(client: Client, packages: Mapping[str, str]) -> None:
    """Refuse a cluster whose workers lack a package in use, or have another version."""
    problems = []
    for package, version in _installed(packages).items():
        for worker, found in client.run(metadata.version, package, on_error="return").items():
            if found != version:
                has = f"{package} {found}" if isinstance(found, str) else f"no {package}"
                problems.append(f"the worker at {worker} has {has}. Install {version} there.")
    if problems:
        raise InputError(*problems)
    if not client.nthreads():
        print("The cluster has no workers yet; waiting for one.", file=sys.stderr)


def _run(
    client: Client,
    packages: Mapping[str, str],
    make: Callable[[int], Job],
    batches: Sequence[int],
    finish: Finish,
) -> None:
    """Compute the batches, a few to each worker's thread at a time. `finish` is called for each."""
    waiting, tries = deque(batches), Counter[int]()
    flying: dict[Any, int] = {}
    arrivals = as_completed(loop=client.loop)
    try:
        while waiting or flying:
            room = max(3 * sum(client.nthreads().values()), 4) - len(flying)
            for batch in [waiting.popleft() for _ in range(min(room, len(waiting)))]:
                job = cloudpickle.dumps(make(batch))
                future = client.submit(_work, job, _installed(packages), pure=False)
                flying[future] = batch
                arrivals.add(future)
            for future in arrivals.next_batch():
                batch = flying.pop(future)
                try:
                    arrays = future.result()
                except Exception as error:
                    tries[batch] += 1
                    if not isinstance(error, KilledWorker) or tries[batch] >= _TRIES:
                        raise RunError(
                            f"the cluster could not run a batch ({type(error).__name__}: {error})."
                        ) from error
                    waiting.append(batch)
                else:
                    finish(batch, arrays)
                future.release()
    finally:
        for future in flying:
            future.release()


def _installed(packages: Mapping[str, str]) -> dict[str, str]:
    """Those with a version. A plugin registered by hand travels inside the job."""
    return {package: version for package, version in packages.items() if version}


_version = cache(metadata.version)


def _work(job: bytes, packages: dict[str, str]) -> Arrays:
    for package, version in packages.items():  # a worker may have joined since the check
        if _version(package) != version:
            raise RuntimeError(f"a worker has {package} {_version(package)}, not {version}")
    loaded: Job = cloudpickle.loads(job)
    return loaded.run()
