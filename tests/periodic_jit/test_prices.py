"""The flow's prices, as a certificate."""

import makespan
from tests.periodic_jit.instances import tiny
from tests.support import optimum, seeded


def test_the_prices_certify_the_flows_bound(tmp_path):
    path, optima = tmp_path / "proof", 0
    for problem in seeded(tiny, 150):
        result = makespan.solve(problem, "bnb", workers=1, certificate=path)
        finding = makespan.certify(problem, path)
        assert finding.valid, (finding.reason, problem.to_dict())
        assert (finding.status, finding.bound) == (result.status, result.bound)
        assert finding.bound <= optimum(problem) == finding.objective
        optima += finding.status == "optimal"
    assert optima > 100


def test_a_larger_problem_is_certified_optimal(tmp_path):
    (problem,) = makespan.generate("chiba,n=200,m=3")
    assert makespan.solve(problem, certificate=tmp_path / "proof").status == "optimal"
    assert makespan.certify(problem, tmp_path / "proof").status == "optimal"
