"""Jobs that take one route without ever waiting are a travelling salesman's tour (Piehler 1960).

The other constraints imply all this, but a circuit bounds the makespan far better.
"""

import math
from itertools import permutations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from makespan.models.oracles.cpsat.base import solve_in_time, solver_for
from makespan.models.oracles.cpsat.general.steps import Steps
from makespan.models.problems.general import General
from makespan.models.runs.run import Run

_MAX_JOBS = 200


class Tour:
    """A circuit through the jobs, and through one more node that is its start and end."""

    def __init__(self, model: cp_model.CpModel, problem: General) -> None:
        self.home = problem.num_jobs
        durations = problem.mode_duration.reshape(self.home, -1)
        ends = durations.cumsum(axis=1)
        self.arcs = {pair: model.new_bool_var("") for pair in permutations(range(self.home + 1), 2)}
        self.distances = np.zeros((self.home + 1, self.home + 1), np.int64)  # from start to start
        for job, own in enumerate(ends):
            self.distances[job] = *(own - ends + durations).max(axis=1), own[-1]
        model.add_circuit([(*pair, arc) for pair, arc in self.arcs.items()])
        self.length = cp_model.LinearExpr.weighted_sum(
            list(self.arcs.values()), [int(self.distances[pair]) for pair in self.arcs]
        )


def bound_by_tour(steps: Steps, makespan: Any) -> None:
    if not _is_no_wait_line(steps.problem):
        return
    tour = Tour(steps.model, steps.problem)
    for (a, b), arc in tour.arcs.items():
        steps.go_on()
        if tour.home not in (a, b):
            apart = steps.by_job[b][0].start - steps.by_job[a][0].start
            steps.model.add(apart >= int(tour.distances[a, b])).only_enforce_if(arc)
    steps.model.add(makespan >= tour.length)


def shortest_tour(problem: General, run: Run) -> list[float] | None:
    """Each job's place in it. Without the times, CP-SAT finds it and its bound much sooner."""
    if "makespan" not in problem.objective or not _is_no_wait_line(problem) or run.finished:
        return None
    tour = Tour(model := cp_model.CpModel(), problem)
    model.minimize(tour.length)
    solver = solver_for(run)
    solver.parameters.linearization_level = 2  # which holds the circuit
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    solver.parameters.subsolvers.append("max_lp")
    status = solve_in_time(solver, model, run.phase(seconds=0.7 * run.seconds_left))
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    if (bound := solver.best_objective_bound) <= 2**53:  # beyond that a float is not exact
        run.prove(problem.objective["makespan"] * math.ceil(bound - 1e-6))
    following = dict(pair for pair, arc in tour.arcs.items() if solver.value(arc))
    places, job = [0.0] * problem.num_jobs, tour.home
    for place in range(problem.num_jobs):
        places[job := following[job]] = place
    return places


def _is_no_wait_line(problem: General) -> bool:
    if not 2 < problem.num_jobs <= _MAX_JOBS or problem.job_max_wait.any():
        return False
    if problem.num_modes > problem.num_steps or problem.step_resumable.any():
        return False
    route, *others = {tuple(step.modes[0].machine for step in job.steps) for job in problem.jobs}
    return not others and None not in route and bool(problem.mode_duration.all())
