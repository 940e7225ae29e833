"""The tables of docs/benchmarks.md and of the README. Each has a row for each case that it is given."""

from collections.abc import Callable
from functools import partial

from . import cases, cells
from .cells import table
from .jobs import COMMON_KERNEL, TITLES, Case
from .ratios import lead, ratio, rival
from .results import Results

Table = Callable[[Results, list[Case]], str]
COMMON = "With AVX2"
APART = "‡ marks a ratio whose two sides were measured at different times, and not in turn."


def setup(results: Results, shown: list[Case]) -> str:
    results = results.only(shown)
    compared = sum(len(each) > 1 for each in results.answers().values())
    agreeing = compared - len(results.disputed())
    rows = [[name, values] for name, values in results.origins().items()]
    unchecked = f"{len(results.answers()) - compared} more had nothing to compare with"
    rows.append(
        ["Answers", f"{agreeing} of the {compared} that were found in several ways agree; {unchecked}"]
    )
    apart = any(measurement.kept for measurement in results.by_case.values())
    rows.append(["Rounds", APART if apart else "Our runs and the peers' were made in turn"])
    return table(["", ""], rows, text_columns=2)


def summary(results: Results, shown: list[Case]) -> str:
    def line(case: Case) -> list[str]:
        found, command = results.of(case), case.job.by("command")
        ours = [cells.time(found, case.job), cells.time(found, command) if command in case.others else ""]
        peer = rival(case, found)
        theirs = f"{cells.rival_name(case, found).rstrip('†')} {cells.time(found, peer)}" if peer else ""
        return [
            case.label,
            *ours,
            theirs,
            cells.ratio(lead(case, found)),
            cells.with_common_kernel(case, found),
        ]

    rows = table(["Case", "ldu", TITLES["command"], "Peer", "Ratio (range)", COMMON], map(line, shown))
    machine = results.only(shown).origins().get("Machine")
    return f"{rows}\n\nMeasured on {machine}." + (f"\n{APART}" if "‡" in rows else "")


def compared(results: Results, shown: list[Case], with_peak: bool = False) -> str:
    """Each solver's time, and the ratio to the rival, who is named if there is a choice."""
    present = {job.solver for case in shown for job in case.jobs()}
    solvers = [solver for solver in TITLES if solver in present]
    with_rival = len({peer.solver for case in shown for peer in case.peers()}) > 1
    with_common = any(case.job.forced(COMMON_KERNEL) in case.others for case in shown)

    def line(case: Case) -> list[str]:
        found, jobs = results.of(case), map(case.job.by, solvers)
        return [
            case.label,
            *(cells.time(found, job) if job in case.jobs() else "" for job in jobs),
            cells.ratio(lead(case, found)) if case.peers() else "",
            *[cells.rival_name(case, found)] * with_rival,
            *[cells.with_common_kernel(case, found)] * with_common,
            *[cells.peak(found, case.job)] * with_peak,
        ]

    header = ["Case", *(TITLES[solver] for solver in solvers), "Ratio (range)"]
    return table(
        header + ["Against"] * with_rival + [COMMON] * with_common + ["Peak"] * with_peak, map(line, shown)
    )


def batches(results: Results, shown: list[Case]) -> str:
    def line(case: Case) -> list[str]:
        found, job = results.of(case), case.job
        numpy = [cells.time(found, cases.FLOAT_BATCH), cells.ratio(lead(case, found))]
        threaded = [cells.ratio(ratio(found, job, job.on(2))), cells.peak(found, job.on(2))]
        return [case.label, cells.time(found, job), *(numpy if case.peers() else ["", ""]), *threaded]

    return table(
        ["Case", "ldu", "NumPy", "Ratio (range)", "Gain of 2 threads", "Peak on 2"], map(line, shown)
    )


