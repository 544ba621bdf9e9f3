"""Setups, between the times of two steps on their machine's own clock.

If the setups obey the triangle inequality and are not added up, they may bind every ordered pair.
Otherwise a binary for each pair says that one step comes directly after the other.
"""

from itertools import permutations, product
from typing import Any

import pulp

from makespan.models.oracles.milp.general.activities import Activity, Plant
from makespan.models.oracles.milp.general.timeline import Timeline
from makespan.models.problems.general import MachineSpec


def setup_between(machine: MachineSpec, before: int | None, after: int | None) -> int:
    if before is None or after is None:
        return 0
    if isinstance(machine.setups, int):
        return 0 if before == after else machine.setups
    return int(machine.setups[before, after])


def add_changeovers(plant: Plant, timeline: Timeline) -> Any:
    """Returns the sum of all setups, if the objective asks for it."""
    return pulp.lpSum(_add(plant, timeline, k) for k in range(plant.problem.num_machines))


def _add(plant: Plant, timeline: Timeline, machine: int) -> Any:
    spec, occupants = plant.problem.machines[machine], plant.occupants(machine)
    families = {activity.step.family for activity in occupants}
    # One that is longer than the horizon is as impossible as one that is just too long.
    setups = {
        (f, g): min(setup_between(spec, f, g), plant.horizon + 1)
        for f, g in product({spec.family, *families}, families)
    }
    if not any(setups.values()):
        return 0
    direct = "setup-time" in plant.problem.objective or any(
        setups[f, via] + setups[via, g] < setup
        for (f, g), setup in setups.items()
        for via in families
    )
    links = _successors(plant, machine) if direct else _orders(plant, machine)
    clock = {activity: timeline.in_machine_time(activity) for activity in occupants}
    paid = []
    for (a, b), link in links.items():
        if setup := setups[spec.family if a is None else a.step.family, b.step.family]:
            free, latest = (0, 0) if a is None else (clock[a][1], a.limit)
            plant.at_most(free + setup, clock[b][0] + (latest + setup) * (1 - link))
            paid.append(setup * link)
    return pulp.lpSum(paid)


def _orders(plant: Plant, machine: int) -> dict[tuple[Activity | None, Activity], Any]:
    """For each pair, what is 1 if both are on the machine in that order, and else 0 or less."""
    here = {activity: activity.occupies(machine) for activity in plant.occupants(machine)}
    links: dict[tuple[Activity | None, Activity], Any] = {(None, b): here[b] for b in here}
    for a, b in permutations(here, 2):
        links[a, b] = plant.precedes(a, b) + here[a] + here[b] - 2
    return links


def _successors(plant: Plant, machine: int) -> dict[tuple[Activity | None, Activity], Any]:
    """One path through the machine's steps. A circle is ruled out by their times."""
    occupants = plant.occupants(machine)
    links: dict[tuple[Activity | None, Activity], Any] = {
        (None, b): plant.binary(f"first_{machine}_{b.name}") for b in occupants
    }
    plant.at_most(pulp.lpSum(links.values()), 1)
    for a, b in permutations(occupants, 2):
        links[a, b] = plant.binary(f"next_{machine}_{a.name}_{b.name}")
        plant.at_most(links[a, b], plant.precedes(a, b))
    for b in occupants:
        others = [a for a in occupants if a is not b]
        plant.equal(pulp.lpSum(links[a, b] for a in [None, *others]), b.occupies(machine))
        plant.at_most(pulp.lpSum(links[b, c] for c in others), b.occupies(machine))
    return links
