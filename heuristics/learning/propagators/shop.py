"""What the propagators know of the problem, and the queues in which they wait."""

from makespan.heuristics.learning.block import Block
from makespan.models.problems.times import Ints

LOAD, ENERGY, START, PAUSE, SETUP = range(2, 7)  # the rules of their nogoods

# The kinds of propagator, the cheapest first.
LINEAR_ROW, STAY, CHANGEOVER, TIMETABLE, ENERGETIC = range(5)
SORTS = 5

# A stay is a mode under a calendar, and a changeover a setup under one. Each is a row of words.
STAY_MODE, STAY_CHOSEN, STAY_STEP, STAY_DURATION, STAY_FITS, STAY_OPEN, STAY_WORDS = range(7)
FROM_MODE, TO_MODE, FROM_STEP, TO_STEP, FROM_CHOSEN, TO_CHOSEN = range(6)
ORDER_VIEW, ORDER_KEY, ORDER_FACT, SETUP_TIME, SETUP_CALENDAR, CHANGEOVER_WORDS = range(6, 12)


class Shop(Block):
    steps: int
    start: Ints  # each step's view
    end: Ints  # its end is this view plus `end_offset`
    end_offset: Ints
    first_mode: Ints
    chosen: Ints  # the views of its modes, the shortest first
    punctual: int  # whether a step may gain by starting later than it can
    rest: Ints  # the other views that a solution must fix
    num_rest: int

    first_period: Ints  # by calendar. From `settled` on, it repeats every `cycle`
    settled: Ints
    cycle: Ints
    cycle_total: Ints
    begin: Ints  # by period, with one more that begins at `settled + cycle`
    height: Ints
    total: Ints  # the sum of the heights over all time before the period

    first_task: Ints  # by supply. A task is a step, or one mode of it
    capacity: Ints  # the largest
    least_capacity: Ints
    calendar: Ints
    irregular: Ints  # whether it has a calendar, or tasks that pause
    task_step: Ints
    task_start: Ints
    task_end: Ints
    task_offset: Ints
    amount: Ints  # a view, which counts `amount_unit` times
    amount_unit: Ints
    length: Ints
    length_unit: Ints
    pauses: Ints  # whether any mode of its step can
    task_open: Ints  # the calendar of its own mode, if that can pause
    credit: Ints  # by supply: how well energetic reasoning has paid there
    skipped: Ints

    orders: Ints  # of each supply's tasks, kept between calls as they change little
    tasks: int
    keys: Ints  # room to work in
    early: Ints
    late: Ints
    held: Ints
    lasting: Ints
    times: Ints
    loads: Ints
    suspects: Ints  # tasks, each with the load that it can join, and the two times that it may need
    spare: Ints
    head_from: Ints
    head_to: Ints
    tail_from: Ints
    tail_to: Ints

    stays: Ints
    changeovers: Ints

    first_listener: Ints  # by view
    listeners: Ints
    sort: Ints  # by propagator
    subject: Ints
    waiting: Ints
    behind: Ints
    front: Ints  # by sort
    back: Ints
