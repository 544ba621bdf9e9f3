"""A lane for each machine."""

from makespan.charts.canvas import Bar, Chart, draw_lanes, new_chart
from makespan.models.problems import JobShop
from makespan.models.results.schedule import Schedule


def draw(problem: JobShop, schedule: Schedule, title: str) -> Chart:
    lanes, first_step = problem.step_machine.tolist(), problem.first_step.tolist()
    bars = [Bar(lanes[first_step[r.job] + r.step], r.start, r.end, r.job) for r in schedule]
    chart, (axes,) = new_chart(title, problem.num_machines, bars)
    names = [m if isinstance(m, str) else f"machine {m}" for m in problem.machines]
    draw_lanes(axes, problem, names, bars)
    return chart
