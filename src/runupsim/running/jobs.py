"""A study's jobs, by their numbers in the journal: its batches, and after them its ocean runs."""

from dataclasses import replace

import numpy as np
import scipy

from ..numerics.arrays import Ints
from ..ocean.chain import OceanChain
from ..ocean.crossing import Crossing, handover_in
from ..ocean.summation import OnSubfaults, SiteWaves
from ..scenario.plan import Plan
from .batch import Batch
from .budget import Budgeted
from .journal import Journal
from .search import Search

Job = Batch | Budgeted | Search | Crossing


def ocean_jobs(plan: Plan) -> range:
    """They must be in the journal before any batch is made."""
    return range(len(plan.tiling), len(plan.tiling) + (len(plan.sites.runs) if plan.sites else 0))


def job(plan: Plan, index: int, journal: Journal) -> Job:
    made = _forward(plan, index, journal)
    if plan.find and isinstance(made, Batch):
        return Search(made, plan.find, plan.targets(plan.tiling[index]))
    return made


def _forward(plan: Plan, index: int, journal: Journal) -> Job:
    if plan.sites is None:
        return Batch.of(plan, index)
    oceans = ocean_jobs(plan)
    if index in oceans:
        return plan.sites.runs.crossing(index - oceans.start)
    batch, runs = Batch.of(plan, index), plan.sites.runs.runs_in(plan.tiling[index])
    chains = [(rows, chain) for rows, chain in batch.chains if isinstance(chain, OceanChain)]
    waves = [site_waves(plan, chain, runs[rows], journal) for rows, chain in chains]
    if plan.hazard and plan.hazard.budget:
        return Budgeted(batch, waves, plan.event_rates(), plan.hazard, plan.seed, index)
    pairs = zip(chains, waves, strict=True)
    handed = [(rows, chain.handed(each.of(np.arange(len(rows))))) for (rows, chain), each in pairs]
    return replace(batch, chains=list(handed))


def site_waves(plan: Plan, chain: OceanChain, runs: Ints, journal: Journal) -> SiteWaves:
    """The cases' waves, given each one's ocean run or, if they are summed, its first subfault's."""
    assert plan.sites
    source, oceans = chain.waves[0], ocean_jobs(plan)
    if plan.sites.runs.summed and isinstance(source, OnSubfaults):
        slips = source.slips().tocoo()
        case, run, weight = slips.row, runs[slips.row] + slips.col, slips.data
    else:
        case, run, weight = np.arange(len(chain)), runs, np.ones(len(chain))
    sites, parts = len(chain.coast.layout), []
    needed, part = np.unique(run * sites + chain.coast.site[case].astype(int), return_inverse=True)
    for each in needed.tolist():
        with journal.opened(oceans[each // sites]) as arrays:
            parts.append(handover_in(arrays, each % sites))
    return SiteWaves(parts, scipy.sparse.csr_array((weight, (case, part))))
