import highspy
import pulp
import pytest

import makespan
from makespan.models import cpsat_model, milp_model

SHOP = makespan.JobShop([[(0, 3), (1, 2)], [(1, 4), (0, 1)]])


def constrain(model, constraint):
    (model.model.add if model.method == "cpsat" else model.model.addConstraint)(constraint)


@pytest.mark.parametrize("build", [cpsat_model, milp_model])
def test_a_users_constraints_hold_in_the_result(build):
    model = build(SHOP)
    assert model.solve().objective == 6
    constrain(model, model.start(0, 0) >= 100)
    constrain(model, model.start(1, 0) == 7)
    result = model.solve(time_limit=30)
    assert (result.status, result.objective) == ("optimal", 105)
    assert makespan.check(SHOP, result).objective == 105
    assert result.schedule.starts()[2] == 7
    constrain(model, model.objective <= 104)
    assert model.solve().status == "infeasible"


@pytest.mark.parametrize("build", [cpsat_model, milp_model])
def test_the_horizon_bounds_the_objective(build):
    assert [build(SHOP, horizon).solve().objective for horizon in (2, 5, 6)] == [None, None, 6]


def test_a_replaced_objective_is_not_passed_off_as_the_makespan():
    model = cpsat_model(SHOP)
    model.model.maximize(model.start(0, 0))
    with pytest.raises(makespan.InputError, match="objective was replaced"):
        model.solve()


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_an_exported_model_has_the_same_optimum(tmp_path, suffix):
    makespan.write(SHOP, path := tmp_path / f"shop{suffix}")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(6)


@pytest.mark.skipif("PULP_CBC_CMD" not in pulp.listSolvers(True), reason="PuLP 4 brings no CBC")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_another_solver_proves_an_optimum_but_not_at_a_time_limit():
    (small,), (large,) = (
        makespan.generate("job-shop,n=4,m=4"),
        makespan.generate("job-shop,n=10,m=10"),
    )
    assert (
        makespan.solve(small, "milp,solver=cbc").bound == makespan.solve(small, "cpsat").objective
    )
    assert makespan.solve(large, "milp,solver=cbc", time_limit=0.8).status == "feasible"


def test_the_milp_oracle_never_uses_cpsat():
    with pytest.raises(makespan.InputError, match="highs"):
        makespan.solve(SHOP, "milp,solver=cpsat")


@pytest.mark.parametrize("method", ["cpsat", "milp"])
@pytest.mark.parametrize("seconds", [0, 0.01, 0.3])
def test_running_out_of_time_proves_nothing(method, seconds):
    (shop,) = makespan.generate("job-shop,n=20,m=15")
    assert makespan.solve(shop, method, time_limit=seconds).status in ("feasible", "unknown")


BOTH = pytest.mark.parametrize("build", [cpsat_model, milp_model])


@BOTH
def test_a_floor_under_the_objective_gives_no_bound_above_the_schedule(build):
    model = build(SHOP)
    constrain(model, model.objective >= 20)
    constrain(model, model.end(0, 1) <= 6)
    constrain(model, model.end(1, 1) <= 6)
    result = model.solve()
    assert (result.status, result.objective, result.bound) == ("feasible", 6, None)


@BOTH
def test_a_users_schedule_passes_the_checker(build, monkeypatch):
    model = build(SHOP)
    monkeypatch.setattr(model, "_read", lambda value: (5, SHOP.schedule([0, 3, 0, 4])))
    with pytest.raises(makespan.SolverError, match="invalid schedule"):
        model.solve()


@BOTH
def test_the_objective_cannot_be_assigned(build):
    model = build(SHOP)
    with pytest.raises(makespan.InputError, match="objective cannot be assigned"):
        model.objective = model.start(0, 0)


@BOTH
def test_a_horizon_that_is_too_short_is_named(build):
    result = build(makespan.JobShop([[(0, 1.5), (1, 2)]]), horizon=30).solve()
    assert result.status == "infeasible"
    assert "horizon=30 (3 in the problem's unit)" in result.note.replace("3.0", "3")


@BOTH
def test_jobs_go_by_name(build):
    jobs = [{"name": "frame", "duration": 2}, {"name": "door", "duration": 3, "splittable": True}]
    jobs = [{**job, "demands": [1]} for job in jobs]
    model = build(makespan.Project.from_dict({"resources": [{"capacity": 1}], "jobs": jobs}), 20)
    constrain(model, model.start("frame") == 1)
    constrain(model, model.end("door") == 7)
    assert max(row.end for row in model.solve().schedule if row.job == 1) == 7
    with pytest.raises(makespan.InputError, match="door"):
        model.start("doors")


def test_intervals_go_into_a_users_no_overlap():
    model = cpsat_model(SHOP)
    model.model.add_no_overlap([model.interval(0, 0), model.interval(1, 0)])
    assert model.solve().objective == 9


@BOTH
def test_a_general_problem_offers_its_modes(build):
    shop = makespan.Model()
    press, spare = shop.machine("press", closed=[(2, 4)]), shop.machine("spare")
    shop.job("A").step({press: 3, spare: 6}, name="form", resumable=True)
    shop.job("B").step({spare: 1})
    model = build(shop, horizon=30)
    assert model.solve().objective == 5
    constrain(model, model.end("A", "form") >= 6)
    constrain(model, model.chosen("B", 0, 0) == 1)
    assert model.solve().objective == 6
    constrain(model, model.chosen("A", "form", 1) == 1)
    assert model.solve().objective == 7
    with pytest.raises(makespan.InputError, match="no mode 2"):
        model.chosen("A", "form", 2)
