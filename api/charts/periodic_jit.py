"""A lane for each machine in use, over the periods, with the setups before the jobs."""

from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from makespan.charts.canvas import (
    INK,
    Bar,
    Chart,
    draw_boxes,
    draw_lanes,
    new_chart,
    text_style,
)
from makespan.models.problems import PeriodicJit
from makespan.models.results.schedule import Schedule

_MAX_BANDS = 200
_BAND, _SETUP = "#eef1f4", "#7b8794"


def draw(problem: PeriodicJit, schedule: Schedule, title: str) -> Chart:
    machines = sorted({row.machine or 0 for row in schedule}) or [0]
    lane = {machine: index for index, machine in enumerate(machines)}
    bars = sorted(Bar(lane[row.machine or 0], row.start, row.end, row.job) for row in schedule)
    periods = max([1, *(-(-bar.end // problem.period) for bar in bars)])
    chart, (axes,) = new_chart(title, len(machines), bars)
    chart.set_figheight(chart.get_figheight() + 0.5)
    names = [f"machine {machine}" for machine in machines]
    draw_lanes(axes, problem, names, bars, until=periods * problem.period)
    _draw_periods(axes, periods, problem.period / problem.scale)
    if setups := _setups(problem, bars):
        draw_boxes(axes, setups, problem.scale, 0.3, facecolors=_SETUP, linewidths=0, label="setup")
        chart.legend(loc="outside lower right", frameon=False, fontsize=8)
    return chart


def _setups(problem: PeriodicJit, bars: list[Bar]) -> list[Bar]:
    times, setups = problem.setups, []
    for earlier, later in pairwise(bars):
        if earlier.lane == later.lane and (time := int(times[earlier.job, later.job])):
            setups.append(Bar(later.lane, later.start - time, later.start, later.job))
    return setups


def _draw_periods(axes: Axes, periods: int, length: float) -> None:
    """Every other one is shaded, and they are numbered from 1 along the top."""
    axes.grid(False)
    if periods <= _MAX_BANDS:
        for period in range(0, periods, 2):
            axes.axvspan(period * length, (period + 1) * length, color=_BAND, lw=0, zorder=0)
    ticks = MaxNLocator(25, integer=True, steps=[1, 2, 5, 10]).tick_values(0, periods)
    numbers = [int(tick) for tick in ticks if 1 <= tick <= periods]
    top = axes.secondary_xaxis("top")
    top.set_xticks([(number - 0.5) * length for number in numbers], list(map(str, numbers)))
    top.tick_params(labelsize=8, colors=INK, length=0)
    top.spines["top"].set_visible(False)
    top.set_xlabel("period", **text_style(9))
