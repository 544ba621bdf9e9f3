"""Seeded random instances. A generator is `function(random, *, parameters)` in its kind's module."""

import zlib
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np

from makespan.models.errors import InputError, brief, located, unknown
from makespan.models.options import Between, Option, options_of, split_spec
from makespan.models.problems import Problem
from makespan.models.problems.base import module_for
from makespan.models.times import whole

GENERATORS = {  # the kind of each; its function has the same name
    "mine": "single-machine",
    "carlier": "single-machine",
    "kise": "flow-shop",
    "flow-shop": "flow-shop",
    "job-shop": "job-shop",
    "project": "project",
    "chiba": "periodic-jit",
}

_COUNT = Option("count", int, 1, Between(1, 10**7))
_SEED = Option("seed", int, 0, Between(0, 2**63))
_MAX_RANGE = 10_000


def generate(spec: str, seed: int = 0) -> list[Problem]:
    """The instances of a spec such as "chiba,n=4..10,count=100": 100 for each n.

    A parameter takes one value, a range `4..10`, one with a step `50..200:50`, or a list `5/10/20`.
    An instance depends only on its parameters, its number and the seed.
    """
    return [problem for _, problem in grouped(spec, seed)]


def grouped(spec: str, seed: int = 0) -> Iterator[tuple[str, Problem]]:
    """Each instance, made on demand, with the spec of its group. A bad spec is refused at once."""
    name, given = split_spec(spec)
    if name not in GENERATORS:
        raise unknown("generator", name, GENERATORS)
    function = getattr(module_for(__name__, GENERATORS[name]), name.replace("-", "_"))
    with located(name):
        count: Any = _COUNT.parse(given.pop("count", "1"))
        own_seed: Any = _SEED.parse(given.pop("seed", str(whole(seed, "seed"))))
        grid = _grid(function, given)
    return (
        pair
        for values in product(*grid.values())
        for pair in _group(name, function, dict(zip(grid, values, strict=True)), count, own_seed)
    )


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
    values = []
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


def _group(
    name: str,
    function: Callable[..., Problem],
    parameters: dict[str, object],
    count: int,
    seed: int,
) -> Iterator[tuple[str, Problem]]:
    group = ",".join([name, *(f"{key}={value}" for key, value in parameters.items())])
    stem = group.replace(",", "-").replace("=", "") + (f"-seed{seed}" if seed else "")
    for number in range(1, count + 1):
        random = np.random.default_rng([seed, zlib.crc32(group.encode()), number])
        with located(group):
            problem = function(random, **parameters)
        yield group, problem.named(f"{stem}-{number:04}")
