"""The water level at a random moment of a gauge's record."""

import numpy as np

from ...core.models.parameters import Choice, File, Text
from ...numerics.arrays import Floats
from ...readers.cache import cached
from ...readers.columns import Columns
from ...readers.records.dates import ORDERS
from ...readers.records.gauge import Gauge
from ...readers.records.zones import TimeZone
from ...readers.settings import ReadsColumns, about

_SPRINGS_AND_NEAPS = 14 * 86400.0


class TideRecord(ReadsColumns):
    """The keys of the distribution "record", which reads what the wave of that name does."""

    role, name = "sample", "record"

    file = File("a tide gauge's record", default=None)
    columns = Columns(("time", "level", "id"), "the columns, if the headers do not show them")
    id = Text("one of the file's gauges", default=None)
    date_order = Choice(ORDERS, "the order of day and month, if it is not plain", default=None)
    time_zone = TimeZone("the zone of the dates", default=None)
    datum = Choice(("mean", "file"), "the level that is the coast's datum", default="mean")

    def setup(self) -> None:
        with about(self, self.origin_key):
            dates = self.date_order, self.time_zone
            gauge = cached(Gauge, self.file or self.data, self.own_source(), *dates)
            levels = gauge.levels(self.id, None)
        # Gauges read faster during an event, so each reading counts for the time that it stands.
        spans = np.diff(levels.time, append=levels.time[-1])
        spans = np.minimum(spans, max(np.median(spans), 3600.0))
        mean, order = np.average(levels.level, weights=spans), np.argsort(levels.level)
        self._levels = levels.level[order] - mean * (self.datum == "mean")
        self._shares = (np.cumsum(spans[order]) - spans[order] / 2) / spans.sum()
        self.notes += [
            *levels.notes,
            f"water levels of {self._levels[0]:.2f} to {self._levels[-1]:.2f} m are drawn from "
            f"{spans.sum() / 86400:.3g} days of record, whose mean reads {mean:.3g} m and was "
            + ("taken as the coast's datum" if self.datum == "mean" else "kept"),
        ]
        if spans.sum() < _SPRINGS_AND_NEAPS:
            self.notes.append(
                f"warning: the tide's record has {spans.sum() / 86400:.2g} days, so it may miss "
                "the spring tides. Give a month or more, with no tsunami in it."
            )

    def quantile(self, share: Floats) -> Floats:
        return np.asarray(np.interp(share, self._shares, self._levels))
