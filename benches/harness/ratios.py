"""Ratios of times, and the peer that a case is judged against."""

import statistics
from dataclasses import dataclass, replace

from .jobs import Case, Job
from .results import Measurement


@dataclass(frozen=True)
class Ratio:
    value: float
    # The least and the greatest ratio of a round, if there were several.
    spread: tuple[float, float] | None = None
    is_lower_bound: bool = False
    interleaved: bool = True

    def scaled(self, factor: float) -> "Ratio":
        spread = self.spread and (factor * self.spread[0], factor * self.spread[1])
        return replace(self, value=factor * self.value, spread=spread)


def ratio(measurement: Measurement, above: Job, below: Job) -> Ratio | None:
    """The median over the rounds of one job's time over the other's."""
    upper, lower = measurement.get(above), measurement.finished(below)
    if not upper or upper.failure or not lower:
        return None
    interleaved = (above.key() in measurement.kept) == (below.key() in measurement.kept)
    if upper.capped or not interleaved:
        return Ratio(upper.seconds / lower.seconds, None, upper.capped, interleaved)
    each = [a / b for a, b in zip(measurement.times(above), measurement.times(below), strict=False)]
    return Ratio(statistics.median(each), (min(each), max(each)) if len(each) > 1 else None)


def rival(case: Case, measurement: Measurement) -> Job | None:
    """The fastest proved peer, or the fastest of all if none is proved. A stopped one counts at its cap."""
    ranks = {
        peer: (not theirs.proved, theirs.seconds)
        for peer in case.peers()
        if (theirs := measurement.get(peer)) and not theirs.failure
    }
    return min(ranks, key=ranks.__getitem__, default=None)


def lead(case: Case, measurement: Measurement, ours: Job | None = None) -> Ratio | None:
    """The rival's time over that of our job, or of another of ours."""
    peer = rival(case, measurement)
    return ratio(measurement, peer, ours or case.job) if peer else None
