"""The table of methods. A native one is the module `heuristics/<kind>/<name>.py`."""

from collections.abc import Callable
from importlib import import_module
from typing import Literal, NamedTuple

from makespan.models.errors import unknown
from makespan.models.garbage import collector_paused
from makespan.models.problems import KINDS, class_of

Family = Literal["auto", "paper", "tuned", "oracle"]

_AUTO_USES_CPSAT = ("project", "periodic-jit", "general")


class Method(NamedTuple):
    kind: str
    name: str
    family: Family
    summary: str
    crosschecked: bool = False  # whether `crosscheck` runs it when no method is named

    @property
    def engines(self) -> frozenset[str]:
        if self.family == "auto" and self.kind in _AUTO_USES_CPSAT:
            return frozenset({"native", "cpsat"})
        return frozenset({self.name if self.family == "oracle" else "native"})

    @collector_paused()
    def load(self) -> Callable[..., None]:
        """Its `solve(problem, run, **options)`. Imported late, as numba loads slowly."""
        module = {
            "auto": f"makespan.auto.{self.kind}",
            "oracle": f"makespan.models.oracles.{self.name}.base",
        }.get(self.family, f"makespan.heuristics.{self.kind}.{self.name}")
        solve: Callable[..., None] = import_module(module.replace("-", "_")).solve
        return solve


_NATIVE: dict[str, list[tuple[str, Family, str, bool]]] = {
    "single-machine": [
        ("spt", "paper", "by rising release time", False),
        ("lpt", "paper", "by falling tail", False),
        ("johnson", "paper", "Johnson's rule on release and duration + tail", False),
        ("schrage", "paper", "the ready job with the longest tail goes next", False),
        ("mine-bnb", "paper", "Mine, Ibaraki and Kise's branch and bound", True),
        ("carlier", "tuned", "Carlier's branch and bound, best bound first", True),
    ],
    "flow-shop": [
        ("johnson", "paper", "Johnson's rule: optimal on two machines", False),
        ("fuzzy", "paper", "Kise's fuzzy dominance heuristic", False),
        ("kise-bnb", "paper", "Kise's branch and bound", True),
        ("neh", "tuned", "insertion of the longest jobs first", True),
        ("iterated-greedy", "tuned", "removal and reinsertion, with local search", True),
        ("bnb", "tuned", "branch and bound from both ends", True),
    ],
    "job-shop": [
        ("giffler-thompson", "paper", "an active schedule by a priority rule", False),
        ("msxf-ga", "paper", "Yamada and Nakano's genetic local search", True),
        ("order-pairs", "paper", "Yamamoto's arcs between conflicting steps", False),
        ("yamamoto-bnb", "paper", "Yamamoto's branch and bound on conflicting pairs", False),
        ("shifting-bottleneck", "paper", "one machine at a time, the worst first", False),
        ("tabu-ga", "tuned", "tabu search inside a population", True),
        ("bnb", "tuned", "branch and bound with edge finding", True),
        ("lcg", "tuned", "propagation that learns from its conflicts", True),
    ],
    "project": [
        ("order-pairs", "paper", "Yamamoto's arcs between conflicting jobs", True),
        ("yamamoto-bnb", "paper", "Yamamoto's branch and bound on those arcs", False),
        ("ga", "tuned", "a genetic search on activity lists", True),
        ("bnb", "tuned", "branch and bound on delaying sets", True),
        ("lcg", "tuned", "propagation that learns from its conflicts", True),
    ],
    "periodic-jit": [
        ("greedy", "paper", "fills one period after another", False),
        ("flow", "paper", "Chiba and Hiraishi's least-cost flow", True),
        ("flow-search", "tuned", "the flow, with patching and local search", True),
        ("bnb", "tuned", "branch and bound on the flow's cycles", True),
    ],
    "general": [
        ("dispatch", "paper", "the waiting step that a rule prefers goes next", False),
        ("lcg", "tuned", "propagation that learns from its conflicts", True),
        ("local-search", "tuned", "annealing or tabu search, chosen by the structure", True),
    ],
}

ORACLES = ("cpsat", "milp")

METHODS = {
    kind: {
        method.name: method
        for method in (
            Method(kind, "auto", "auto", "the best in the time; ends as soon as it has a proof"),
            *(Method(kind, *row) for row in _NATIVE[kind]),
            Method(kind, "cpsat", "oracle", "a constraint model, solved by CP-SAT"),
            Method(kind, "milp", "oracle", "a PuLP model, solved by HiGHS"),
        )
    }
    for kind in KINDS
}


def find_method(kind: str, name: str) -> Method:
    methods = METHODS[class_of(kind).kind]
    if name not in methods:
        raise unknown(f"{kind} method", name, methods)
    return methods[name]
