"""What is printed: the tables of the page, and those that only the terminal shows."""

from itertools import chain

from . import cases, cells, tables
from .cells import table
from .jobs import Case
from .ratios import ratio
from .results import Results

# `ldu-bench` keeps no counters for shorter runs.
LEAST_STAGED_SECONDS = 1e-3


def stages(results: Results, shown: list[Case]) -> str:
    """The share of each stage in the first round, from `Stats::stages`."""
    firsts = [(case.label, results.of(case).runs[case.job.key()][0]) for case in shown]
    staged = [(label, run) for label, run in firsts if run.seconds >= LEAST_STAGED_SECONDS]
    names = list(dict.fromkeys(name for _, run in staged for name in run.stages))
    rows = []
    for label, run in staged:
        shares = [f"{run.stages[name] / run.seconds:.0%}" if name in run.stages else "" for name in names]
        rest = max(0.0, 1 - sum(run.stages.values()) / run.seconds)
        rows.append([label, ", ".join(run.methods), str(run.primes), *shares, f"{rest:.0%}"])
    header = ["Case", "Methods", "Primes", *(name.capitalize() for name in names), "Other"]
    return table(header, rows, text_columns=2)


def alone(results: Results, shown: list[Case]) -> str:
    def line(case: Case) -> list[str]:
        found = results.of(case)
        ours = found.finished(case.job)
        primes = str(ours.primes) if ours and ours.seconds >= LEAST_STAGED_SECONDS else ""
        limbs = cells.size(ours.result_bytes) if ours and ours.result_bytes else ""
        return [case.label, cells.time(found, case.job), primes, limbs, cells.peak(found, case.job)]

    return table(["Case", "ldu", "Primes", "Limbs of L and U", "Peak"], map(line, shown))


def pairs(results: Results, shown: list[Case]) -> str:
    def line(case: Case) -> list[str]:
        found, (first, second) = results.of(case), case.jobs()
        spent = [
            cells.time(found, first),
            cells.time(found, second),
            cells.ratio(ratio(found, second, first)),
        ]
        return [case.label, *spent, cells.peak(found, first), cells.peak(found, second)]

    return table(
        ["Case", "First", "Second", "Second ÷ first", "Peak, first", "Peak, second"], map(line, shown)
    )


PRINTED: dict[str, tuple[tables.Table, list[Case]]] = {
    **tables.REGIONS,
    "stages": (stages, list(cases.DENSE.values())),
    "smoke": (tables.compared, [cases.SMOKE]),
    **{name: (tables.compared, shown) for name, shown in cases.SWEEPS.items()},
    "alone": (alone, list(chain(*cases.ALONE.values()))),
    "pairs": (pairs, list(chain(*cases.PAIRS.values()))),
}


def text(results: Results) -> str:
    """The tables, with only the rows that were measured."""
    blocks = []
    for name, (render, shown) in PRINTED.items():
        if measured := list(filter(results.has, shown)):
            blocks.append(f"## {name}\n\n{render(results, measured)}")
    return "\n\n".join(blocks)
