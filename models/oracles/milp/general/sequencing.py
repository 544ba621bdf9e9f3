"""Machines, by a binary for each ordered pair of steps (Manne 1960), and one order of the jobs."""

from functools import cache
from itertools import combinations
from typing import Any

from makespan.models.oracles.milp.general.activities import Plant


def add_machines(plant: Plant) -> None:
    for machine in range(plant.problem.num_machines):
        occupants = {activity: activity.occupies(machine) for activity in plant.occupants(machine)}
        for a, b in combinations(occupants, 2):
            plant.keep_apart(a, b, occupants[a], occupants[b])


def add_common_order(plant: Plant) -> None:
    """Each job has a position, and two that visit a machine do so in the order of theirs."""
    jobs = plant.problem.num_jobs
    positions = [plant.variable(f"position_{job}", 0, jobs - 1) for job in range(jobs)]

    @cache
    def leads(one: int, other: int) -> Any:
        binary = plant.binary(f"leads_{one}_{other}")
        plant.at_most(positions[one] + 1, positions[other] + jobs * (1 - binary))
        plant.at_most(positions[other] + 1, positions[one] + jobs * binary)
        return binary

    for machine, visitors in enumerate(plant.visitors):
        visits = {a: a.visits(machine) for a in visitors}
        for a, b in combinations(visitors, 2):
            if a.job != b.job:
                both = visits[a] + visits[b] - 2
                plant.at_most(leads(a.job, b.job) + both, plant.precedes(a, b))
                plant.at_most(1 - leads(a.job, b.job) + both, plant.precedes(b, a))