def modular(results: Results, shown: list[Case]) -> str:
    def line(case: Case) -> list[str]:
        found, peer_bits = results.of(case), case.job.modulus.bit_length()
        ours = found.finished(case.job)
        widths = f"{ours.prime_bits} and {peer_bits}" if ours else ""
        per_bit = timed.scaled(ours.prime_bits / peer_bits) if ours and (timed := lead(case, found)) else None
        return [case.label, *(cells.time(found, job) for job in case.jobs()), widths, cells.ratio(per_bit)]

    return table(["Case", "ldu", TITLES["fflas"], "Bits of the primes", "Ratio per bit"], map(line, shown))


def kernels(results: Results, shown: list[Case]) -> str:
    """A kernel that the CPU lacks has no column."""
    rows = [[ratio(results.of(case), forced, case.job) for forced in case.others] for case in shown]
    timed = [index for index in range(len(cases.KERNEL_NAMES)) if any(row[index] for row in rows)]
    lines = (
        [case.label, *(cells.ratio(row[index]) for index in timed)]
        for case, row in zip(shown, rows, strict=True)
    )
    return table(["Case", *(f"`{cases.KERNEL_NAMES[index]}`" for index in timed)], lines)


def threads(results: Results, shown: list[Case]) -> str:
    def line(case: Case) -> list[str]:
        found = results.of(case)
        gains = [cells.ratio(ratio(found, case.job, threaded)) for threaded in case.others]
        one, two = ((run := found.finished(case.job.on(count))) and run.peak_bytes for count in (1, 2))
        return [case.label, *gains, cells.times(two / one) if one and two else ""]

    gains = [f"Gain of {count} threads" for count in cases.THREAD_COUNTS]
    return table(["Case", *gains, "Peak on 2 ÷ peak on 1"], map(line, shown))


def memory(results: Results, shown: list[Case]) -> str:
    def line(case: Case) -> list[str]:
        found, limbs = results.of(case), ["", ""]
        if (ours := found.finished(case.job)) and ours.result_bytes and ours.peak_bytes:
            limbs = [cells.size(ours.result_bytes), cells.times(ours.peak_bytes / ours.result_bytes)]
        return [case.label, cells.peak(found, case.job), cells.peak(found, case.job.by("flint")), *limbs]

    return table(["Case", "Peak, ldu", "Peak, FLINT", "Limbs of L and U", "Peak ÷ limbs"], map(line, shown))


def losses(results: Results, shown: list[Case]) -> str:
    lost: list[tuple[float, list[str]]] = []
    for case in shown:
        found = results.of(case)
        for peer in case.peers():
            own, common = (ratio(found, peer, job) for job in (case.job, case.job.forced(COMMON_KERNEL)))
            least = min((each.value for each in (own, common) if each), default=1)
            if least < 1:
                ratios = [cells.ratio(own), cells.ratio(common) if common else ""]
                lost.append((least, [case.label, cells.name(found, peer), *ratios]))
    header, rows = ["Case", "Faster peer", "Ratio (range)", COMMON], [row for _, row in sorted(lost)]
    text = table(header, rows, text_columns=2) if rows else "There are none."
    missing = sum(not results.has(case) for case in shown)
    return text + (f"\n\nOf the {len(shown)} cases, {missing} were not run." if missing else "")


# The marked regions of docs/benchmarks.md.
REGIONS: dict[str, tuple[Table, list[Case]]] = {
    "setup": (setup, cases.FULL),
    "factor": (compared, [*cases.FACTOR.values(), cases.LARGE]),
    "orders": (compared, list(cases.ORDERS.values())),
    "small": (compared, cases.SMALL),
    "operations": (compared, list(cases.OPERATIONS.values())),
    "sparse": (partial(compared, with_peak=True), cases.SPARSE),
    "structured": (partial(compared, with_peak=True), cases.STRUCTURED),
    "forms": (compared, cases.NORMAL_FORMS),
    "answers": (compared, cases.ANSWERS),
    "bits": (compared, cases.BITS),
    "long-primes": (compared, cases.LONG_MODULI),
    "batches": (batches, cases.BATCHES),
    "kernels": (kernels, cases.KERNELS),
    "modular": (modular, list(cases.MODULAR.values())),
    "threads": (threads, cases.THREADS),
    "memory": (memory, cases.MEMORY),
    "losses": (losses, cases.FULL),
}
