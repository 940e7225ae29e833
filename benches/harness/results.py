"""Measurements, saved as they come."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .cases import Job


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
    stages: dict[str, float] = field(default_factory=dict)
    # The date, machine, versions and command.
    origin: dict[str, str] = field(default_factory=dict)


class Results:
    """The latest result of each job; in memory alone if there is no path."""

    def __init__(self, path: Path | None) -> None:
        saved = json.loads(path.read_text()) if path and path.exists() else {}
        self.path = path
        self.by_key = {key: Result(**fields) for key, fields in saved.items()}

    def only(self, jobs: Iterable[Job]) -> "Results":
        part, keys = Results(None), {job.key() for job in jobs}
        part.by_key = {key: result for key, result in self.by_key.items() if key in keys}
        return part

    def origins(self) -> dict[str, str]:
        """Each fact of `Result.origin`, with all the values that it has."""
        facts: dict[str, dict[str, None]] = {}
        for result in self.by_key.values():
            for name, value in result.origin.items():
                facts.setdefault(name, {})[value] = None
        return {name: "; ".join(values) for name, values in facts.items()}

    def get(self, job: Job) -> Result | None:
        return self.by_key.get(job.key())

    def finished(self, job: Job) -> Result | None:
        result = self.get(job)
        return result if result and not result.capped and not result.failure else None

    def ratio(self, above: Job, below: Job) -> float | None:
        first, second = self.finished(above), self.finished(below)
        return first.seconds / second.seconds if first and second else None

    def add(self, job: Job, result: Result) -> None:
        self.by_key[job.key()] = result
        if self.path:
            partial = self.path.with_suffix(".part")
            partial.write_text(json.dumps({key: asdict(r) for key, r in self.by_key.items()}, indent=1))
            partial.replace(self.path)

    def answers(self) -> dict[str, dict[str, str]]:
        """For each question, the answer of each job that proved one."""
        answers: dict[str, dict[str, str]] = {}
        for key, result in self.by_key.items():
            if result.answer is not None and result.proved:
                question, solver = key.split(": ")
                answers.setdefault(question, {})[solver] = result.answer
        return answers

    def faults(self) -> list[str]:
        failures = [
            f"{key} failed: {result.failure}" for key, result in self.by_key.items() if result.failure
        ]
        differing = {
            question: each for question, each in self.answers().items() if len(set(each.values())) > 1
        }
        return failures + [
            f"the answers to {question} differ: {each}" for question, each in differing.items()
        ]
