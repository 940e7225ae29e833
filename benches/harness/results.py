"""Measurements, saved as they come."""

import json
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from . import known
from .jobs import Case, Job


@dataclass
class Result:
    """With `capped`, the run was ended after `seconds`. With `failure`, there is no time."""

    seconds: float = 0.0
    capped: bool = False
    failure: str = ""
    answer: str | None = None
    proved: bool = True
    peak_bytes: int | None = None
    result_bytes: int = 0
    prime_bits: int = 0
    primes: int = 0
    kernel: str = ""
    methods: list[str] = field(default_factory=list)
    stages: dict[str, float] = field(default_factory=dict)
    # The date, machine, versions and command.
    origin: dict[str, str] = field(default_factory=dict)


@dataclass
class Measurement:
    """One case: for the key of each job, its result in each round."""

    runs: dict[str, list[Result]] = field(default_factory=dict)
    # The jobs whose results come from earlier rounds than the others'.
    kept: list[str] = field(default_factory=list)

    def add(self, job: Job, result: Result) -> None:
        self.runs.setdefault(job.key(), []).append(result)

    def times(self, job: Job) -> list[float]:
        return [run.seconds for run in self.runs.get(job.key(), []) if not run.capped and not run.failure]

    def get(self, job: Job) -> Result | None:
        """A failure if there is one; else the first run with the median time; else the capped run."""
        runs, times = self.runs.get(job.key(), []), self.times(job)
        if runs and (runs[-1].failure or not times):
            return runs[-1]
        return replace(runs[0], seconds=statistics.median(times)) if runs else None

    def finished(self, job: Job) -> Result | None:
        result = self.get(job)
        return result if result and not result.capped and not result.failure else None


class Results:
    """The latest measurement of each case; in memory alone if there is no path."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.by_case: dict[str, Measurement] = {}
        for key, saved in (json.loads(path.read_text()) if path and path.exists() else {}).items():
            runs = {job: [Result(**fields) for fields in each] for job, each in saved["runs"].items()}
            self.by_case[key] = Measurement(runs, saved["kept"])

    def of(self, case: Case) -> Measurement:
        return self.by_case.get(case.key(), Measurement())

    def has(self, case: Case) -> bool:
        return bool(self.of(case).runs)

    def only(self, cases: Iterable[Case]) -> "Results":
        part = Results(None)
        part.by_case = {case.key(): self.of(case) for case in cases if self.has(case)}
        return part

    def add(self, case: Case, measurement: Measurement) -> None:
        self.by_case[case.key()] = measurement
        if self.path:
            partial = self.path.with_suffix(".part")
            partial.write_text(json.dumps({key: asdict(each) for key, each in self.by_case.items()}))
            partial.replace(self.path)

    def runs(self) -> Iterator[tuple[str, Result]]:
        """Each run, with the key of its job."""
        for measurement in self.by_case.values():
            yield from ((key, run) for key, runs in measurement.runs.items() for run in runs)

    def origins(self) -> dict[str, str]:
        """Each fact of `Result.origin`, with all the values that it has."""
        facts: dict[str, dict[str, None]] = {}
        for _, run in self.runs():
            for name, value in run.origin.items():
                facts.setdefault(name, {})[value] = None
        return {name: "; ".join(values) for name, values in facts.items()}

    def answers(self) -> dict[str, set[tuple[str, str]]]:
        """For each question, the solvers that proved an answer, with that answer; and a known one."""
        answers: dict[str, set[tuple[str, str]]] = {}
        for key, run in self.runs():
            if run.answer is not None and run.proved:
                question, solver = key.split(": ")
                answers.setdefault(question, set()).add((solver, run.answer))
        for question in answers.keys() & known.ANSWERS.keys():
            answers[question].add(("known", known.ANSWERS[question]))
        return answers

    def disputed(self) -> list[str]:
        """The questions with more than one answer."""
        return [question for question, each in self.answers().items() if len({a for _, a in each}) > 1]

    def faults(self) -> list[str]:
        answers = self.answers()
        failures = [f"{key} failed: {run.failure}" for key, run in self.runs() if run.failure]
        return failures + [
            f"the answers to {each} differ: {sorted(answers[each])}" for each in self.disputed()
        ]
