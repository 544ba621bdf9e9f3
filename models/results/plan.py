"""A plan as a network: the arcs that were added to the precedences, and why."""

from collections import Counter
from dataclasses import dataclass
from typing import Any, NamedTuple

from makespan.models.problems import JobShop, Project
from makespan.models.problems.times import in_unit
from makespan.models.results.schedule import Schedule


class Arc(NamedTuple):
    """Node `after` waits for the end of node `before`, or if that is None for the time `until`."""

    before: int | None
    after: int
    resource: int
    until: int


class Conflict(NamedTuple):
    """A line of Yamamoto's conflict table: `jobs` overload a resource, so one has to wait."""

    time: int
    resource: int
    load: int
    capacity: int
    jobs: tuple[int, ...]
    before: int | None  # None for the end of the calendar's period
    after: int
    delay: int  # how far this arc's path runs past the first critical path


@dataclass(frozen=True, repr=False)
class Plan:
    """A network whose earliest starts are the schedule. Node i is the schedule's row i.

    That is job i of a project with no job split. A resource is an index into the problem's
    `resources` or `machines`. Times are the problem's integers, but for `to_dict` and `tables`.
    """

    problem: Project | JobShop
    schedule: Schedule
    precedences: tuple[tuple[int, int], ...]
    arcs: tuple[Arc, ...]
    floats: tuple[int, ...]  # how much later a node may start in this network, resources aside
    conflicts: tuple[Conflict, ...]  # the first of them
    num_conflicts: int

    def network(self) -> Any:
        """As a `networkx.DiGraph`. An edge has `added`, and an added one its `resource`."""
        import networkx

        graph = networkx.DiGraph()
        for node, (row, name) in enumerate(zip(self.schedule, self._names(), strict=True)):
            graph.add_node(node, name=name, job=row.job, step=row.step, release=0)
            graph.add_node(node, start=row.start, duration=row.end - row.start)
            graph.add_node(node, float=self.floats[node])
        graph.add_edges_from(self.precedences, added=False)
        for before, after, resource, until in self.arcs:
            if before is None:
                graph.nodes[after]["release"] = until
            else:
                graph.add_edge(before, after, added=True, resource=resource)
        return graph

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, in the user's unit."""
        time = self._time
        return {
            "arcs": [arc._replace(until=time(arc.until))._asdict() for arc in self.arcs],
            "floats": list(map(time, self.floats)),
            "conflicts": [
                {**c._asdict(), "time": time(c.time), "jobs": list(c.jobs), "delay": time(c.delay)}
                for c in self.conflicts
            ],
            "num_conflicts": self.num_conflicts,
        }

    def tables(self) -> dict[str, list[list[object]]]:
        """For reading, by title. The first row of each is its header."""
        names, time = self._names(), self._time

        def pair(before: int | None, after: int) -> str:
            return f"{'calendar' if before is None else names[before]} -> {names[after]}"

        conflicts: list[list[object]] = [
            ["level", "time", "resource", "load", "capacity", "jobs", "pair", "delay"]
        ]
        for level, c in enumerate(self.conflicts, 1):
            jobs = ", ".join(names[node] for node in c.jobs)
            overload = [level, time(c.time), self._resource(c.resource), c.load, c.capacity]
            conflicts.append([*overload, jobs, pair(c.before, c.after), time(c.delay)])
        arcs: list[list[object]] = [["pair", "resource", "waits until"]]
        arcs += [
            [pair(*arc[:2]), self._resource(arc.resource), time(arc.until)] for arc in self.arcs
        ]
        floats: list[list[object]] = [["job", "start", "end", "float"]]
        for name, row, slack in zip(names, self.schedule, self.floats, strict=True):
            floats.append([name, time(row.start), time(row.end), time(slack)])
        title = "Conflicts"
        if len(self.conflicts) < self.num_conflicts:
            title += f" (the first {len(self.conflicts):,} of {self.num_conflicts:,})"
        return {title: conflicts, "Added arcs": arcs, "Floats": floats}

    def _names(self) -> list[str]:
        """A job's name or number, with its step in a job shop and its piece if it is split."""
        rows, seen = Counter(row.job for row in self.schedule), Counter[int]()
        names = []
        for row in self.schedule:
            name = self.problem.job_names[row.job] or str(row.job)
            seen[row.job] += 1
            if isinstance(self.problem, JobShop):
                name += f".{row.step}"
            elif rows[row.job] > 1:
                name += f"/{seen[row.job]}"
            names.append(name)
        return names

    def _resource(self, index: int) -> object:
        if isinstance(self.problem, JobShop):
            return self.problem.machines[index]
        return self.problem.resources[index].name or index

    def _time(self, ticks: int) -> Any:
        return in_unit(ticks, self.problem.scale)

    def __repr__(self) -> str:
        return f"<Plan: {len(self.arcs):,} added arcs from {self.num_conflicts:,} conflicts>"
