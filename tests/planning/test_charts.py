"""What the figures show."""

import pytest

import makespan
from makespan.charts.describing import describe
from makespan.models.formats.dates.working_time import WorkingTime


def texts(figure):
    return [text.get_text() for axes in figure.axes for text in axes.texts]


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_setups_closed_time_pauses_and_lateness_are_where_they_belong():
    press = {"name": "press", "setups": 2, "closed": [[3, 5], [8, 9]]}
    jobs = [
        {"due": 3, "family": 0, "steps": [{"machine": 0, "duration": 2}]},
        {"due": 7, "family": 1, "steps": [{"machine": 0, "duration": 4, "resumable": True}]},
    ]
    problem = makespan.General(jobs, [press])
    schedule = makespan.Schedule(
        [(0, 0, "press", 0, 2), (1, 0, "press", 6, 8), (1, 0, "press", 9, 11)]
    )
    by_machine, by_job = (
        {style.label: [bar[1:3] for bar in bars] for style, bars in section.painted()}
        for section in describe(problem, schedule, None, None).sections
    )
    assert by_machine == {
        "closed": [(3, 5), (8, 9)],
        "setup": [(2, 3), (5, 6)],
        "pause": [(8, 9)],
        "past due": [(7, 8), (9, 11)],
        "critical path": [(0, 2), (6, 8), (9, 11)],
    }
    assert (by_job["due"], by_job["due, and missed"]) == ([(3, 3)], [(7, 7)])
    assert set(legend(makespan.gantt(problem, schedule))) >= {*by_machine, *by_job}


def test_machines_stand_in_natural_order_and_the_axis_has_the_unit():
    shop = makespan.JobShop([[("Mill 10", 1), ("mill 2", 1), ("Drill", 1)]])
    (axes,) = makespan.gantt(shop, [[0, 1, 2]], time=WorkingTime(unit="hours")).axes
    assert [label.get_text() for label in axes.get_yticklabels()] == ["Drill", "mill 2", "Mill 10"]
    assert axes.get_xlabel() == "time (hours)"


def test_the_axis_has_dates_that_skip_the_weekend():
    time = WorkingTime("2027-01-08 06:00", "hours", "Mon-Fri 06:00-14:00")
    (axes,) = makespan.gantt(makespan.JobShop([[(0, 14)]]), [[0]], time=time).axes
    labels = {label.get_position()[0]: label.get_text() for label in axes.get_xticklabels()}
    assert (labels[0], labels[8]) == ("06:00\nFri 8 Jan", "06:00\nMon 11 Jan")


def test_thirty_jobs_with_long_names_are_labelled_and_have_a_legend():
    (plain,) = makespan.generate("job-shop,n=30,m=20")
    names = [f"Order 2027-{100 + job} gearbox" for job in range(30)]
    shop = makespan.JobShop(plain.jobs, job_names=names)
    figure = makespan.gantt(shop, makespan.solve(shop, "cpsat", workers=1, target=10**6))
    assert len(texts(figure)) > 450
    assert set(legend(figure)) >= set(names)


@pytest.mark.parametrize(
    ("odd", "expected"),
    [("RUSH", ["41", "42", "43", "RUSH"]), ("Redo 42", ["41", "WO-42", "43", "Redo 42"])],
)
def test_one_odd_name_leaves_the_others_short(odd, expected):
    shop = makespan.JobShop([[(0, 1)]] * 4, job_names=["WO-41", "WO-42", "WO-43", odd])
    assert describe(shop, [[0], [1], [2], [3]], None, None).short_names == expected


def test_a_small_project_has_links_and_its_critical_path():
    jobs = [{"duration": 3, "successors": [2]}, {"duration": 1, "successors": [2]}, {"duration": 2}]
    project = makespan.Project.from_dict({"resources": [], "jobs": jobs})
    figure = makespan.gantt(project, [0, 0, 3])
    (critical,) = (c for c in figure.axes[0].collections if c.get_label() == "critical path")
    assert (len(figure.axes[0].patches), len(critical.get_paths())) == (2, 2)


def test_an_invalid_schedule_is_drawn_unless_it_names_what_does_not_exist():
    shop = makespan.JobShop([[(0, 2)], [(0, 2)]])
    assert "not valid" in makespan.gantt(shop, [[0], [1]]).axes[0].get_title("left")
    with pytest.raises(makespan.InputError, match="cannot be drawn"):
        makespan.gantt_page(shop, makespan.Schedule([(5, 0, 0, 0, 2)]))
