from random import Random

import pytest

import makespan
from makespan.methods import METHODS
from makespan.verify import brute_force
from tests.soak import soaking, variations
from tests.tools import liars


@pytest.mark.parametrize("kind", METHODS)
def test_a_variation_has_the_optimum_that_it_states(kind, monkeypatch):
    monkeypatch.setattr(variations, "FACTORS", [2])
    random = Random(0)
    cases = [case for _ in range(12) for case in soaking.draw_cases(kind, random)]
    assert {"permuted", "scaled"} <= {case.variation for case in cases}
    assert any(case.variation == "reversed" for case in cases) == (kind != "periodic-jit")
    for case in cases:
        if case.problem.num_steps <= 5 and case.variation != "made general":
            assert brute_force(case.problem).objective == case.optimum, case


def test_false_statements_are_counted_and_told(monkeypatch):
    shop = makespan.JobShop([[(0, 3), (1, 2)], [(1, 4), (0, 1)]])  # the optimum is 6
    for stated in (5, 7, None):
        assert soaking.run("cpsat", variations.Case(shop, stated, ""), {})[0] == "wrong"
    assert soaking.run(liars.all_at_once, variations.Case(shop, 6, ""), {})[0] == "wrong"

    cases, told = [variations.Case(shop, 6, "right"), variations.Case(shop, 7, "planted")], []
    monkeypatch.setattr(soaking, "draw_cases", lambda *_: cases)
    counts = soaking.soak([METHODS["job-shop"]["cpsat"]], 0, 60, cases=2, tell=told.append)
    assert counts == {("job-shop", "cpsat", "proved"): 1, ("job-shop", "cpsat", "wrong"): 1}
    assert "planted, optimum 7: it says optimal 6" in told[0]
