"""The report's charts. A method keeps its colour in all of them."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, PercentFormatter

from makespan.verify.study.tally import Measure

Methods = dict[str, list[Measure]]

_Z = 1.96  # for 95%


def ratio_by_size(methods: Methods) -> Figure:
    figure, axes = _axes(methods, "steps in the instance", "mean ratio to the optimum")
    for index, measures in enumerate(methods.values()):
        sizes, lows, errors = _means(measures, lambda measure: measure.low)
        _, highs, _ = _means(measures, lambda measure: measure.high)
        axes.errorbar(sizes, lows, errors, marker="o", markersize=4, capsize=3, color=f"C{index}")
        axes.vlines(sizes, lows, highs, color=f"C{index}", alpha=0.25, linewidth=8)
    axes.axhline(1, color="#52606d", linewidth=0.8)
    _size_axis(axes, methods)
    return figure


def performance_profile(methods: Methods) -> Figure:
    figure, axes = _axes(methods, "ratio to the best known", "runs within that ratio")
    ratios = [
        np.sort([m.low for m in measures if m.low is not None]) for measures in methods.values()
    ]
    widest = max((own[-1] for own in ratios if own.size), default=1)
    grid = np.linspace(1, 1.01 + 1.03 * (widest - 1), 400)
    for index, (own, measures) in enumerate(zip(ratios, methods.values(), strict=True)):
        counted = max(1, own.size + sum(measure.failed for measure in measures))
        axes.step(
            grid, np.searchsorted(own, grid, "right") / counted, where="post", color=f"C{index}"
        )
    _share_axis(axes)
    return figure


def time_by_size(methods: Methods) -> Figure:
    figure, axes = _axes(methods, "steps in the instance", "mean seconds")
    for index, measures in enumerate(methods.values()):
        sizes, seconds, _ = _means(measures, lambda measure: max(measure.seconds, 1e-6))
        axes.plot(sizes, seconds, marker="o", markersize=4, color=f"C{index}")
    axes.set_yscale("log")
    _size_axis(axes, methods)
    return figure


def shares_by_size(methods: Methods) -> Figure:
    figure, axes = _axes(methods, "steps in the instance", "runs at the proved optimum")
    everything = [measure for measures in methods.values() for measure in measures]
    sizes, proved, _ = _means(everything, lambda measure: measure.proved)
    axes.plot(sizes, proved, marker="s", markersize=9, linestyle="--", color="#9aa5b1")
    for index, measures in enumerate(methods.values()):
        sizes, optimal, _ = _means(measures, lambda measure: measure.optimal)
        axes.plot(sizes, optimal, marker="o", markersize=4, color=f"C{index}")
    _share_axis(axes)
    _size_axis(axes, methods)
    return figure


def _means(
    measures: list[Measure], value: Callable[[Measure], float | None]
) -> tuple[list[int], list[float], list[float]]:
    """Sizes, means and half-widths. The seeds of one instance count as one observation."""
    found: dict[int, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for measure in measures:
        if (number := value(measure)) is not None:
            found[measure.steps][measure.instance].append(number)
    sizes = sorted(found)
    samples = [np.array([sum(v) / len(v) for v in found[size].values()]) for size in sizes]
    errors = [_Z * s.std(ddof=1) / len(s) ** 0.5 if len(s) > 1 else 0 for s in samples]
    return sizes, [sample.mean() for sample in samples], errors


def _axes(methods: Methods, x: str, y: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(5.6, 3.8), layout="constrained")
    axes = figure.subplots()
    axes.set(xlabel=x, ylabel=y)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e4e7eb")
    lines = [Line2D([], [], color=f"C{index}") for index in range(len(methods))]
    names = [name if len(name) <= 34 else f"…{name[-33:]}" for name in methods]
    legend = figure.legend(
        lines, names, loc="outside upper left", ncols=2, frameon=False, fontsize=9
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure, axes


def _size_axis(axes: Axes, methods: Methods) -> None:
    sizes = {measure.steps for measures in methods.values() for measure in measures}
    if max(sizes) > 20 * min(sizes):
        axes.set_xscale("log")
    elif len(sizes) <= 3:
        axes.set_xticks(sorted(sizes))
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _share_axis(axes: Axes) -> None:
    axes.set_ylim(0, 1.04)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
