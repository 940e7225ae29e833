"""Numbers as they stand in the tables."""

from collections.abc import Iterable
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, Context, Decimal

from .jobs import COMMON_KERNEL, TITLES, Case, Job
from .ratios import Ratio, lead, rival
from .results import Measurement

NOT_RUN = "not run"


def figure(value: float, rounding: str = ROUND_HALF_EVEN) -> str:
    """Two significant digits, with no exponent."""
    rounded = Context(prec=2, rounding=rounding).create_decimal(Decimal(repr(value)))
    return f"{rounded:.{max(0, 1 - rounded.adjusted())}f}"


def duration(seconds: float) -> str:
    unit, scale = ("s", 1.0) if seconds >= 0.995 else ("ms", 1e3) if seconds >= 0.995e-3 else ("µs", 1e6)
    return f"{figure(seconds * scale)} {unit}"


def size(count: int) -> str:
    return f"{figure(count / 2**30)} GiB" if count >= 995 * 2**20 else f"{figure(count / 2**20)} MiB"


def times(value: float) -> str:
    return f"{figure(value)}×"


def ratio(found: Ratio | None, with_spread: bool = True) -> str:
    if found is None:
        return NOT_RUN
    text = f"> {figure(found.value, ROUND_DOWN)}×" if found.is_lower_bound else times(found.value)
    if found.spread and with_spread:
        text += f" ({'–'.join(map(figure, found.spread))})"
    return text + ("" if found.interleaved else "‡")


def time(measurement: Measurement, job: Job) -> str:
    result = measurement.get(job)
    if result is None or result.failure:
        return "**failed**" if result else NOT_RUN
    text = f"> {result.seconds:.3g} s" if result.capped else duration(result.seconds)
    if result.proved:
        return text
    ours = measurement.finished(job.by("ldu"))
    answers = {run.answer for run in measurement.runs[job.key()]}
    return f"{text}†" + (" (wrong)" if ours and answers - {None, ours.answer} else "")


def with_common_kernel(case: Case, measurement: Measurement) -> str:
    """Our time with AVX2, and the rival's over it."""
    job = case.job.forced(COMMON_KERNEL)
    found = lead(case, measurement, job)
    return time(measurement, job) + (f", {ratio(found, with_spread=False)}" if found else "")


def peak(measurement: Measurement, job: Job) -> str:
    result = measurement.finished(job)
    return size(result.peak_bytes) if result and result.peak_bytes else ""


def name(measurement: Measurement, peer: Job) -> str:
    result = measurement.get(peer)
    return TITLES[peer.solver] + ("†" if result and not result.proved else "")


def rival_name(case: Case, measurement: Measurement) -> str:
    """If the rival was stopped, all the proved peers that were, as any of them may be the fastest."""
    if not (fastest := rival(case, measurement)):
        return ""
    stopped = [peer for peer in case.peers() if (run := measurement.get(peer)) and run.capped and run.proved]
    return ", ".join(name(measurement, peer) for peer in (stopped if fastest in stopped else [fastest]))


def table(header: list[str], rows: Iterable[list[str]], text_columns: int = 1) -> str:
    rule = ["---" if column < text_columns else "--:" for column in range(len(header))]
    return "\n".join(f"| {' | '.join(line)} |" for line in [header, rule, *rows])
