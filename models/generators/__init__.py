"""Seeded random instances. A generator is `function(random, *, parameters)`, by its kind."""

import math
import zlib
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np

from makespan.models.errors import InputError, brief, located, unknown
from makespan.models.problems import Problem
from makespan.models.problems.base import module_for
from makespan.models.problems.times import whole
from makespan.models.runs.options import Between, Option, options_of, split_spec

GENERATORS = {  # the kind of each; its function has the same name
    "mine": "single-machine",
    "carlier": "single-machine",
    "kise": "flow-shop",
    "flow-shop": "flow-shop",
    "job-shop": "job-shop",
    "project": "project",
    "chiba": "periodic-jit",
    "general": "general",
    "plant": "general",
}

_COUNT = Option("count", int, 1, Between(1, 10**7))
_SEED = Option("seed", int, 0, Between(0, 2**63))
_MAX_RANGE = 10_000


def generate(spec: str, seed: int = 0) -> list[Problem]:
    """The instances of a spec such as "chiba,n=4..10,count=100": 100 for each n.

    A parameter takes one value, a range `4..10`, one with a step `50..200:50`, or a list `5/10/20`.
    An instance depends only on its parameters, its number and the seed.
    """
    return [problem for _, problem in Spec(spec, seed)]


class Spec:
    """A checked spec. It yields each instance, made on demand, after the spec of its group."""

    def __init__(self, text: str, seed: int = 0) -> None:
        self._name, given = split_spec(text)
        if self._name not in GENERATORS:
            raise unknown("generator", self._name, GENERATORS)
        self.kind = GENERATORS[self._name]
        self._function = getattr(module_for(__name__, self.kind), self._name.replace("-", "_"))
        with located(self._name):
            self._count: Any = _COUNT.parse(given.pop("count", "1"))
            self._seed: Any = _SEED.parse(given.pop("seed", str(whole(seed, "seed"))))
            self._grid = _grid(self._function, given)

    def __len__(self) -> int:
        return int(self._count) * math.prod(map(len, self._grid.values()))

    def __iter__(self) -> Iterator[tuple[str, Problem]]:
        for values in product(*self._grid.values()):
            parameters = dict(zip(self._grid, values, strict=True))
            group = ",".join([self._name, *(f"{key}={v}" for key, v in parameters.items())])
            stem = group.replace(",", "-").replace("=", "")
            stem += f"-seed{self._seed}" if self._seed else ""
            for number in range(1, self._count + 1):
                random = np.random.default_rng([self._seed, zlib.crc32(group.encode()), number])
                with located(group):
                    problem = self._function(random, **parameters)
                yield group, problem.named(f"{stem}-{number:04}")


def _grid(function: Callable[..., Problem], given: dict[str, str]) -> dict[str, list[object]]:
    options = options_of(function)
    for key in given:
        if key not in options:
            raise unknown("parameter", key, [*options, "count", "seed"])
    for option in options.values():
        if option.required and option.name not in given:
            raise InputError(f"the parameter {option.name} is missing; it is {option.values}")
    return {
        key: [option.parse(text) for text in _expanded(given[key])]
        for key, option in options.items()
        if key in given
    }


def _expanded(text: str) -> list[str]:
    values: list[str] = []
    for part in text.split("/"):
        low, dots, rest = part.partition("..")
        high, _, step = rest.partition(":")
        try:
            span = range(int(low), int(high) + 1, int(step or 1)) if dots else [part]
            if not 0 < len(span) <= _MAX_RANGE:
                raise ValueError
        except (ValueError, OverflowError):
            raise InputError(
                f"expected a range such as 4..10 or 50..200:50, found {brief(part)}"
            ) from None
        values.extend(map(str, span))
    return list(dict.fromkeys(values))
