"""The native search for general problems."""

import makespan
from tests.general.instances import tiny
from tests.support import optimum, seeded


def search(problem, iterations, **limits):
    return makespan.solve(problem, "local-search", 60, 1, iterations=iterations, **limits)


def test_it_nearly_always_finds_the_optimum_of_tiny_problems():
    problems = [problem for problem in seeded(tiny, 300) if optimum(problem) is not None]
    missed = [p for p in problems if search(p, 3000, target=optimum(p)).objective != optimum(p)]
    assert len(missed) < len(problems) / 20
