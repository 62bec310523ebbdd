"""One batch of work, as it travels to a worker, and the plain arrays that come back."""

from dataclasses import dataclass

import numpy as np

from ..core.chain import Chain
from ..core.flags import Flag
from ..core.response import Response
from ..numerics.arrays import Array, Ints
from ..scenario.plan import Plan

Arrays = dict[str, Array]
# Not valid names for outputs, so they cannot clash with one.
REASONS, REASON_CODES = "#reasons", "#reason_codes"


@dataclass(frozen=True)
class Batch:
    chains: list[tuple[Ints, Chain]]
    outputs: tuple[str, ...]
    flags: tuple[Flag, ...]

    @classmethod
    def of(cls, plan: Plan, index: int) -> "Batch":
        chains = plan.cases.chains(plan.tiling[index], plan.request)
        return cls(chains, tuple(output.name for output in plan.outputs), plan.flags)

    def run(self) -> Arrays:
        response = Response(sum(len(rows) for rows, _ in self.chains))
        for rows, chain in self.chains:
            response.merge(chain.run(), rows)
        return self.arrays(response)

    def arrays(self, response: Response) -> Arrays:
        """Each output that some case gave, the status and flags, and the reasons for failures."""
        arrays: Arrays = {k: v for k, v in response.values.items() if k in self.outputs}
        bits = np.zeros(response.size, dtype=np.int32)
        for flag, raised in response.flags.items():
            bits[raised] |= 1 << self.flags.index(flag)
        failed = np.flatnonzero(response.status)
        seen: dict[str, int] = {}
        codes = [
            seen.setdefault(str(reason)[:2000], len(seen)) for reason in response.reasons[failed]
        ]
        return arrays | {
            "status": response.status,
            "flags": bits,
            REASONS: np.array(list(seen), dtype=str),
            REASON_CODES: np.array(codes, dtype=np.int64),
        }
