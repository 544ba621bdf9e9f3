"""Each rule: a schedule that only just meets it, and those that only just do not."""

import random
from itertools import product

import pytest

import makespan
from makespan.verify.checker.general.openness import Hours, first_open
from tests.general.shops import shop, work
from tests.support import altered, broken_rules, findings, rows


def lagged(**lag):
    return shop(work(2), work(3, 1), lags=[{"from": [0, 0], "to": [1, 0], **lag}])


CHOICE = shop(
    {"modes": [work(2), work(3, 1), work(3), work(3, cost=1), work(4, 1), work(4, None)]},
    machines=[{}, "mill"],
)
WINDOWS = shop(
    {"steps": [work(1), work(1, earliest=5, latest=7), work(1)], "release": 1, "deadline": 9}
)
WAITING = shop({"steps": [work(2), work(1, 1), work(1)], "max_wait": 1})
BREAKS = {"calendar": [[2, 1], [3, 0]], "closed": [[11, 12]]}
ANY = shop(
    {"steps": [work(3, resumable=True), work(1, 1), work(0, 1)], "order": "any"},
    machines=[BREAKS, {}],
)
HOURS = shop(work(2), work(0), machines=[BREAKS])
PAUSING = shop({"modes": [work(3), work(0)], "resumable": True}, work(1), machines=[BREAKS])
CREW = shop(
    work(3, demands=[2], resumable=True),
    work(2, 1, demands=[2]),
    work(0, 1, demands=[9]),
    machines=[BREAKS, {}],
    resources=[{"name": "crew", "capacity": 3, "closed": [[8, 9]]}],
)
SHIFTS = shop(
    work(2, None, demands=[0, 2]), resources=[{"capacity": 0}, {"calendar": [[3, 2], [2, 1]]}]
)
MONEY = shop(
    {"modes": [work(0, demands=[0, 3]), work(0, demands=[0, 4])]},
    work(1, demands=[1, 0]),
    work(1, 1, demands=[0, 2]),
    resources=[{"budget": 1}, {"name": "money", "budget": 5}],
)
PAINT = shop(
    *(work(1, family=family) for family in ("white", "red", "red", None)),
    work(0, family="white"),
    machines=[{"name": "gun", "setups": [[0, 2], [5, 1]], "family": "red", "closed": [[6, 8]]}],
    families=["white", "red"],
)
TOOLS = shop(*(work(1, family=family) for family in (0, 1, 1)), machines=[{"setups": 2}])
LINE = shop([work(2), work(1, 1), work(1)], [work(1), work(0, 1)], permutation=True)
RING = shop(
    *([work(1, k), work(1, (k + 1) % 3)] for k in range(3)),
    work(1),
    machines=[{}] * 3,
    permutation=True,
)
SECOND = shop(
    [work(0, None), work(3, resumable=True, family=1, name="dry")],
    machines=[{**BREAKS, "setups": 1, "family": 0}],
)

VALID = [
    (shop({"modes": [work(2), work(2, None)]}, work(2)), "0:2 | 0:2"),
    (SECOND, "0:0, 5:7@0 1:2"),
    (CHOICE, "0:2", "0:3@1", "0:3@mill", "0:3#2", "0:3@0#3", "0:4", "0:4@1", "0:2#0"),
    (shop({"modes": [work(2), work(2)]}), "0:2"),
    (WINDOWS, "1:2, 5:6, 8:9", "1:2, 6:7, 7:8"),
    (WAITING, "0:2, 3:4, 4:5"),
    (shop({"steps": [work(2), work(1, 1)], "order": "free"}), "1:3, 0:1", "0:2, 1:2"),
    (ANY, "0:2 5:6, 6:7, 1:1", "1:2 5:7, 0:1, 3:3"),
    (lagged(), "0:2 | 2:5"),
    (lagged(type="start-start", min=-1, max=1), "1:3 | 0:3", "1:3 | 2:5"),
    (lagged(type="end-end", min=2, max=2), "1:3 | 2:5"),
    (lagged(type="start-end", min=4), "1:3 | 2:5"),
    (HOURS, "0:2 | 1:1", "5:7 | 3:3", "15:17 | 11:11", f"{5 * 10**14}:{5 * 10**14 + 2} | 0:0"),
    (shop(work(9), machines=[{"calendar": [[2, 0], [1, 1]], "repeat": False}]), "2:11"),
    (PAUSING, "5:6 0:2 | 6:7", "0:1#0 1:2 5:6#0 | 6:7", "6:7 10:11 15:16 | 0:1", "3:3 | 0:1"),
    (CREW, "0:2 5:6 | 2:4 | 8:8", "0:2 5:6 | 6:8 | 0:0"),
    (SHIFTS, "1:3", "5:7"),
    (MONEY, "0:0#0 | 0:1 | 0:1"),
    (PAINT, "5:6 | 10:11 | 12:13 | 13:14 | 11:11", "1:2 | 4:5 | 8:9 | 0:1 | 0:0"),
    (PAINT, "5:6 | 1:2 | 3:4 | 4:5 | 0:0"),
    (TOOLS, "0:1 | 3:4 | 4:5"),
    (LINE, "0:2, 2:3, 3:4 | 4:5, 5:5", "1:3, 3:4, 4:5 | 0:1, 3:3"),
    (shop([work(0), work(1, 1)], [work(0), work(1, 1)], permutation=True), "0:0, 1:2 | 0:0, 0:1"),
    (RING, "0:1, 1:2 | 2:3, 3:4 | 4:5, 5:6 | 1:2"),
]  # fmt: skip

