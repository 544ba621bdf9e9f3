"""From the way a method is named to a solver."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from makespan.methods import Method, find_method
from makespan.models.errors import InputError, brief, located
from makespan.models.problems import Problem
from makespan.models.results.result import Result
from makespan.models.results.schedule import Schedule
from makespan.models.runs.limits import Limits
from makespan.models.runs.options import parse_options, split_spec
from makespan.models.runs.supervisor import Progress, supervise
from makespan.verify.processes import user
from makespan.verify.processes.solver import Solver

MethodSpec = str | Callable[..., object] | Solver

_PROMPT_STEPS = 1000  # up to which every native method looks at the clock often enough


@dataclass(frozen=True)
class _BuiltIn:
    name: str
    method: Method
    options: Mapping[str, object]
    stand_in: bool = False

    def __call__(
        self,
        problem: Problem,
        limits: Limits,
        *,
        initial: tuple[int, Schedule] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Result:
        search = partial(self.method.load(), problem, **self.options)
        if self.stand_in and limits.iterations is None:  # a counted run must repeat
            from makespan.auto.stand_in import with_stand_in

            search = partial(with_stand_in, search, problem)
        prompt = self.method.engines == {"native"} and problem.num_steps <= _PROMPT_STEPS
        return supervise(
            problem, search, limits,
            method=self.name, initial=initial, on_progress=on_progress, prompt=prompt,
        )  # fmt: skip


def resolve(spec: MethodSpec, kind: str) -> Solver:
    if isinstance(spec, Solver):
        return spec
    if callable(spec):
        return user.from_callable(spec)
    if not isinstance(spec, str):
        raise InputError(f"a method is a name or a function, not {brief(spec)}")
    head = spec.partition(",")[0].strip()
    if head.endswith(".py") and not head.startswith("exec:"):
        raise InputError(
            f"{head}: name the function too, as in {head}:solve, "
            f"or run it as a program with 'exec:python {head}'"
        )
    return user.from_spec(spec) if ":" in spec else _built_in(spec, kind)


def impatient(solver: Solver) -> Solver:
    """For someone who waits: `auto` then answers before its kernels are compiled.

    Tools that compare or time methods do without, as another engine would speak for it.
    """
    attempt = solver.attempt
    if isinstance(attempt, _BuiltIn) and attempt.method.family == "auto":
        return replace(solver, attempt=replace(attempt, stand_in=True))
    return solver


def as_list(specs: MethodSpec | Iterable[MethodSpec]) -> list[MethodSpec]:
    return list(specs) if isinstance(specs, Iterable) and not isinstance(specs, str) else [specs]


def resolve_all(specs: list[MethodSpec], kind: str) -> list[Solver]:
    """Solvers with distinct names. A method that is named twice runs once."""
    solvers: dict[str, Solver] = {}
    for index, spec in enumerate(specs):
        solver = resolve(spec, kind)
        if spec in specs[:index] or (solver.engines and solver.name in solvers):
            continue
        name, number = solver.name, 1
        while name in solvers:
            number += 1
            name = f"{solver.name}#{number}"
        solvers[name] = replace(solver, name=name)
    return list(solvers.values())


def _built_in(spec: str, kind: str) -> Solver:
    name, given = split_spec(spec)
    method = find_method(kind, name)
    with located(name):
        options = parse_options(method.load(), given) if given else {}
    if name == "milp" and "solver" in given:
        from makespan.models.oracles.milp.backends import installed_solver

        installed_solver(given["solver"])
    full = ",".join([name, *(f"{key}={value}" for key, value in given.items())])
    # CP-SAT's presolve is known to lose an optimum now and then.
    again = _built_in("cpsat,presolve=false", kind) if full == "cpsat" else None
    return Solver(full, _BuiltIn(full, method, options), method.engines, second_opinion=again)
