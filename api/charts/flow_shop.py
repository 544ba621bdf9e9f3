"""A lane for each machine, in the order in which the jobs pass them."""

from makespan.charts.canvas import Bar, Chart, draw_lanes, new_chart
from makespan.models.problems import FlowShop
from makespan.models.results.schedule import Schedule


def draw(problem: FlowShop, schedule: Schedule, title: str) -> Chart:
    bars = [Bar(row.step, row.start, row.end, row.job) for row in schedule]
    chart, (axes,) = new_chart(title, problem.num_machines, bars)
    names = [m if isinstance(m, str) else f"machine {m}" for m in problem.machines]
    draw_lanes(axes, problem, names, bars)
    return chart