BROKEN = [
    (SECOND, "0:0, 1:2#1 5:7#1", "mode", [0], 1,
     "job 0 step 1 (dry) has no mode 1; they are 0 to 0"),
    (SECOND, "0:0, 0:2 5:6", "setup", [0], 0,
     "machine 0 needs a setup of 1 from family 0 to family 1 before job 0 step 1 (dry) starts at "
     "0, but has only 0 of open time since 0"),
    (SECOND, "0:0, 4:6 10:11", "closed", [0], 4,
     "job 0 step 1 (dry) runs in [4, 6), but machine 0 is closed at 4"),
    (SECOND, "0:0, 1:2 6:7 10:11", "pause", [0], 5,
     "job 0 step 1 (dry) is paused at 5, but may pause only while it is closed"),
    (SECOND, "0:0, 1:2 5:6", "duration", [0], 1,
     "the pieces of job 0 step 1 (dry) last 2 in all, but its duration is 3"),
    (SECOND, "0:0, 1:2", "duration", [0], 1,
     "job 0 step 1 (dry) runs in [1, 2), but its duration is 3"),
    (shop(work(3, resumable=True, latest=15), machines=[BREAKS]), "6:7 10:11 15:16", "window", [0],
     16, "job 0 ends at 16, after its latest end at 15"),
    (shop({"steps": [work(1), work(1)], "order": "free"}), "0:1, -1:0", "start", [0], -1,
     "job 0 step 1 starts at -1, before time 0"),
    (WAITING, "0:2, 2:3 5:6, 3:4", "duplicate", [0], 5,
     "job 0 step 1 is scheduled more than once: in [2, 3) and in [5, 6)"),
    (WAITING, "0:2, 2:3, 2:3", "precedence", [0], 2,
     "job 0 step 2 starts at 2, before job 0 step 1 ends at 3"),
    (CHOICE, "0:3", "mode", [0], 0, "job 0 fits the modes 1 and 2 and 3; give its mode"),
    (CHOICE, "1:4@0", "mode", [0], 1, "job 0 fits the modes 2 and 3; give its mode"),
    (CHOICE, "0:2#6", "mode", [0], 0, "job 0 has no mode 6; they are 0 to 5"),
    (CHOICE, "0:3#-1", "mode", [0], 0, "job 0 has no mode -1; they are 0 to 5"),
    (CHOICE, "1:6", "duration", [0], 1, "job 0 lasts 5, as none of its modes does"),
    (CHOICE, "0:2@1", "duration", [0], 0, "job 0 lasts 2, as none of its modes does"),
    (CHOICE, "0:2#1", "duration", [0], 0, "job 0 runs in [0, 2), but its duration is 3"),
    (CHOICE, "0:2@1#0", "machine", [0], 0, "job 0 is on machine 1, but needs machine 0"),
    (CHOICE, "0:2@saw", "machine", [0], 0,
     "job 0 is on machine 'saw', but needs machine 0 or 'mill'"),
    (CHOICE, "0:4@0#5", "machine", [0], 0, "job 0 is on machine 0, but needs none"),
    (CHOICE, "0:2#0 4:6#0", "duplicate", [0], 4,
     "job 0 is scheduled more than once: in [0, 2) and in [4, 6)"),
    (PAUSING, "0:2#0 5:6#1 | 6:7", "mode", [0], 0, "job 0 has pieces in different modes"),
    (WINDOWS, "0:1, 5:6, 6:7", "release", [0], 0,
     "job 0 step 0 starts at 0, before its release at 1"),
    (WINDOWS, "1:2, 4:5, 6:7", "window", [0], 4,
     "job 0 step 1 starts at 4, before its earliest start at 5"),
    (shop(work(1, earliest=1)), "0:1", "window", [0], 0,
     "job 0 starts at 0, before its earliest start at 1"),
    (WINDOWS, "1:2, 7:8, 8:9", "window", [0], 8,
     "job 0 step 1 ends at 8, after its latest end at 7"),
    (WINDOWS, "1:2, 5:6, 9:10", "deadline", [0], 10,
     "job 0 step 2 ends at 10, after its deadline at 9"),
    (shop(work(2)), "-1:1", "start", [0], -1, "job 0 starts at -1, before time 0"),
    (WAITING, "0:2, 1:2, 2:3", "precedence", [0], 1,
     "job 0 step 1 starts at 1, before job 0 step 0 ends at 2"),
    (WAITING, "0:2, 2:3, 5:6", "wait", [0], 5,
     "job 0 step 2 starts 2 after the step before it ends, but may wait only 1"),
    (WAITING, "0:2, , 5:6", "missing", [0], None, "job 0 step 1 is not scheduled"),
    (ANY, "0:2 5:6, 3:4, 0:0", "overlap", [0], 3,
     "job 0 step 0 in [0, 6) and job 0 step 1 in [3, 4) overlap within their job at 3"),
    (lagged(), "1:3 | 2:5", "lag", [0, 1], 2,
     "job 1 starts at 2 and job 0 ends at 3: the lag is -1, but must be at least 0"),
    (lagged(type="start-start", min=-1, max=1), "2:4 | 0:3", "lag", [0, 1], 0,
     "job 1 starts at 0 and job 0 starts at 2: the lag is -2, but must be at least -1"),
    (lagged(type="end-end", max=2), "1:3 | 3:6", "lag", [0, 1], 6,
     "job 1 ends at 6 and job 0 ends at 3: the lag is 3, but must be at most 2"),
    (lagged(type="start-end", min=4), "1:3 | 1:4", "lag", [0, 1], 4,
     "job 1 ends at 4 and job 0 starts at 1: the lag is 3, but must be at least 4"),
    (lagged(), " | 0:3", "missing", [0], None, "job 0 is not scheduled"),
    (lagged(), "0:2 | ", "missing", [1], None, "job 1 is not scheduled"),
    (HOURS, "1:3 | 0:0", "closed", [0], 2, "job 0 runs in [1, 3), but machine 0 is closed at 2"),
    (HOURS, "4:6 | 0:0", "closed", [0], 4, "job 0 runs in [4, 6), but machine 0 is closed at 4"),
    (HOURS, "10:12 | 0:0", "closed", [0], 11,
     "job 0 runs in [10, 12), but machine 0 is closed at 11"),
    (CREW, "0:2 5:6 | 7:9 | 0:0", "closed", [1], 8,
     "job 1 runs in [7, 9), but resource 0 (crew) is closed at 8"),
    (PAUSING, "0:3 | 6:7", "closed", [0], 2, "job 0 runs in [0, 3), but machine 0 is closed at 2"),
    (PAUSING, "0:1 5:7 | 10:11", "pause", [0], 1,
     "job 0 is paused at 1, but may pause only while it is closed"),
    (PAUSING, "0:2 6:7 | 10:11", "pause", [0], 5,
     "job 0 is paused at 5, but may pause only while it is closed"),
    (shop(work(2, resumable=True)), "0:1 2:3", "pause", [0], 1,
     "job 0 is paused at 1, but may pause only while it is closed"),
    (PAUSING, "0:2#0 5:7#0 | 10:11", "duration", [0], 0,
     "the pieces of job 0 last 4 in all, but its duration is 3"),
    (PAUSING, "0:2#0 | 10:11", "duration", [0], 0, "job 0 runs in [0, 2), but its duration is 3"),
    (PAUSING, "0:0#1 1:1#1 | 5:6", "duplicate", [0], 1,
     "job 0 is scheduled more than once: in [0, 0) and in [1, 1)"),
    (shop(work(3, demands=[1], resumable=True), work(1), resources=[BREAKS]),
     "0:2 5:6 | 3:4", "overlap", [0, 1], 3,
     "job 0 in [0, 6) and job 1 in [3, 4) overlap on machine 0 at 3"),
    (CREW, "0:2 5:6 | 4:6 | 0:0", "capacity", [0, 1], 5,
     "resource 0 (crew) has capacity 3 at 5, but 4 is needed by job 0, job 1"),
    (SHIFTS, "2:4", "capacity", [0], 3, "resource 1 has capacity 1 at 3, but 2 is needed by job 0"),
    (MONEY, "0:0#1 | 0:1 | 0:1", "budget", [0, 2], None,
     "resource 1 (money) has a budget of 5, but the chosen modes use 6"),
    (PAINT, "4:5 | 10:11 | 12:13 | 13:14 | 0:0", "setup", [0], 4,
     "machine 'gun' needs a setup of 5 from red to white before job 0 starts at 4, but has only 4 "
     "of open time since 0"),
    (PAINT, "5:6 | 9:10 | 12:13 | 13:14 | 0:0", "setup", [1], 9,
     "machine 'gun' needs a setup of 2 from white to red before job 1 starts at 9, but has only 1 "
     "of open time since 6"),
    (PAINT, "5:6 | 10:11 | 11:12 | 13:14 | 0:0", "setup", [2], 11,
     "machine 'gun' needs a setup of 1 from red to red before job 2 starts at 11, but has only 0 "
     "of open time since 11"),
    (TOOLS, "3:4 | 0:1 | 1:2", "setup", [0], 3,
     "machine 0 needs a setup of 2 from family 1 to family 0 before job 0 starts at 3, but has "
     "only 1 of open time since 2"),
    (TOOLS, "0:1 | 0:1 | 4:5", "overlap", [0, 1], 0,
     "job 0 in [0, 1) and job 1 in [0, 1) overlap on machine 0 at 0"),
    (LINE, "0:2, 2:3, 3:4 | 2:3, 3:3", "order", [0, 1], 2,
     "job 1 is on machine 0 at 2, before job 0 is done with it at 4"),
    (shop(work(2), work(0), permutation=True), "0:2 | 1:1", "order", [0, 1], 1,
     "job 1 is on machine 0 at 1, before job 0 is done with it at 2"),
    (LINE, "1:3, 3:4, 4:5 | 0:1, 4:4", "order", [1, 0], None,
     "the jobs have no common order: job 1 is before job 0 on machine 0, and job 0 is before job 1 "
     "on machine 1"),
    (shop(work(0), [work(0), work(1, 1)], [work(1), work(1, 1)], permutation=True),
     "0:0 | 0:0, 2:3 | 0:1, 1:2", "order", [2, 1], None,
     "the jobs have no common order: job 2 is before job 1 on machine 1, and job 1 is before job 2 "
     "on machine 0"),
    (RING, "0:1, 1:2 | 0:1, 1:2 | 0:1, 2:3 | 1:2", "order", [0, 3, 2, 1], None,
     "the jobs have no common order: job 0 is before job 2 on machine 0, and job 2 is before job 1 "
     "on machine 2, and job 1 is before job 0 on machine 1"),
]  # fmt: skip


