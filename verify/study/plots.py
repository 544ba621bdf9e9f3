"""The report's charts. A method keeps its colour in all of them, and no line joins two groups."""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean, stdev

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter, PercentFormatter

from makespan.verify.study.tally import Measure, grouped

_Z = 1.96  # for 95%
_MAX_LABELS = 50
_GREY = "#9aa5b1"


def ratio_by_group(measures: Sequence[Measure]) -> Figure:
    figure, axes = _group_axes(measures, "mean ratio to the optimum")
    for place, colour, own in _cells(measures):
        if lows := _per_instance(own, lambda measure: measure.low):
            low, high = fmean(lows), fmean(_per_instance(own, lambda measure: measure.high))
            error = _Z * stdev(lows) / len(lows) ** 0.5 if len(lows) > 1 else 0
            axes.plot([max(1, low - error), low + error], [place] * 2, color=colour, linewidth=1.2)
            axes.plot(low, place, "o", markersize=4, color=colour)
            if np.isfinite(high):
                axes.hlines(place, low, high, color=colour, alpha=0.25, linewidth=6)
    axes.axvline(1, color="#52606d", linewidth=0.8)
    right = max(axes.get_xlim()[1], 1.01)
    axes.set_xlim(1 - (right - 1) / 50, right)
    axes.ticklabel_format(axis="x", useOffset=False)
    return figure


def performance_profile(measures: Sequence[Measure]) -> Figure:
    figure, axes = _axes(measures, 3.8)
    widest = max((measure.low or 1 for measure in measures), default=1)
    grid = np.linspace(1, 1.01 + 1.03 * (widest - 1), 400)
    for index, own in enumerate(grouped(measures, lambda measure: measure.method).values()):
        ratios = np.sort([measure.low for measure in own if measure.low is not None])
        counted = max(1, ratios.size + sum(measure.failed for measure in own))
        shares = np.searchsorted(ratios, grid, "right") / counted
        axes.step(grid, shares, where="post", color=f"C{index}")
    axes.set(xlabel="ratio to the best known", ylabel="runs within that ratio", ylim=(0, 1.04))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="y", color="#e4e7eb")
    return figure


def time_by_group(measures: Sequence[Measure]) -> Figure:
    figure, axes = _group_axes(measures, "mean seconds")
    for place, colour, own in _cells(measures):
        seconds = max(fmean(measure.seconds for measure in own), 1e-6)
        axes.plot(seconds, place, "o", markersize=4, color=colour)
    axes.set_xscale("log")
    low, high = np.log10(axes.get_xlim())
    axes.set_xlim(10 ** np.floor(low), 10 ** np.ceil(high))
    axes.xaxis.set_minor_formatter(NullFormatter())
    return figure


def shares_by_group(measures: Sequence[Measure]) -> Figure:
    figure, axes = _group_axes(measures, "runs at the proved optimum")
    for row, own in enumerate(_by_group(measures).values()):
        proved = fmean(measure.instance.proved for measure in own)
        axes.vlines(proved, row - 0.4, row + 0.4, color=_GREY, linewidth=3)
    for place, colour, own in _cells(measures):
        axes.plot(fmean(measure.optimal for measure in own), place, "o", markersize=4, color=colour)
    axes.set_xlim(-0.03, 1.03)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    return figure


def _by_group(measures: Sequence[Measure]) -> dict[str, list[Measure]]:
    return grouped(measures, lambda measure: measure.instance.group)


def _methods(measures: Sequence[Measure]) -> list[str]:
    return list(dict.fromkeys(measure.method for measure in measures))


def _cells(measures: Sequence[Measure]) -> Iterator[tuple[float, str, list[Measure]]]:
    """For each group and method: its height in the group's row, its colour and its runs."""
    methods = _methods(measures)
    for row, group in enumerate(_by_group(measures).values()):
        for method, own in grouped(group, lambda measure: measure.method).items():
            index = methods.index(method)
            yield row + 0.7 * ((index + 0.5) / len(methods) - 0.5), f"C{index}", own


def _per_instance(measures: list[Measure], value: Callable[[Measure], float | None]) -> list[float]:
    """The seeds of one instance count as one observation."""
    instances = grouped(measures, lambda measure: measure.instance.number).values()
    samples = ([v for measure in own if (v := value(measure)) is not None] for own in instances)
    return [fmean(sample) for sample in samples if sample]


def _group_axes(measures: Sequence[Measure], title: str) -> tuple[Figure, Axes]:
    """With a row for each group."""
    groups = list(_by_group(measures))
    row_height = 0.14 + 0.07 * len(_methods(measures))
    figure, axes = _axes(measures, min(max(3.8, 1.2 + row_height * len(groups)), 14))
    rows = range(0, len(groups), -(-len(groups) // _MAX_LABELS))
    axes.set_yticks(rows, [_short(groups[row]) for row in rows], fontsize=8, parse_math=False)
    axes.set(xlabel=title, ylim=(len(groups) - 0.5, -0.5))
    axes.tick_params(left=False)
    for row in range(0, len(groups), 2):
        axes.axhspan(row - 0.5, row + 0.5, color="#f5f7fa", zorder=0)
    return figure, axes


def _axes(measures: Sequence[Measure], height: float) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(5.6, height), layout="constrained")
    axes = figure.subplots()
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="x", color="#e4e7eb")
    names = [_short(method) for method in _methods(measures)]
    marks = [Line2D([], [], marker="o", markersize=4, color=f"C{i}") for i in range(len(names))]
    legend = figure.legend(
        marks, names, loc="outside upper left", ncols=2, frameon=False, fontsize=9
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure, axes


def _short(name: str) -> str:
    return name if len(name) <= 34 else f"…{name[-33:]}"
