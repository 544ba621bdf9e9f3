"""Starts, pauses and setups under calendars."""

from makespan.heuristics.compiled import inline
from makespan.heuristics.learning.core.reasons import conclude, draft, mention, suppose
from makespan.heuristics.learning.core.state import NONE, Core, is_false
from makespan.heuristics.learning.outlining import outlined
from makespan.heuristics.learning.propagators.shop import (
    CHANGEOVER_WORDS,
    FROM_CHOSEN,
    FROM_MODE,
    FROM_STEP,
    ORDER_FACT,
    ORDER_KEY,
    ORDER_VIEW,
    PAUSE,
    SETUP,
    SETUP_CALENDAR,
    SETUP_TIME,
    START,
    STAY_CHOSEN,
    STAY_DURATION,
    STAY_FITS,
    STAY_MODE,
    STAY_OPEN,
    STAY_STEP,
    STAY_WORDS,
    TO_CHOSEN,
    TO_MODE,
    TO_STEP,
    Shop,
)
from makespan.models.problems.times import Ints

FAR = 2**60  # later than any horizon


@inline
def _last_at_most(values: Ints, first: int, end: int, value: int) -> int:
    while end - first > 1:
        middle = (first + end) >> 1
        if values[middle] <= value:
            first = middle
        else:
            end = middle
    return first


@outlined
def period_at(s: Shop, calendar: int, time: int) -> tuple[int, int, int, int]:
    """The height at a time, the period's begin and end, and the total before that time."""
    first, end = s.first_period[calendar], s.first_period[calendar + 1] - 1
    rounds = max(0, time - s.settled[calendar]) // s.cycle[calendar]
    shift = rounds * s.cycle[calendar]
    period = _last_at_most(s.begin, first, end, time - shift)
    height, begin = s.height[period], s.begin[period] + shift
    total = s.total[period] + rounds * s.cycle_total[calendar] + height * (time - begin)
    return height, begin, s.begin[period + 1] + shift, total


@inline
def total_before(s: Shop, calendar: int, time: int) -> int:
    return period_at(s, calendar, time)[3]


@outlined
def _reach(s: Shop, calendar: int, total: int) -> int:
    """The first time before which a calendar of zeros and ones is open for so long."""
    first, end = s.first_period[calendar], s.first_period[calendar + 1] - 1
    rounds, each = 0, s.cycle_total[calendar]
    if total <= 0:
        return 0
    if total > s.total[end]:
        rounds = (total - s.total[end] - 1) // max(1, each) + 1
        if each == 0 or rounds > FAR // s.cycle[calendar]:
            return FAR
    total -= rounds * each
    period = _last_at_most(s.total, first, end, total - 1)
    return int(s.begin[period] + total - s.total[period] + rounds * s.cycle[calendar])


@inline
def _next_fit(s: Shop, calendar: int, start: int, span: int, latest: int) -> int:
    time, give_up = start, max(start, s.settled[calendar]) + s.cycle[calendar]
    while start <= latest and time < start + span:
        height, _, time, _ = period_at(s, calendar, time)
        if not height:
            start = time if time < give_up else FAR
    return min(start, latest + 1)


@inline
def _previous_fit(s: Shop, calendar: int, start: int, span: int, earliest: int) -> int:
    time, give_up = start + span, start - s.cycle[calendar]
    while start >= earliest and time > start:
        height, time, _, _ = period_at(s, calendar, time - 1)
        if not height:
            start = time - span
            if s.settled[calendar] <= start < give_up:  # nothing fits where it repeats
                start = s.settled[calendar] - 1
                time = start + span
    return max(start, earliest - 1)


@outlined
def _refute(c: Core, rule: int, mode: int, chosen: int, a: int, x: int, b: int, y: int) -> bool:
    """The mode is not chosen with a ≥ x and b ≥ y."""
    draft(c, rule)
    mention(c, mode)
    suppose(c, chosen, 1)
    suppose(c, a, x)
    suppose(c, b, y)
    return conclude(c)


@outlined
def propagate_stay(c: Core, s: Shop, stay: int) -> bool:
    row, low = stay * STAY_WORDS, c.low
    mode, chosen = s.stays[row + STAY_MODE], s.stays[row + STAY_CHOSEN]
    if is_false(c, chosen, 1):
        return True
    c.ticks += 8
    step, duration = s.stays[row + STAY_STEP], s.stays[row + STAY_DURATION]
    fits, opened = s.stays[row + STAY_FITS], s.stays[row + STAY_OPEN]
    start, end, span = s.start[step], s.end[step], duration if opened == NONE else 1
    earliest, latest = low[start], -low[start ^ 1]
    fit = _next_fit(s, fits, earliest, span, latest)
    if fit > earliest:
        since = _previous_fit(s, fits, earliest, span, c.floor[start]) + 1
        return _refute(c, START, mode, chosen, start, since, start ^ 1, 1 - fit)
    fit = _previous_fit(s, fits, latest, span, earliest)
    if fit < latest:
        until = _next_fit(s, fits, latest, span, -c.floor[start ^ 1]) - 1
        return _refute(c, START, mode, chosen, start, fit + 1, start ^ 1, -until)
    if opened == NONE:
        return True
    done = _reach(s, opened, total_before(s, opened, earliest) + duration)
    if done > low[end]:
        until = min(done - 1, -c.floor[end ^ 1])
        return _refute(c, PAUSE, mode, chosen, start, earliest, end ^ 1, -until)
    since = _reach(s, opened, total_before(s, opened, -low[end ^ 1]) - duration + 1)
    if since <= latest:
        return _refute(c, PAUSE, mode, chosen, start, since, end ^ 1, low[end ^ 1])
    done = _reach(s, opened, total_before(s, opened, latest) + duration)
    if done < -low[end ^ 1]:
        return _refute(c, PAUSE, mode, chosen, start ^ 1, -latest, end, done + 1)
    since = _reach(s, opened, total_before(s, opened, low[end] - 1) - duration + 1)
    if since > earliest:
        return _refute(c, PAUSE, mode, chosen, start ^ 1, 1 - since, end, low[end])
    return True


@outlined
def propagate_changeover(c: Core, s: Shop, changeover: int) -> bool:
    row, words, low = changeover * CHANGEOVER_WORDS, s.changeovers, c.low
    order, key = words[row + ORDER_VIEW], words[row + ORDER_KEY]
    one, other = words[row + FROM_CHOSEN], words[row + TO_CHOSEN]
    if low[order] < key or not (low[one] and low[other]):
        return True
    c.ticks += 4
    calendar, time, step = (
        words[row + SETUP_CALENDAR],
        words[row + SETUP_TIME],
        words[row + FROM_STEP],
    )
    start, first = s.start[words[row + TO_STEP]], words[row + FROM_MODE] == words[row + TO_MODE]
    end, offset = s.end[step], s.end_offset[step]
    since = 0 if first else low[end] + offset
    until = min(
        _reach(s, calendar, total_before(s, calendar, since) + time) - 1, -c.floor[start ^ 1]
    )
    if until < low[start]:
        until = -low[start ^ 1]
        since = _reach(s, calendar, total_before(s, calendar, until) - time + 1)
        if first or since > offset - low[end ^ 1]:
            return True
    draft(c, SETUP)
    mention(c, words[row + FROM_MODE])
    mention(c, words[row + TO_MODE])
    mention(c, words[row + ORDER_FACT])
    suppose(c, order, key)
    suppose(c, one, 1)
    suppose(c, start ^ 1, -until)
    if not first:
        suppose(c, other, 1)
        suppose(c, end, since - offset)
    return conclude(c)
