"""The rules of machines: one step at a time, setups, and one order of the jobs."""

from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise

from makespan.models.errors import brief
from makespan.models.problems.general import General, MachineSpec
from makespan.verify.checker.general.openness import Hours, Openness
from makespan.verify.checker.general.placing import Placed
from makespan.verify.checker.inspection import Inspection

Visit = tuple[int, int, int]  # a job's first start and last end on a machine, and the job


def inspect(
    problem: General, inspection: Inspection, openness: Openness, placed: list[Placed]
) -> int:
    """Report every violation, and return the sum of all setups."""
    on_machine: list[list[Placed]] = [[] for _ in problem.machines]
    for step in sorted(placed, key=lambda step: step.span.start):
        if step.mode.machine is not None:
            on_machine[step.mode.machine].append(step)
    setup_time = 0
    for index, steps in enumerate(on_machine):
        busy = [step for step in steps if step.mode.duration]
        inspection.one_at_a_time(problem.machine_labels[index], [step.span for step in busy])
        machine, hours = problem.machines[index], openness.machines[index]
        setup_time += _set_up(problem, inspection, machine, hours, busy)
    if problem.permutation:
        _in_one_order(problem, inspection, [_visits(steps) for steps in on_machine])
    return setup_time


def _set_up(
    problem: General, inspection: Inspection, machine: MachineSpec, hours: Hours, busy: list[Placed]
) -> int:
    total, free, family = 0, 0, machine.family
    for row, step, _, _ in busy:
        if family is not None and step.family is not None:
            if isinstance(machine.setups, int):
                setup = machine.setups if family != step.family else 0
            else:
                setup = int(machine.setups[family, step.family])
            total += setup
            # An overlap is reported already.
            if setup and free <= row.start and (left := hours.open_time(free, row.start)) < setup:
                message = (
                    f"{hours.label} needs a setup of {inspection.time(setup)} from "
                    f"{problem.family_label(family)} to {problem.family_label(step.family)} "
                    f"before {inspection.label(row.job, row.step)} starts at "
                    f"{inspection.time(row.start)}, but has only {inspection.time(left)} of open "
                    f"time since {inspection.time(free)}"
                )
                inspection.report("setup", message, [row.job], row.start)
        free, family = row.end, step.family
    return total


def _visits(steps: list[Placed]) -> list[Visit]:
    visits: dict[int, Visit] = {}
    for (job, _, _, start, end), *_ in steps:
        first, last, _ = visits.get(job, (start, end, job))
        visits[job] = first, max(last, end), job
    return sorted(visits.values())


def _in_one_order(problem: General, inspection: Inspection, machines: list[list[Visit]]) -> None:
    """Each machine orders its jobs, but for those that pass in the same instant."""
    sorter: TopologicalSorter[int | tuple[int, int]] = TopologicalSorter()
    for machine, visits in enumerate(machines):
        for (_, end, earlier), (start, _, later) in pairwise(visits):
            if start < end:
                message = (
                    f"{problem.job_label(later)} is on machine "
                    f"{brief(problem.machine_labels[machine])} at {inspection.time(start)}, "
                    f"before {problem.job_label(earlier)} is done with it at {inspection.time(end)}"
                )
                inspection.report("order", message, [earlier, later], start)
        # A turn of the machine stands between its groups, so the edges grow only with the jobs.
        for turn, (_, group) in enumerate(groupby(visits, key=lambda visit: visit[:2])):
            for _, _, job in group:
                sorter.add(job, (machine, turn))
                sorter.add((machine, turn + 1), job)
    try:
        sorter.prepare()
    except CycleError as error:
        _report_cycle(problem, inspection, error.args[1][:-1])


def _report_cycle(problem: General, inspection: Inspection, cycle: list[object]) -> None:
    jobs = [node for node in cycle if isinstance(node, int)]
    turns = [node for node in cycle if isinstance(node, tuple)]
    if isinstance(cycle[0], tuple):
        turns.append(turns.pop(0))
    legs = []
    for machine, run in groupby(enumerate(turns), key=lambda entry: entry[1][0]):
        places = [place for place, _ in run]
        earlier, later = jobs[places[0]], jobs[(places[-1] + 1) % len(jobs)]
        legs.append(
            f"{problem.job_label(earlier)} is before {problem.job_label(later)} "
            f"on machine {brief(problem.machine_labels[machine])}"
        )
    inspection.report("order", f"the jobs have no common order: {', and '.join(legs)}", jobs)
