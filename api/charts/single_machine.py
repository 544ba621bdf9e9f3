"""The machine's lane, and under it a lane for each job with its wait and its tail or due date."""

import numpy as np
from matplotlib.axes import Axes

from makespan.charts.canvas import ALERT, INK, Bar, Chart, draw_lanes, job_name, new_chart
from makespan.models.problems import SingleMachine
from makespan.models.results.schedule import Row, Schedule

_MAX_JOB_LANES = 2000
_WAITING = "#9aa5b1"


def draw(problem: SingleMachine, schedule: Schedule, title: str) -> Chart:
    bars = [Bar(0, row.start, row.end, row.job) for row in schedule]
    rows = sorted(schedule, key=lambda row: row.start) if len(bars) <= _MAX_JOB_LANES else []
    bars += [Bar(lane, row.start, row.end, row.job) for lane, row in enumerate(rows, 1)]
    chart, (axes,) = new_chart(title, 1 + len(rows), bars)
    until = _draw_waits_and_tails(axes, problem, rows) if rows else 0
    lanes = ["machine", *(job_name(problem, row.job) for row in rows)]
    draw_lanes(axes, problem, lanes, bars, until)
    return chart


def _draw_waits_and_tails(axes: Axes, problem: SingleMachine, rows: list[Row]) -> int:
    """Returns the time up to which the chart should run."""
    job, start, end = np.array([(row.job, row.start, row.end) for row in rows]).T
    lane, scale = np.arange(1, len(rows) + 1), problem.scale
    width = min(1.6, 150 / len(rows))
    waits = problem.release[job] / scale, start / scale
    axes.hlines(lane, *waits, _WAITING, linewidths=width, label="released, waiting")
    outcome = end + problem.tail[job]
    worst = outcome == outcome.max()
    if problem.due is None:
        until = outcome.max()
        for chosen, colour, label in ((~worst, INK, "tail"), (worst, ALERT, "last to finish")):
            tails = end[chosen] / scale, outcome[chosen] / scale
            axes.hlines(lane[chosen], *tails, colour, linewidths=width, label=label)
    else:
        due = problem.due[job]
        until = due[due <= 2 * end.max()].max(initial=0)  # a far date would squeeze the rest
        for chosen, colour, label in ((~worst, INK, "due"), (worst, ALERT, "largest lateness")):
            axes.scatter(
                due[chosen] / scale, lane[chosen], 50, colour, marker="|", label=label, zorder=3
            )
        axes.hlines(lane[worst], due[worst] / scale, end[worst] / scale, ALERT, linewidths=width)
    axes.axhline(0.5, color=_WAITING, linewidth=0.6)
    axes.figure.legend(loc="outside lower right", ncols=3, fontsize=8, frameon=False)
    return int(until)
