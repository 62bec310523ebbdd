"""A wave measured by a gauge or a buoy."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.flags import BREAKING_INDEX, SHOALED_PAST_BREAKING
from ..core.models.parameters import Choice, File, Number, Parameter, Switch, Text
from ..core.models.roles import Sea, Wave
from ..core.response import Response
from ..core.signals.sampled import Sampled, Series
from ..core.signals.signal import Signal
from ..core.units import shown
from ..numerics.arrays import Floats
from ..readers.cache import cached
from ..readers.columns import Columns
from ..readers.records.clock import Clock, Moment
from ..readers.records.dates import ORDERS
from ..readers.records.detiding import still_level
from ..readers.records.gauge import MOST_SAMPLES, Gauge, Levels
from ..readers.records.resampling import (
    even_step,
    find_gaps,
    find_spikes,
    resample,
    samples_a_period,
    taper,
)
from ..readers.records.tides import HALF_WINDOW, Tide
from ..readers.records.zones import TimeZone
from ..readers.records.zoning import MEND
from ..readers.settings import Length, ReadsColumns, about

_MOST_STEPS = 200_000
_LONGEST_STEP = 3600.0
_SURE_SHARE = 0.1
"""A tide that may be off by more than this share of the largest wave is warned of."""
_FEWEST_SAMPLES = 8
"""With fewer to a period, the samples can miss a crest by over 8%."""


class _Detide(Parameter[bool | None]):
    form = 'true, false or "auto"'

    def parse(self, raw: Any) -> bool | None:
        words = {"auto": None, "true": True, "false": False}
        if str(raw).lower() not in words:
            raise InputError(f"{shown(raw)} is not {self.form}.")
        return words[str(raw).lower()]


class Record(Wave, ReadsColumns):
    """A gauge or buoy record, taken as the incident wave and kept on its own clock."""

    name = "record"
    flags = (SHOALED_PAST_BREAKING,)
    validity = (
        "A gauge that sees the incident wave alone: one near a coast holds reflections too. "
        "Green's law needs a depth that changes slowly between the gauge and the coast."
    )
    cost = 1e-3

    file = File("a table of time and level, an agency's download, or NetCDF", default=None)
    columns = Columns(("time", "level", "id"), "the columns, if the headers do not show them")
    start = Moment("the start of the part to use", default=None)
    end = Moment("the end of the part to use", default=None)
    detide = _Detide("remove tide and offset; by default, if plainly there", default="auto")
    depth = Number("m", "depth at the gauge; by default the coast's", default=None, above=0)
    scale = Number("1", "factor on the level", default=1)
    offset = Length("the reading in still water, which is subtracted", default=0)
    despike = Switch("drop lone samples that leap from their neighbours", default=False)
    id = Text("one of the file's gauges; by default all, along an axis", default=None)
    date_order = Choice(ORDERS, "the order of day and month, if it is not plain", default=None)
    time_zone = TimeZone("the zone of the dates, in place of the file's", default=None)
    positive = Choice(("up", "down"), "the sign of the level, if it is not up", default=None)

    @classmethod
    def members(cls, given: Mapping[str, Any]) -> Mapping[str, list[Any]]:
        if given.get("id") is not None:
            return {}
        try:
            dates = cls.parsed(given, "date_order"), cls.parsed(given, "time_zone")
            ids = cached(Gauge, cls.origin(given), cls.source(given), *dates).members.ids
        except InputError:
            return {}  # building the model reports it, with its key
        return {"id": ids} if ids else {}

    def setup(self) -> None:
        with about(self, self.origin_key):
            gauge = cached(
                Gauge, self.file or self.data, self.own_source(), self.date_order, self.time_zone
            )
            levels = gauge.levels(self.id, self.positive)
        self.notes += levels.notes
        clock = gauge.clock
        window = self._window(levels.time, clock)
        time, level = levels.time[window], self._wave_in(levels, window, clock)
        time, level = self._without_spikes(time, level, clock)
        self._review(time, level, levels, clock)
        step, even = even_step(time)
        first, values = (float(time[0]), level) if even else resample(time, level, step)
        self.notes.append(
            f"{len(time):,} samples from {clock.show(time[0])} to {clock.show(time[-1])}, "
            f"{'every' if even else 'uneven, resampled every'} {step:.6g} s; the highest is "
            f"{level.max():.4g} m at {clock.show(time[np.argmax(level)])}, the lowest "
            f"{level.min():.4g} m"
        )
        lead, values = taper(values)
        self.signal = Sampled.of([Series(first - lead * step, step, values)], clocked=True)

    def generate(self, sea: Sea) -> Signal:
        green = (self.depth / sea.depth) ** 0.25 if "depth" in self.given else 1.0
        return self.signal.take(np.zeros(len(self), dtype=np.int64)).times(self.scale * green)

    def assess(self, signal: Signal, sea: Sea) -> Response:
        response = Response(len(self))
        if "depth" in self.given:
            # A long wave has steepened into a bore by the time that its height nears the depth.
            broken = signal.crest - signal.trough > BREAKING_INDEX * sea.depth
            response.flag(SHOALED_PAST_BREAKING, broken & (self.depth > sea.depth))
        return response

    def detail(self) -> int:
        return min(2 * len(self.signal.series[0].values), _MOST_STEPS)

    def _window(self, time: Floats, clock: Clock) -> slice:
        with about(self, "start"):
            start = -np.inf if self.start is None else clock.place(self.start)
        with about(self, "end"):
            end = np.inf if self.end is None else clock.place(self.end)
        assumed = ""
        if clock.assumes_utc(self.start) or clock.assumes_utc(self.end):
            assumed = f" UTC was taken, as the record states no time zone. {MEND}"
            self.notes.append(f"warning:{assumed}")
        if end <= start:
            raise self.refuse("end", f"{clock.show(end)} is not after wave.start.")
        first, last = np.searchsorted(time, [start - 1e-6, end + 1e-6])
        if last - first < 3:
            raise self.refuse(
                next((name for name in ("start", "end") if name in self.given), self.origin_key),
                f"fewer than three samples are left. The record runs from "
                f"{clock.show(time[0])} to {clock.show(time[-1])}.{assumed}",
            )
        start, end, step = time[first], time[last - 1], even_step(time[first:last])[0]
        if (end - start) / min(step, _LONGEST_STEP) > MOST_SAMPLES:
            raise self.refuse(
                self.origin_key,
                f"the record runs from {clock.show(start)} to {clock.show(end)}, which in steps "
                f"of {min(step, _LONGEST_STEP):g} s is over the limit of {MOST_SAMPLES:,} samples. "
                "Set wave.start and wave.end.",
            )
        return slice(first, last)

    def _wave_in(self, levels: Levels, window: slice, clock: Clock) -> Floats:
        """The level in the window, less a tide that is fitted to the samples around it too."""
        time, level = levels.time, levels.level - self.offset
        if self.offset:
            self.notes.append(f"{self.offset:g} m subtracted")
        if self.detide is False:
            return level[window]
        reach = [time[window][0] - 2 * HALF_WINDOW, time[window][-1] + 2 * HALF_WINDOW]
        first, last = np.searchsorted(time, reach)
        found = still_level(time[first:last], level[first:last], bool(self.detide))
        still, note = found.level, found.note
        if still is None:
            self.notes.append(note)
            return level[window]
        self.notes.append(
            note if self.detide else f"warning: {note}. wave.detide = false keeps it."
        )
        if still.mean() > 500 and "depth" not in self.given:
            self.notes.append(
                f"warning: the gauge seems to lie {still.mean():.0f} m deep. Set wave.depth to "
                "that, or the record is taken as it stands at the coast's offshore end."
            )
        within = slice(window.start - first, window.stop - first)
        wave = level[window] - still[within]
        if found.tide:
            self._review_tide(found.tide, within, wave, clock)
        return wave

    def _review_tide(self, tide: Tide, within: slice, wave: Floats, clock: Clock) -> None:
        if tide.step:
            self.notes.append(
                f"warning: the level steps by {tide.step:.3g} m near "
                f"{clock.show(round(tide.onset))} and stays there. The step was kept, so levels "
                "count from the sea before it. If the ground or the gauge moved, correct for that."
            )
        if (doubt := 3 * tide.doubt[within].max()) > _SURE_SHARE * np.abs(wave).max():
            self.notes.append(
                f"warning: the tide is hard to tell from these waves, and what was removed may be "
                f"off by {doubt:.2g} m. Give a day or more of record on each side of them, or "
                "subtract a predicted tide and set wave.detide = false."
            )

    def _without_spikes(self, time: Floats, level: Floats, clock: Clock) -> tuple[Floats, Floats]:
        spikes = find_spikes(level)
        if len(spikes) == 0:
            return time, level
        found = f"{len(spikes):,} lone spikes, the first at {clock.show(time[spikes[0]])}"
        if not self.despike:
            self.notes.append(f"warning: {found}, were kept. wave.despike = true drops them.")
            return time, level
        self.notes.append(f"{found}, were dropped")
        return np.delete(time, spikes), np.delete(level, spikes)

    def _review(self, time: Floats, level: Floats, levels: Levels, clock: Clock) -> None:
        """Note what in the window could be taken for the wave, or could hide it."""
        if np.ptp(level) < 1e-9:
            self.notes.append("warning: the level never changes. Check wave.columns.level.")
        if len(gaps := find_gaps(time)):
            lengths = time[gaps + 1] - time[gaps]
            grave = lengths.max() > 10 * np.median(np.diff(time))
            self.notes.append(
                f"{'warning: ' * bool(grave)}{len(gaps):,} gaps bridged, the longest "
                f"{lengths.max():,.6g} s from {clock.show(time[gaps[np.argmax(lengths)]])}"
            )
        if (count := samples_a_period(time, level)) < _FEWEST_SAMPLES:
            self.notes.append(
                f"warning: the record is too coarse for its wave: at "
                f"{clock.show(time[np.argmax(np.abs(level))])}, its largest crest or trough spans "
                f"only about {max(count / 2, 1):.0f} samples. The true one may be much higher and "
                "steeper, and so may the runup. Use a finer record."
            )
        if len(shaken := levels.shaken[(levels.shaken >= time[0]) & (levels.shaken <= time[-1])]):
            self.notes.append(
                f"warning: the buoy's 15-second readings from {clock.show(shaken[0])} often "
                "show ground shaking, not the sea. Set wave.start after it has died down."
            )
        for name, edge in (("start", level[0]), ("end", level[-1])):
            if abs(edge) > max(0.2 * np.abs(level).max(), 1e-9):
                self.notes.append(
                    f"warning: the level is {edge:.3g} m at the {name} of the record, and is "
                    f"tapered to zero beyond it. Move wave.{name} to a calm time, if there is one."
                )
