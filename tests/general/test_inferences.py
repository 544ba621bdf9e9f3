"""`lcg` on problems that are large enough for it to reason, and too large for brute force.

The checker of certificates goes through each inference that a proof rests on.
"""

from functools import partial

import pytest

import makespan
from makespan.heuristics.learning import layout
from tests.general.corners import job, step
from tests.project import instances as projects
from tests.support import certified, seeded


def contended(random, modes=1, breaks=False, pauses=False, setups=False):
    """Seven steps with windows, which are short of machines and of a crew."""

    def hours(level):
        levels = [level, random.randint(0, level), level, random.choice([0, level])]
        lengths = [random.randint(3, 7), random.randint(1, 3), random.randint(3, 7), 1]
        return {"calendar": list(zip(lengths, levels, strict=True))}

    def machine():
        matrix = [[random.choice([0, 1, 2, 4]) for _ in range(3)] for _ in range(3)]
        fields = hours(1) if breaks and random.random() < 0.6 else {}
        return fields | ({"setups": matrix, "family": 0} if setups else {})

    def mode():
        machine = random.choice([None, None, 0, 1] if not setups else [0, 1])
        return step(random.randint(1, 4), machine, demands=[random.randint(0, 3)])

    def work():
        return {
            "modes": [mode() for _ in range(random.randint(1, modes))],
            "resumable": pauses and random.random() < 0.6,
            "family": random.randrange(3) if setups else None,
        }

    def order(length):
        release, due = random.randint(0, 5), random.randint(4, 12)
        deadline = random.choice([None, release + random.randint(10, 20)])
        return job(*(work() for _ in range(length)), release=release, due=due, deadline=deadline)

    crew = hours(4) if breaks and random.random() < 0.6 else {"capacity": random.randint(3, 5)}
    objective = random.choice(["makespan", "makespan", "max-tardiness", "tardiness"])
    jobs = [order(length) for length in (2, 2, 1, 1, 1)]
    return makespan.General(jobs, [machine(), machine()], [crew], objective=objective)


FAMILIES = {
    "a crew": contended,
    "modes": partial(contended, modes=3),
    "breaks": partial(contended, breaks=True),
    "pauses": partial(contended, breaks=True, pauses=True),
    "pauses and modes": partial(contended, modes=2, breaks=True, pauses=True),
    "setups": partial(contended, modes=2, breaks=True, setups=True),
    "projects": lambda random: projects.crowded(random, 9),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_the_checker_accepts_its_proofs(family, tmp_path):
    for problem in seeded(FAMILIES[family], 25):
        assert certified(problem, tmp_path / "proof", time_limit=60).status != "feasible"


@pytest.mark.parametrize("oracle", ["cpsat", "milp"])
def test_the_oracles_agree_with_it(oracle):
    for family in FAMILIES.keys() - {"projects"}:
        for problem in seeded(FAMILIES[family], 2):
            ours, theirs = (makespan.solve(problem, method, 60, 1) for method in ("lcg", oracle))
            assert (ours.status, ours.objective) == (theirs.status, theirs.objective)


@pytest.mark.parametrize("workers", [1, 2])
def test_nogoods_that_are_shared_and_thinned_out_cut_off_no_optimum(workers, monkeypatch):
    monkeypatch.setattr(layout, "_FIRST_LEARNT", 5)
    for problem in makespan.generate("job-shop,n=7,m=6,count=8"):
        result = makespan.solve(problem, "lcg", 60, workers)
        assert result.objective == result.bound == makespan.solve(problem, "cpsat", 60, 1).bound
