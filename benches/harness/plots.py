"""The plots. Their background is clear, and their colours suit light and dark pages."""

from collections.abc import Callable
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from . import cases, cells
from .jobs import TITLES
from .ratios import Ratio, lead
from .results import Results

INK, BLUE, ORANGE = "#7b838d", "#2f81f7", "#db6d28"

matplotlib.rcParams.update({"text.color": INK, "axes.labelcolor": INK, "axes.edgecolor": INK})
matplotlib.rcParams.update({"xtick.color": INK, "ytick.color": INK, "grid.color": INK, "grid.alpha": 0.2})
matplotlib.rcParams.update({"axes.spines.top": False, "axes.spines.right": False})
# Text stays text, and the same figures give the same file.
matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "ldu", "font.size": 11})


def bars(axes: Axes, rows: list[tuple[str, str, Ratio]]) -> None:
    """A row is a case, its rival and the ratio."""
    ends = [1.0]
    for place, (_, rival, ratio) in enumerate(rows):
        least, most = ratio.spread or (ratio.value, ratio.value)
        colour, alpha = BLUE if ratio.value >= 1 else ORANGE, 0.4 if ratio.is_lower_bound else 1.0
        axes.barh(place, ratio.value - 1, left=1, height=0.66, color=colour, alpha=alpha)
        if ratio.spread:
            axes.plot([least, most], [place, place], color=INK, marker="|")
        note = f"{cells.ratio(ratio, with_spread=False)} {rival}"
        axes.annotate(note, (max(most, 1), place), (5, 0), textcoords="offset points", va="center")
        ends += [least, most]
    axes.set_yticks(range(len(rows)), [label for label, _, _ in rows])
    axes.set_xscale("log")
    axes.set(xlim=(min(ends), 10 * max(ends)), ylim=(len(rows) - 0.4, -0.6))
    axes.set_xlabel("The peer's time over ldu's, with its range. A pale bar is a lower bound.")
    axes.set_title("Against the fastest proved peer, one thread each", loc="left", fontweight="bold")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}×"))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")
    axes.set_axisbelow(True)


def lines(axes: Axes, results: Results) -> None:
    """The time of `factor` against its order. A run that was stopped is left out."""
    for solver, colour in [("direct", INK), ("flint", ORANGE), ("multimodular", BLUE)]:
        runs = {order: results.of(case).finished(case.job.by(solver)) for order, case in cases.ORDERS.items()}
        times = {order: run.seconds for order, run in runs.items() if run}
        axes.loglog(list(times), list(times.values()), color=colour, marker="o", label=TITLES[solver])
    axes.set_xticks(list(cases.ORDERS), list(map(str, cases.ORDERS)))
    axes.set_xlabel("Order")
    axes.set_title("The time of factor, with entries of 8 bits", loc="left", fontweight="bold")
    axes.yaxis.set_major_formatter(FuncFormatter(lambda seconds, _: cells.duration(float(seconds))))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_minor_locator(NullLocator())
    axes.legend(frameon=False)
    axes.grid()


def save(path: Path, height: float, draw: Callable[[Axes], None]) -> None:
    figure = Figure(figsize=(8.5, height), layout="constrained")
    draw(figure.subplots())
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, transparent=True, metadata={"Date": None, "Creator": None})


def write(results: Results, folder: Path) -> None:
    """A plot without results stays as it is."""
    rows = [
        (case.label, cells.rival_name(case, results.of(case)), ratio)
        for case in cases.DENSE.values()
        if (ratio := lead(case, results.of(case)))
    ]
    if rows:
        save(folder / "headline.svg", 6.5, lambda axes: bars(axes, rows))
    if any(map(results.has, cases.ORDERS.values())):
        save(folder / "orders.svg", 4.5, lambda axes: lines(axes, results))
