"""The longest paths in a project's network, which give the MILPs their time windows."""

from typing import NamedTuple

from makespan.models.problems import Project


class Paths(NamedTuple):
    order: list[int]  # every job after its predecessors
    heads: list[int]  # the earliest starts
    tails: list[int]  # from a job's start to the project's end


def paths_of(problem: Project) -> Paths:
    import networkx

    order = list(networkx.topological_sort(problem.network()))
    durations = problem.duration.tolist()
    heads, tails = [0] * problem.num_jobs, list(durations)
    for job in order:
        heads[job] = max((heads[i] + durations[i] for i in problem.predecessors[job]), default=0)
    for job in reversed(order):
        tails[job] += max((tails[other] for other in problem.successors[job]), default=0)
    return Paths(order, heads, tails)
