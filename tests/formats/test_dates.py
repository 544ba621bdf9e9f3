"""Working time against a walk through the calendar, a quarter of an hour at a time."""

import random
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import cycle

import pytest

from makespan import InputError
from makespan.models.formats.dates import machines
from makespan.models.formats.dates.durations import unit_in
from makespan.models.formats.dates.working_time import WorkingTime, iso

QUARTER = timedelta(minutes=15)
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
OFFICE = WorkingTime("2027-01-04 06:00", "minutes", "Mon-Fri 06:00-10:00,10:30-14:00", "2027-01-06")


def random_shifts(rng):
    """(weekday, first quarter, last quarter), some of them past midnight."""
    cuts = sorted(rng.sample(range(20, 116), 2 * rng.randint(1, 3)))
    shifts = [(a, b) for a, b in zip(cuts[::2], cuts[1::2], strict=True) if a < 96] or [(88, 116)]
    return [
        (day, *shift)
        for day in rng.sample(range(7), rng.randint(1, 7))
        for shift in shifts[rng.random() < 0.2 and len(shifts) > 1 :]
    ]


def as_text(shifts):
    def shown(quarter):
        return f"{quarter % 96 // 4:02}:{quarter % 4 * 15:02}"

    return "; ".join(f"{DAYS[day]} {shown(a)}-{shown(b)}" for day, a, b in shifts)


def quarters(shifts, holidays, start, days=40):
    """When each quarter of an hour of work begins."""
    midnights = (datetime.combine(start, time()) + timedelta(n) for n in range(-1, days))
    return sorted(
        midnight + quarter * QUARTER
        for midnight in midnights
        for day, first, last in shifts
        if day == midnight.weekday() and midnight.date() not in holidays
        for quarter in range(first, last)
        if midnight + quarter * QUARTER >= start
    )


def random_works(seed):
    rng = random.Random(seed)
    start = datetime(rng.choice([2026, 2027]), 12, 15) + rng.randrange(1000) * QUARTER
    holidays = {start.date() + timedelta(rng.randint(-2, 20)) for _ in range(rng.randint(0, 6))}
    shifts = random_shifts(rng)
    working = WorkingTime(start, "minutes", as_text(shifts), holidays)
    return rng, shifts, working, quarters(shifts, holidays, start)


@pytest.mark.parametrize("seed", range(40))
def test_times_and_dates_convert_both_ways(seed):
    _, _, working, walk = random_works(seed)
    starts = [15 * n for n in range(len(walk))]
    begins, ends = working.spans(starts, [start + 15 for start in starts])
    assert begins.tolist() == walk
    assert ends.tolist() == [at + QUARTER for at in walk]
    assert working.limits(iso(begins), str, end=False) == starts
    assert working.limits(iso(ends), str, end=True) == [start + 15 for start in starts]


@pytest.mark.parametrize("seed", range(20))
def test_time_stands_still_outside_the_hours(seed):
    rng, _, working, walk = random_works(seed)
    for _ in range(20):
        at = working.start + rng.randrange(96 * 30) * QUARTER
        assert working.time(at) == 15 * sum(quarter < at for quarter in walk)


@pytest.mark.parametrize("unit", ["seconds", "minutes", "hours", "days"])
def test_the_finest_times_are_not_lost(unit):
    rng = random.Random(unit)
    working = WorkingTime("2027-12-30 23:10", unit, "Sun-Thu 22:00-05:20", "2028-01-02")
    for _ in range(100):
        given = Fraction(rng.randint(-(10**7), 10**7), 10**4)
        assert working.time(working.date(given, end=rng.random() < 0.5)) == given


@pytest.mark.parametrize("seed", range(40))
def test_a_machine_is_open_in_its_own_hours_only(seed):
    rng, shifts, working, walk = random_works(seed)
    own = [(day, a, rng.randint(a + 1, b)) for day, a, b in shifts if rng.random() < 0.8] or shifts
    found = machines.calendar(working, as_text(own))
    flags = [flag for n, flag in found.get("calendar", [(15, 1)]) for _ in range(n // 15)]
    assert found.get("repeat", True) or (len(flags) > len(walk) and flags[-1] == 0)
    opened = set(quarters(own, (), working.start, 41))
    assert all(flag == (at in opened) for at, flag in zip(walk, cycle(flags)))


def test_the_same_hours_every_day_repeat_in_spite_of_holidays():
    assert machines.calendar(OFFICE, "Mon-Fri 06:00-09:00") == {
        "calendar": [(180, 1), (270, 0)],
        "repeat": True,
    }
    with pytest.raises(InputError, match="Sat 06:00-09:00 is outside the working hours"):
        machines.calendar(OFFICE, "Sat 06:00-09:00")


def test_downtime_is_in_working_time():
    cell = "2027-01-05 09:00-11:00; 2027-01-06, 2027-01-07 to 2027-01-08; 5-7; 2026-01-01"
    assert machines.closed(OFFICE, cell) == [(5, 7), (630, 720), (900, 1800)]
    assert machines.closed(OFFICE, datetime(2027, 1, 5)) == [(450, 900)]
    with pytest.raises(InputError, match="expected days or ranges"):
        machines.closed(OFFICE, "next week")


def test_a_step_without_length_does_not_end_before_it_starts():
    begins, ends = OFFICE.spans([0, 240], [0, 240])
    assert iso(begins) == iso(ends) == ["2027-01-04T06:00:00", "2027-01-04T10:00:00"]


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-01-05", "2027/1/5", "5 Jan 2027", "January 5th, 2027", "05-Jan-27", "Tue 1/5/27"),
        *("2027年1月5日", date(2027, 1, 5), datetime(2027, 1, 5)),
    ],
)
def test_a_day_begins_for_a_release_and_ends_for_a_due_date(cell):
    assert OFFICE.limits([cell, ""], str, end=False) == [450, None]
    assert OFFICE.limits([cell], str, end=True) == [900]


