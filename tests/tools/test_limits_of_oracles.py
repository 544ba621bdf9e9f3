"""What an engine cannot represent is unknown, and a model is not built past its run's end."""

from importlib import import_module

import pytest

import makespan
from makespan.methods import METHODS, ORACLES
from makespan.models.oracles.formulation import Formulation, Overtaken
from makespan.models.oracles.milp import backends
from makespan.models.oracles.milp import flow_shop as milp_flow_shop
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run
from tests.support import beside_its_kernels

SPECS = [
    "mine,n=20,type=3",
    "flow-shop,n=8,m=4",
    "job-shop,n=6,m=6",
    "project,n=15,slack=0.1",
    "chiba,n=12,m=2",
    "plant,n=5",
]


@pytest.mark.parametrize("method", [beside_its_kernels("project", m) for m in METHODS["project"]])
def test_a_window_past_every_horizon_is_not_infeasible(method):
    calendars = [{"calendar": [[2**50 + shift, 0], [1, 1]]} for shift in (3, 4)]
    project = makespan.Project.from_dict(
        {"resources": calendars, "jobs": [{"duration": 1, "demands": [1, 1]}]}
    )
    assert makespan.check(project, project.schedule([0])).valid is False
    assert makespan.solve(project, method, workers=1).status == "unknown"


@pytest.mark.parametrize("oracle", ORACLES)
@pytest.mark.parametrize("spec", SPECS)
def test_a_model_that_is_being_built_stops_with_its_run(oracle, spec, monkeypatch):
    run, looks, go_on = Run(Limits.checked(60, 1, 0, None, None)), [], Formulation._go_on

    def stopping_at_the_third_look(model):
        looks.append(model)
        if len(looks) == 3:
            run.stop()
        go_on(model)

    monkeypatch.setattr(Formulation, "_go_on", stopping_at_the_third_look)
    import_module(f"makespan.models.oracles.{oracle}.base").solve(*makespan.generate(spec), run)
    assert len(looks) == 3
    assert not hasattr(looks[0], "_objective_as_built")


def test_a_milp_takes_no_row_and_is_not_loaded_after_its_run_has_finished():
    run = Run(Limits.checked(60, 1, 0, None, None))
    (shop,) = makespan.generate("flow-shop,n=4,m=2")
    built = milp_flow_shop.Model(shop, 1000, run)
    column = {variable.name: index for index, variable in enumerate(built.model.variables())}
    assert backends._for_highs(built.model, column, run).num_col_ == len(column)
    run.stop()
    assert backends._for_highs(built.model, column, run) is None
    with pytest.raises(Overtaken):
        built.model += built.objective >= 1
