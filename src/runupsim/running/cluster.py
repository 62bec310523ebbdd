"""Running batches on a dask.distributed cluster. Batches carry their data: no files are shared."""

import sys
import warnings
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
from importlib import metadata
from typing import Any
from urllib.parse import urlsplit

import cloudpickle
from distributed import Client, KilledWorker, as_completed, get_worker

from ..core.errors import InputError, RunError
from ..scenario.plan import Plan
from .batch import Arrays
from .jobs import Job, job
from .journal import Journal

_TRIES = 3


def run_on_cluster(
    plan: Plan, batches: Sequence[int], journal: Journal, done: Callable[[int], None], client: Any
) -> None:
    """Compute the batches into the journal, on a client's workers or those at an address."""
    # A plugin registered by hand has no version, and travels inside the batch.
    packages = {package: version for package, version in plan.packages.items() if version}
    with _connect(client) as connected:
        check_workers(connected, packages)
        if not connected.nthreads():
            print("The cluster has no workers yet; waiting for one.", file=sys.stderr)
        for batch, arrays in _results(
            connected, packages, partial(job, plan, journal=journal), batches
        ):
            journal.save(batch, arrays)
            done(batch)


def default_client(packages: Mapping[str, str]) -> Client | None:
    """The active client, if its workers can do the work and this is not one of them."""
    with suppress(ValueError):
        get_worker()
        return None
    try:
        client: Client = Client.current()
        if client.asynchronous:
            return None
        check_workers(client, {name: version for name, version in packages.items() if version})
    except InputError as error:
        warnings.warn(f"the active Dask client is not used: {error}", stacklevel=4)
        return None
    except ValueError:
        return None
    return client


@contextmanager
def _connect(client: Any) -> Iterator[Client]:
    """The client itself, or one for a scheduler's address that is closed afterwards."""
    if isinstance(client, Client):
        yield client
        return
    try:
        if isinstance(client, str):  # a client that fails on its address cannot even close
            urlsplit(client if "://" in client else f"//{client}").port  # noqa: B018
        own = Client(client, timeout=10, set_as_default=False)
    except (OSError, TypeError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {client} ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from None
    with own:
        yield own


def check_workers(client: Client, packages: Mapping[str, str]) -> None:
    """Refuse a cluster whose workers lack a package in use, or have another version."""
    problems = []
    for package, version in packages.items():
        for worker, found in client.run(metadata.version, package, on_error="return").items():
            if found != version:
                has = f"{package} {found}" if isinstance(found, str) else f"no {package}"
                problems.append(f"the worker at {worker} has {has}. Install {version} there.")
    if problems:
        raise InputError(*problems)


def _results(
    client: Client, packages: Mapping[str, str], make: Callable[[int], Job], batches: Sequence[int]
) -> Iterator[tuple[int, Arrays]]:
    """Each batch as it ends. A few are in flight for each worker's thread."""
    waiting, tries = deque(batches), Counter[int]()
    flying: dict[Any, int] = {}
    arrivals = as_completed(loop=client.loop)
    try:
        while waiting or flying:
            room = max(3 * sum(client.nthreads().values()), 4) - len(flying)
            for batch in [waiting.popleft() for _ in range(min(room, len(waiting)))]:
                pickled = cloudpickle.dumps(make(batch))
                future = client.submit(_work, pickled, packages, pure=False)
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
                    yield batch, arrays
                future.release()
    finally:
        for future in flying:
            future.release()


_version = cache(metadata.version)


def _work(pickled: bytes, packages: Mapping[str, str]) -> Arrays:
    for package, version in packages.items():  # a worker may have joined since the check
        if _version(package) != version:
            raise RuntimeError(f"a worker has {package} {_version(package)}, not {version}")
    loaded: Job = cloudpickle.loads(pickled)
    return loaded.run()