def test_dates_before_the_start_are_overdue_or_released():
    assert OFFICE.limits(["2027-01-01 1 pm"], str, end=True) == [-60]
    assert OFFICE.limits(["2027-01-01 1 pm"], str, end=False) == [0]


def test_a_limit_is_rounded_to_the_safe_side():
    working = WorkingTime("2027-01-04", "hours")
    assert working.limits(["2027-01-04 00:20"], str, end=False) == [Decimal("0.3334")]
    assert working.limits(["2027-01-04 00:20"], str, end=True) == [Decimal("0.3333")]


def test_other_rows_settle_whether_the_day_is_first():
    working = WorkingTime("2027-01-01", "days")
    assert working.limits(["03/02/2027", "13/01/2027"], str, end=False) == [33, 12]
    assert working.limits(["03/02/2027", "01/13/2027"], str, end=False) == [60, 12]
    assert WorkingTime("2027-01-01", "days", dates="day-first").time("03/02/2027") == 33
    with pytest.raises(InputError, match=r"^1: '03/02/2027' could be 3 February or 2 March; say"):
        working.limits(["01/01/2027", "03/02/2027"], str, end=False)
    with pytest.raises(InputError, match="has the day first, and '01/13/2027' the month"):
        working.limits(["13/01/2027", "01/13/2027"], str, end=False)


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        *(("1:30", 90), ("90 min", 90), ("1h 30m", 90), ("1,5 h", 90), ("2 days", 900)),
        *(("1 wk", 2250), (time(1, 30), 90), (timedelta(hours=25), 1500), ("0:00:30", 0.5)),
        *(("90", None), (90, None), ("4 apples", None), ("1 h or so", None)),
    ],
)
def test_durations(cell, minutes):
    assert OFFICE.duration(cell) == minutes


def test_headings_name_units():
    headings = ["Minutes", "Duration (h)", "time_sec", "Run time [min/pc]", "d", "Duration"]
    assert list(map(unit_in, headings)) == ["minutes", "hours", "seconds", "minutes", None, None]


def test_holidays_come_from_ranges_and_files(saved):
    path = saved("date,name\n24/12/2027 to 26/12/2027,Christmas\n# and\n03/01/2028 Stocktaking\n")
    days = (date(2027, 12, 24), date(2027, 12, 25), date(2027, 12, 26), date(2028, 1, 3))
    assert WorkingTime(holidays=str(path)).holidays == days
    assert WorkingTime(holidays="2027-12-24..2027-12-26,2028-01-03").holidays == days


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"start": "soon"}, "--start: expected a date such as"),
        ({"start": "2027-02-30"}, "not in the calendar"),
        ({"start": "2027-01-04T06:00+01:00"}, "has a time zone"),
        ({"start": "2027-01-04 25:00"}, "no time of day"),
        ({"start": None}, "say when time 0 is with --start"),
        ({"start": "9999-12-31 23:00"}, "outside the years 1 to 9999"),
        ({"unit": None}, "say --unit"),
        ({"unit": "minuts"}, "did you mean 'minutes'"),
        ({"unit": "days", "hours": "Mon 06:00-14:00; Sat 06:00-12:00"}, "from 6 to 8 hours"),
        ({"hours": "Mon 06:00-14:00,13:00-15:00"}, "Mon 06:00-14:00 and Mon 13:00-15:00 overlap"),
        ({"hours": "Sun 22:00-07:00; Mon 06:00-14:00"}, "Sun 22:00-07:00 and Mon 06:00-14:00"),
        ({"hours": "Mon-Fri 22:00-02:00,02:30-06:00"}, "on the same day or on the next"),
        ({"hours": "Mon-Fri 9-5"}, "by day or by night"),
        ({"hours": "Mon 06:00-06:00"}, "no clear length"),
        ({"hours": "Mon-Fry"}, "'fry' is no day of the week"),
        ({"hours": "Mon 06:00"}, "'06:00' is not understood"),
        ({"hours": ""}, "no day and no time"),
        ({"holidays": "2027-01-01, Easter"}, "--holidays: expected a date .* found 'easter'"),
        ({"holidays": "missing.txt"}, "missing.txt: cannot be read"),
        ({"holidays": "2027-01-05 to 2027-01-01"}, "does not end after it begins"),
        ({"dates": "european"}, "choose from day-first, month-first"),
    ],
)
def test_bad_options_are_named(given, message):
    with pytest.raises(InputError, match=message):
        WorkingTime(**{"start": "2027-01-04", "unit": "hours", **given}).date(5)


def test_days_and_hours_mix_only_where_a_day_has_a_length():
    with pytest.raises(InputError, match="say how long days and weeks are, as in --hours"):
        WorkingTime(unit="hours").duration("2 days")
    with pytest.raises(InputError, match="choose a finer --unit"):
        WorkingTime(unit="hours").duration("20 min")
