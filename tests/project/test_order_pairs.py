import networkx
import pytest

import makespan
from benchmarks.papers.yamamoto import ARCS, CAPACITIES, SHIFTS, added_arcs, example
from tests.project.instances import crowded, tiny
from tests.support import optimum, seeded

RULES = ["rule=a", "rule=b", "rule=c", "rule=c,weight=critical", "rule=c,weight=demand,a=1"]


def test_example_3_arc_for_arc():
    result = makespan.solve(example(CAPACITIES), "order-pairs")
    assert (result.objective, added_arcs(result)) == (120, ARCS)
    assert makespan.solve(example(CAPACITIES), "yamamoto-bnb").bound == 120
    assert makespan.solve(example(SHIFTS), "order-pairs").objective == 120


def test_the_papers_reduced_branching_loses_an_optimum_and_claims_no_proof():
    problem = makespan.Project([6, 4, 2, 1, 5], [[3], [1], [2], [1], [3]], [3], [[2], *[[]] * 4])
    reduced = makespan.solve(problem, "yamamoto-bnb,branching=reduced")
    assert (reduced.status, reduced.objective) == ("feasible", 16)
    assert makespan.solve(problem, "yamamoto-bnb").objective == optimum(problem) == 15


@pytest.mark.parametrize("rule", RULES)
def test_the_plans_earliest_starts_are_the_schedule_and_its_floats_are_exact(rule):
    for problem in [*seeded(tiny, 60), *seeded(lambda random: crowded(random, 15), 10)]:
        if (result := makespan.solve(problem, f"order-pairs,{rule}")).schedule is None:
            continue
        network, latest = result.plan.network(), {}
        nodes, order = network.nodes, list(networkx.topological_sort(network))
        for node in reversed(order):
            ends = [
                nodes[other]["start"] + nodes[other]["duration"] for other in network.pred[node]
            ]
            assert nodes[node]["start"] == max([nodes[node]["release"], *ends])
            end = min((latest[other] for other in network.succ[node]), default=result.objective)
            latest[node] = end - nodes[node]["duration"]
            assert nodes[node]["float"] == latest[node] - nodes[node]["start"]


def test_the_rules_differ():
    problems = seeded(lambda random: crowded(random, 25), 6)
    found = {
        tuple(makespan.solve(p, f"order-pairs,{r}").objective for p in problems) for r in RULES
    }
    assert len(found) == len(RULES)


def test_splitting_lets_a_job_pause_for_an_urgent_one():
    jobs = [4, 1, 1, 3], [[1], [0], [1], [0]], [1], [[], [2], [3], []]
    whole, split = (
        makespan.Project(*jobs, splittable=[x, False, False, False]) for x in (False, True)
    )
    assert [makespan.solve(p, "order-pairs").objective for p in (whole, split)] == [6, 5]


def test_explain_prints_the_conflict_table(command, tmp_path):
    makespan.write(example(CAPACITIES), path := tmp_path / "example.json")
    done = command("solve", path, "--method", "order-pairs", "--explain")
    assert all(text in done.out for text in ("Conflicts", "B -> D", "Added arcs", "Floats"))
    plan = command("solve", path, "--method", "order-pairs", "--json").json["plan"]
    assert len(plan["arcs"]) == 5