@pytest.mark.parametrize("case", VALID, ids=lambda case: case[1])
def test_a_schedule_at_the_limit_of_a_rule_is_valid(case):
    problem, *schedules = case
    for schedule in schedules:
        assert findings(problem, rows(schedule)) == [], schedule


@pytest.mark.parametrize("case", BROKEN, ids=lambda case: f"{case[2]} {case[1]}")
def test_a_broken_rule_is_told_in_words(case):
    problem, schedule, rule, jobs, time, message = case
    assert findings(problem, rows(schedule)) == [(rule, tuple(jobs), time, message)]
    finding = makespan.check(problem, rows(schedule))
    assert (finding.objective, finding.terms) == (None, None)


def test_a_mode_is_a_whole_number():
    assert broken_rules(CHOICE, altered(rows("0:2"), 0, mode="0")) == ["mode"]


def test_one_fault_of_a_step_does_not_hide_the_next():
    assert broken_rules(SECOND, rows("0:0, 4:5 5:6 10:11")) == ["closed", "pause"]
    without = shop(work(1, demands=[1]), resources=[{"capacity": 0}])
    assert broken_rules(without, rows("0:1")) == ["closed", "capacity"]


def test_a_time_between_ticks_names_its_step():
    ((*_, message),) = findings(SECOND, altered(rows("0:0, 1:4"), 1, end=4.5))
    assert message.startswith("job 0 step 1 (dry) has the time 4.5")


