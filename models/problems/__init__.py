"""The problem classes, by the name of their kind."""

from makespan.models.errors import InputError, brief, unknown
from makespan.models.problems.base import Problem
from makespan.models.problems.flow_shop import FlowShop
from makespan.models.problems.general import General
from makespan.models.problems.general.model import Model
from makespan.models.problems.job_shop import JobShop
from makespan.models.problems.periodic_jit import PeriodicJit
from makespan.models.problems.project import Project, Resource
from makespan.models.problems.single_machine import SingleMachine

KINDS: dict[str, type[Problem]] = {
    cls.kind: cls for cls in (SingleMachine, FlowShop, JobShop, Project, PeriodicJit, General)
}

__all__ = [
    "KINDS",
    "FlowShop",
    "General",
    "JobShop",
    "Model",
    "PeriodicJit",
    "Problem",
    "Project",
    "Resource",
    "SingleMachine",
    "class_of",
    "require_problem",
]


def class_of(kind: object) -> type[Problem]:
    if not isinstance(kind, str) or kind not in KINDS:
        raise unknown("problem", kind, KINDS)
    return KINDS[kind]


def require_problem(given: object) -> Problem:
    """What a user hands in as a problem: one of these, or a `Model`."""
    if isinstance(given, Model):
        return given.problem()
    if not isinstance(given, Problem):
        raise InputError(
            f"expected a problem, found {brief(given)}; makespan.read(path) reads one from a file"
        )
    return given
