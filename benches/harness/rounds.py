"""Measures a case in rounds, so that a change in the machine's speed affects all of its jobs."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from .jobs import METHODS, PEERS, Case, Job
from .results import Measurement, Result

# A case is slow if the runs that it repeats add up to more in one round.
CHEAP_SECONDS = 1.0
# No rival is stopped before it has taken this many times as long as ldu.
LEAST_LOWER_BOUND = 5
# A rival that takes this many times as long as a proved peer is not the fastest.
BEATEN = 1.25
# A run that ended within its cap gets this many times as long in later rounds, which stops only a hang.
LATER_CAP = 4


@dataclass(frozen=True)
class Budget:
    # How long a process repeats a short run.
    repeat_seconds: float
    least_cap: float
    cheap_rounds: int
    slow_rounds: int


def first_cap(case: Case, job: Job, budget: Budget, so_far: Measurement) -> float | None:
    """The whole seconds after which a peer or a forced method is stopped in the first round."""
    if job.solver not in (*PEERS, *METHODS):
        return None
    ours = so_far.finished(case.job)
    proved = [theirs.seconds for peer in case.peers() if (theirs := so_far.finished(peer)) and theirs.proved]
    patience = min([case.patience, *(BEATEN * seconds for seconds in proved)])
    return math.ceil(max(budget.least_cap, patience, LEAST_LOWER_BOUND * ours.seconds if ours else 0))


def is_repeated(case: Case, job: Job, first: Result, budget: Budget) -> bool:
    """The whole command and an unproved peer give no headline ratio, so one slow run is enough."""
    is_secondary = (job.solver == "command" and case.job.solver != "command") or not first.proved
    return not (first.capped or first.failure or (is_secondary and first.seconds > budget.least_cap))


def interleave(
    case: Case, jobs: list[Job], budget: Budget, run: Callable[[Job, float | None], Result]
) -> Measurement:
    """Runs these jobs of the case in turn, and again. One that fails or is stopped is not repeated."""
    measurement, later_caps = Measurement(), {}
    for job in jobs:
        cap = first_cap(case, job, budget, measurement)
        measurement.add(job, first := run(job, cap))
        if is_repeated(case, job, first, budget):
            later_caps[job] = cap and LATER_CAP * cap
    is_cheap = sum(seconds for job in later_caps for seconds in measurement.times(job)) <= CHEAP_SECONDS
    rounds = 1 if case.once else budget.cheap_rounds if is_cheap else budget.slow_rounds
    for done in range(1, rounds):
        for job, cap in later_caps.items():
            if len(measurement.times(job)) == done:
                measurement.add(job, run(job, cap))
    return measurement
