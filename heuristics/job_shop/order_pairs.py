"""`order-pairs`: a job shop is a project whose resources have capacity 1 (Yamamoto 1967)."""

import numpy as np

from makespan.heuristics.project.calendars import Calendar
from makespan.heuristics.project.network import Network, Use, critical_paths
from makespan.heuristics.project.order_pairs import Factor, Rule, Share, add_pairs, rule_for
from makespan.heuristics.project.priorities import Weight
from makespan.models.problems import JobShop, Resource
from makespan.models.runs.run import Run


def solve(
    problem: JobShop,
    run: Run,
    *,
    rule: Rule = "a",
    weight: Weight = "successors",
    a: Share = 0.5,
    b: Factor = 1.0,
) -> None:
    """One pass. `weight`, `a` and `b` belong to rule C."""
    network = network_of(problem)
    add_pairs(problem, run, network, rule_for(network, rule, weight, a, b))


def network_of(problem: JobShop) -> Network:
    """With a job for each step."""
    duration, firsts = problem.step_duration.tolist(), set(problem.first_step.tolist())
    predecessors = [() if step in firsts else (step - 1,) for step in range(len(duration))]
    successors = [() if step + 1 in firsts else (step + 1,) for step in range(len(duration))]
    steps = np.flatnonzero(problem.step_duration)
    steps = steps[problem.step_machine[steps].argsort(kind="stable")]
    cuts = np.searchsorted(problem.step_machine[steps], range(1, problem.num_machines))
    one = Calendar(Resource(1))
    return Network(
        duration,
        [False] * len(duration),
        predecessors,
        successors,
        [Use(one, own, np.ones_like(own)) for own in np.split(steps, cuts)],
        sum(duration),
        *critical_paths(duration, predecessors, successors),
    )
