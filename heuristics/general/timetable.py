"""A schedule in the making, and when a step fits between calendars and other steps' demands."""

from typing import Any, NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, unsigned
from makespan.heuristics.general.calendars import LATEST, period
from makespan.heuristics.general.profiles import TIME, add_use, first_room
from makespan.heuristics.general.records import Indices, Records, indices, records
from makespan.heuristics.general.shop import Shop
from makespan.models.problems.times import Ints

_MOST_ROWS = 2048  # of one renewable's profile
_MOST_LOOKS = 200_000  # at calendars, after which a step is taken not to fit


class Timetable(NamedTuple):
    """The first four arrays are a solution. The others hold what the decoder makes of it."""

    order: Indices  # (N): the list of steps
    place: Ints  # (N + 1): in that list
    mode: Indices  # (N)
    not_before: Ints  # (N): a start that is put off on purpose
    timings: Records  # like the shop's steps
    supplies: Records  # the period last looked up; a machine's last step; a renewable's rows
    profiles: Ints  # (rows, 2)
    latest: Indices  # (jobs): of a job that is no chain, the step that ends last so far
    work: Ints  # (1): steps placed and calendars looked at


def new_timetable(shop: Shop) -> Timetable:
    size, count, none = shop.size, len(shop.calendars.supplies), indices(shop.size)
    users = np.bincount(shop.demands.supply, minlength=count)
    rows = np.where(users, np.minimum(4 * users + 64, _MOST_ROWS), 2)
    room = rows.cumsum()
    supplies = records(
        count, capacity=0, since=0, until=0, step=none, fence=0,
        first=room - rows, last=0, room=room, touched=0,
    )  # fmt: skip
    timings = records(
        len(shop.steps),
        start=0,
        end=0,
        setup=0,
        hold=0,  # `not_before`, or later for the sake of a maximum lag
        excess=0,  # the time by which it breaks rules
        fence=0,  # its machine's, before it came
        before=none,  # on its machine
        job_before=none,  # its job's `latest`, before it came
        fits=True,
    )
    return Timetable(
        indices(np.arange(size)),
        np.arange(size + 1),
        indices(shop.steps.first_mode[:size]),
        np.zeros(size, np.int64),
        timings,
        supplies,
        np.zeros((room[-1], 2), np.int64),
        np.full(shop.steps.job.max() + 1, none),
        np.zeros(1, np.int64),
    )


@inline
def clear(shop: Shop, table: Timetable) -> None:
    """Take all steps off the machines and resources."""
    for job in range(len(table.latest)):
        table.latest[job] = shop.size
    for supply in range(len(table.supplies)):
        own = table.supplies[supply]
        own.step = shop.size + (supply + 1 if supply + 1 < len(shop.machines) else 0)
        own.fence, own.last, own.touched = 0, own.first + 1, own.first
        table.profiles[own.first, 0] = table.profiles[own.first, 1] = 0
        table.profiles[own.last, TIME] = LATEST


@inline
def look_up(shop: Shop, table: Timetable, supply: int, time: int) -> Any:
    """A supply's record, with the period around a time."""
    own, calendars = table.supplies[supply], shop.calendars
    if not own.since <= time < own.until:
        found = period(calendars.supplies, calendars.changes, supply, time)
        own.capacity, own.since, own.until = found
        table.work[0] += 1
    return own


@inline
def opening(shop: Shop, table: Timetable, mode: Any, time: int) -> tuple[bool, int]:
    """Whether a mode is open at a time, and until when none of its capacities changes."""
    own = look_up(shop, table, mode.machine, time)
    is_open, until = own.capacity > 0, own.until
    for demand in range(mode.first_demand, mode.last_demand):
        own = look_up(shop, table, shop.demands[unsigned(demand)].supply, time)
        is_open, until = is_open and own.capacity > 0, min(until, own.until)
    return is_open, until


@inline
def after_setup(shop: Shop, table: Timetable, machine: int, time: int, setup: int) -> int:
    """When a setup is done that may begin at a time. It counts open time only."""
    for _ in range(_MOST_LOOKS):
        if not setup or time >= LATEST:
            return time
        own = look_up(shop, table, machine, time)
        passed = min(setup, own.until - time) if own.capacity else 0
        time, setup = time + passed if own.capacity else own.until, setup - passed
    return LATEST


@inline
def fit(shop: Shop, table: Timetable, mode: Any, resumable: bool, start: int) -> tuple[int, int]:
    """The first start from this one on, and its end. That is `LATEST` if there is none."""
    time, left = start, mode.duration
    quiet = max(start, shop.calendars.settled)  # from here on, every cycle is like the first
    for _ in range(_MOST_LOOKS):
        if time >= LATEST or start - quiet > shop.calendars.cycle:
            break
        is_open, until = opening(shop, table, mode, time)
        if not is_open:
            if left == mode.duration or not resumable:
                start, left = until, mode.duration
            time = until
            continue
        length, free = min(left, until - time), time
        for demand in range(mode.first_demand, mode.last_demand):
            need = shop.demands[unsigned(demand)]
            own = table.supplies[need.supply]
            free = first_room(table.profiles, own, own.capacity - need.amount, free, length, until)
            quiet = max(quiet, table.profiles[unsigned(own.last - 1), TIME])
        if free > time:
            start = time = min(free, until)
            left = mode.duration
        elif length == left:
            return start, time + length
        else:
            time, left = until, left - length
    return start, LATEST


@inline
def use_resources(shop: Shop, table: Timetable, mode: Any, timing: Any, sign: int) -> None:
    """Take a step's demands for each of its pieces, or with a sign of −1 give them back."""
    time = timing.start
    while time < timing.end:
        is_open, until = True, timing.end
        if timing.end - timing.start > mode.duration:
            is_open, until = opening(shop, table, mode, time)
        for demand in range(mode.first_demand, mode.last_demand if is_open else 0):
            need = shop.demands[unsigned(demand)]
            own = table.supplies[need.supply]
            add_use(table.profiles, own, time, min(until, timing.end), sign * need.amount)
        time = until
