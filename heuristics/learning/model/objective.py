"""The terms of the objective, and the variable that is at least their sum."""

from makespan.heuristics.learning.core.state import ONE
from makespan.heuristics.learning.model.formula import Time
from makespan.heuristics.learning.model.pairs import Pairs
from makespan.heuristics.learning.model.steps import Steps
from makespan.heuristics.learning.model.supplies import Supplies
from makespan.models.problems.general import CHAIN, NEVER


class Objective:
    def __init__(self, steps: Steps, pairs: Pairs, supplies: Supplies) -> None:
        self._steps, self._formula, problem = steps, steps.formula, steps.problem
        self._weights = weights = problem.objective
        self.ends: list[int] = []  # the views `c`
        self._terms: list[tuple[int, int]] = []
        if "makespan" in weights:
            makespan = self._formula.variable("C", 0, steps.horizon)
            for job in range(problem.num_jobs):
                for step in self._last_steps(job):
                    self._formula.edge(steps.end[step], 0, Time(makespan), f"makespan {step}")
            supplies.bound(makespan)
            self._count("makespan", 1, makespan)
        if "max-tardiness" in weights:
            overdue = steps.horizon - min(0, int(problem.job_due.min()))
            self._worst = self._formula.variable("T", 0, int(problem.job_weight.max()) * overdue)
            self._count("max-tardiness", 1, self._worst)
        if weights.keys() - {"makespan", "setup-time", "cost"}:
            for job in problem.job_weight.nonzero()[0].tolist():
                self._job(job)
        for changes in pairs.changes.values():
            for change in changes:
                self._count("setup-time", 1, change)
        if "cost" in weights:
            for factor, view in steps.terms(problem.mode_cost.tolist()):
                self._count("cost", factor, view)
        most = sum(factor * self._formula.high(view) for factor, view in self._terms if view != ONE)
        most += sum(factor for factor, view in self._terms if view == ONE)
        self.view = self._formula.variable("z", 0, max(0, most))
        self._formula.at_most([*self._terms, (1, self.view ^ 1)], 0, "objective")

    def _count(self, term: str, factor: int, view: int) -> None:
        self._terms.append((self._weights.get(term, 0) * factor, view))

    def _last_steps(self, job: int) -> range:
        first, end = self._steps.problem.first_step[job : job + 2].tolist()
        return range(end - 1 if self._steps.problem.job_order[job] == CHAIN else first, end)

    def _end(self, job: int, release: int) -> Time:
        steps, formula, last = self._steps, self._formula, self._last_steps(job)
        if len(last) == 1:
            return steps.end[last[0]]
        end = Time(formula.variable(f"c{job}", release, steps.horizon))
        self.ends.append(end.view)
        for step in last:
            formula.edge(steps.end[step], 0, end, f"finish {step}")
        if "earliness" in self._weights:
            views = [formula.truth(f"l{step}") for step in last]
            for step, view in zip(last, views, strict=True):
                formula.edge(end, 0, steps.end[step], f"last {step}", (view, 1))
            formula.never(f"lasts {job}", *((view ^ 1, 0) for view in views))
        return end

    def _job(self, job: int) -> None:
        problem, formula, weights = self._steps.problem, self._formula, self._weights
        columns = problem.job_release, problem.job_due, problem.job_weight
        release, due, weight = (int(column[job]) for column in columns)
        end = self._end(job, release)
        self._count("flow-time", weight, end.view)
        self._count("flow-time", weight * (end.offset - release), ONE)
        if due == NEVER:
            return
        if "tardiness" in weights or "max-tardiness" in weights:
            tardiness = formula.variable(f"t{job}", 0, self._steps.horizon - due)
            formula.edge(end, -due, Time(tardiness), f"tardy {job}")
            self._count("tardiness", weight, tardiness)
            if "max-tardiness" in weights:
                formula.at_most([(weight, tardiness), (1, self._worst ^ 1)], 0, f"worst {job}")
        if "earliness" in weights:
            earliness = formula.variable(f"a{job}", 0, max(0, due))
            formula.edge(Time(end.view ^ 1, -end.offset), due, Time(earliness), f"early {job}")
            self._count("earliness", weight, earliness)
        if "tardy-jobs" in weights:
            late = formula.truth(f"u{job}")
            formula.never(f"late {job}", (late ^ 1, 0), (end.view, due - end.offset + 1))
            self._count("tardy-jobs", weight * problem.scale, late)