def test_pieces_in_hours_that_never_meet_are_judged_at_once():
    shifts = {"calendar": [[1, 1], [1, 0]]}, {"calendar": [[1, 0], [1, 1]]}
    problem = shop(work(2, demands=[1], resumable=True), machines=shifts[:1], resources=shifts[1:])
    assert "closed" in broken_rules(problem, rows(f"0:1 {10**15}:{10**15 + 1}"))


TERMS = shop(
    {"steps": [work(2, cost=7, family=1), work(1, 1)], "order": "free", "due": 1, "weight": 2},
    {"steps": [{"modes": [work(1, cost=1), work(1, cost=2)], "family": 0}], "due": 7, "weight": 3},
    {"steps": [work(0, family=1, cost=4)], "release": 2, "due": 5, "weight": 5},
    {"steps": [work(1, 1, family=0)], "due": 12, "weight": 7},
    {"steps": [work(1, 1, family=1)], "weight": 0},
    machines=[{"setups": [[0, 1], [4, 0]], "family": 0}, {"setups": 3}],
)


def test_each_term_has_its_value_and_the_objective_weighs_them():
    schedule = rows("1:3, 0:1 | 7:8#1 | 5:5 | 1:2 | 9:10")
    terms = {
        "makespan": 10,
        "tardiness": 2 * 2 + 3 * 1,
        "earliness": 7 * 10,
        "tardy-jobs": 2 + 3,
        "max-tardiness": 2 * 2,
        "flow-time": 2 * 3 + 3 * 8 + 5 * 3 + 7 * 2,
        "setup-time": 1 + 4 + 3,
        "cost": 7 + 2 + 4,
    }
    assert makespan.check(TERMS, schedule).terms == terms
    for term, value in terms.items():
        assert makespan.check(TERMS.with_objective(term), schedule).objective == value
    assert makespan.check(TERMS.with_objective("cost=3,makespan=2"), schedule).objective == 59


