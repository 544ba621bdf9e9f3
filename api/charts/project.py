"""A lane for each job, and under them each resource's load against its capacity."""

from itertools import islice

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from makespan.charts.canvas import (
    ALERT,
    Bar,
    Chart,
    draw_lanes,
    job_name,
    new_chart,
    printable,
    text_style,
)
from makespan.models.calendars import Calendar
from makespan.models.problems import Project
from makespan.models.results.schedule import Schedule

_MAX_PANELS = 12
_MAX_PERIODS = 20_000
_LOAD = "#9fb8d0"


def draw(problem: Project, schedule: Schedule, title: str) -> Chart:
    bars = [Bar(row.job, row.start, row.end, row.job) for row in schedule]
    work = problem.duration.astype(float) @ problem.demands
    fullness = work / [max(1, Calendar(resource).peak) for resource in problem.resources]
    shown = sorted(np.argsort(-fullness, kind="stable")[:_MAX_PANELS].tolist())
    chart, (axes, *panels) = new_chart(title, problem.num_jobs, bars, len(shown))
    draw_lanes(axes, problem, [job_name(problem, job) for job in range(problem.num_jobs)], bars)
    for resource, panel in zip(shown, panels, strict=True):
        _draw_load(panel, problem, resource, bars)
    if panels:
        handles = panels[0].get_legend_handles_labels()
        chart.legend(*handles, loc="outside lower right", ncols=2, fontsize=8, frameon=False)
    return chart


def _draw_load(axes: Axes, problem: Project, resource: int, bars: list[Bar]) -> None:
    _, start, end, job = np.array(bars, np.int64).reshape(-1, 4).T
    times, at = np.unique(np.concatenate((start, end, [0])), return_inverse=True)
    demand = problem.demands[job, resource]
    load = np.bincount(at, np.concatenate((demand, -demand, [0]))).cumsum()
    axes.fill_between(times / problem.scale, load, step="post", color=_LOAD, lw=0, label="load")

    calendar = Calendar(problem.resources[resource])
    periods = np.array(list(islice(calendar.periods(max(1, int(times[-1]))), _MAX_PERIODS)))
    edges = np.append(periods[:, 0], periods[-1, 1]) / problem.scale
    axes.stairs(periods[:, 2], edges, baseline=None, color=ALERT, label="capacity")
    axes.set_ylim(0, 1.12 * max(1, calendar.peak, load.max()))
    axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    name = problem.resources[resource].name or f"resource {resource}"
    axes.set_ylabel(printable(name, 14), **text_style(8))
