"""Both models of the general problem, against brute force and the checker."""

import json
from pathlib import Path

import pytest

import makespan
from tests.general.instances import tiny
from tests.support import hold_against_brute_force, seeded

CORNERS = Path("../shared/inputs/general-corners.jsonl")
ORACLES = pytest.mark.parametrize("oracle", ["cpsat", "milp"])


@ORACLES
def test_all_features_mixed(oracle):
    hold_against_brute_force(seeded(tiny, 150, seed=1), oracle, exact=True)


@ORACLES
@pytest.mark.skipif(not CORNERS.exists(), reason="needs ../shared")
def test_the_corners(oracle):
    for case in map(json.loads, CORNERS.read_text().splitlines()):
        result = makespan.solve(makespan.General.from_dict(case["problem"]), oracle, workers=1)
        status = "infeasible" if case["optimum"] is None else "optimal"
        assert (result.status, result.objective) == (status, case["optimum"]), case