def test_terms_about_due_times_apply_only_where_a_job_has_one():
    terms = {"makespan": 0, "flow-time": 0, "setup-time": 0, "cost": 0}
    assert makespan.check(shop(work(0)), rows("0:0")).terms == terms
    early = makespan.check(shop({"steps": [work(0)], "due": 1}), rows("0:0")).terms
    assert early == {**terms, "earliness": 1, "tardiness": 0, "tardy-jobs": 0, "max-tardiness": 0}


def test_with_decimal_times_every_term_and_message_is_in_the_users_unit():
    problem = shop(
        {"steps": [work(1.5, cost=2)], "due": -1, "release": 0.5}, objective="tardy-jobs"
    )
    shown = makespan.check(problem, rows("5:20")).to_dict()
    assert (shown["objective"], shown["terms"]["cost"], shown["terms"]["tardiness"]) == (1, 2, 3)
    assert (
        findings(problem, rows("4:19"))[0][-1] == "job 0 starts at 0.4, before its release at 0.5"
    )


def test_hours_agree_with_a_list_of_all_moments():
    source = random.Random(0)

    def drawn():
        calendar = [
            (source.randint(1, 3), source.randint(0, 2)) for _ in range(source.randint(1, 4))
        ]
        edges, repeat = sorted(source.sample(range(12), 2 * source.randint(0, 3))), source.random()
        closed = list(zip(edges[::2], edges[1::2], strict=True))
        levels = [level for length, level in calendar for _ in range(length)]
        levels = levels * 40 if repeat > 0.4 else levels + levels[-1:] * 40
        moments = {t for t in range(40) if levels[t] and not any(a <= t < b for a, b in closed)}
        return Hours("", calendar, repeat > 0.4, closed), moments

    for _ in range(40):
        (hours, moments), (other, others) = drawn(), drawn()
        assert hours.always_open == (len(moments) == 40)
        for start, length in product(range(15), [0, 1, 7]):
            span = set(range(start, start + length))
            assert hours.open_time(start, start + length) == len(span & moments)
            both = min(span & moments & others, default=None)
            assert first_open([hours, other], start, start + length) == both
            assert hours.next_open(start) == min(moments - set(range(start)), default=None)
            assert hours.next_closed(start) == min(set(range(start, 40)) - moments, default=None)
