"""A study's jobs, by their numbers in the journal: its batches, and after them its ocean runs."""

from dataclasses import replace

from ..ocean.chain import Handed, OceanChain
from ..ocean.crossing import Crossing, handover_in
from ..scenario.plan import Plan
from .batch import Batch
from .journal import Journal

Job = Batch | Crossing


def ocean_jobs(plan: Plan) -> range:
    """They must be in the journal before any batch is made."""
    return range(len(plan.tiling), len(plan.tiling) + (len(plan.sites.runs) if plan.sites else 0))


def job(plan: Plan, index: int, journal: Journal) -> Job:
    if plan.sites is None:
        return Batch.of(plan, index)
    oceans = ocean_jobs(plan)
    if index in oceans:
        return plan.sites.runs.crossing(index - oceans.start)
    batch, runs = Batch.of(plan, index), plan.sites.runs.runs_in(plan.tiling[index])
    chains = []
    for rows, chain in batch.chains:
        assert isinstance(chain, OceanChain)
        handed: list[Handed] = []
        for run, site in zip(runs[rows], chain.coast.site, strict=True):
            with journal.opened(oceans[run]) as arrays:
                handed.append(handover_in(arrays, int(site)))
        chains.append((rows, chain.handed(handed)))
    return replace(batch, chains=list(chains))
