"""The bound and the five theorems of Mine, Ibaraki and Kise (1974), sections 4 and 5.

A subproblem's jobs stand in one fixed order: by rising release a, then falling tail c, then
number. A theorem only ever cuts a job in favour of an earlier one. So the first optimal schedule
in that order survives them all, whereas the paper's ties can cut every schedule.
"""

from typing import NamedTuple

from makespan.heuristics.compiled import inline
from makespan.heuristics.single_machine.jobs import FAR, Jobs


class Extremes(NamedTuple):
    """Over the jobs left, in the paper's letters."""

    max_a: int
    max_c: int
    second_c: int
    min_ab: int
    min_bc: int
    bound: int  # equations 11 and 12


@inline
def extremes_of(left: Jobs) -> Extremes:
    a, b, c = left
    max_c = second_c = longest = -FAR
    min_ab = min_bc = min_c = FAR
    work = 0
    for k in range(len(a)):
        max_c, second_c = max(max_c, c[k]), max(second_c, min(max_c, c[k]))
        min_ab, min_bc, min_c = min(min_ab, a[k] + b[k]), min(min_bc, b[k] + c[k]), min(min_c, c[k])
        longest, work = max(longest, a[k] + b[k] + c[k]), work + b[k]
    return Extremes(a[-1], max_c, second_c, min_ab, min_bc, max(longest, a[0] + work + min_c))


@inline
def theorem_1_adjacent(jobs: Jobs, free: int, i: int, j: int) -> bool:
    """Whether j need not come directly before i, on a machine that is free from then on."""
    a_i, a_j = max(free, jobs.release[i]), max(free, jobs.release[j])
    c_i, c_j = jobs.tail[i], jobs.tail[j]
    return bool(a_i <= a_j and c_i >= c_j and (a_i < a_j or c_i > c_j or i < j))


@inline
def theorem_1(left: Jobs, extremes: Extremes, i: int, j: int) -> bool:
    """Whether j need not come before the earlier i at all: equations 17 to 20."""
    a, b, c = left
    all_released, covers_tails = a[i] + b[i] >= extremes.max_a, b[j] + c[j] >= extremes.max_c
    # Step 7(iii) prints the last comparison the wrong way round.
    return bool(c[i] >= c[j] and (all_released or b[i] >= b[j]) and (covers_tails or b[i] <= b[j]))


@inline
def theorem_2(extremes: Extremes) -> bool:
    """Whether only the first and the last job matter."""
    return extremes.min_ab >= extremes.max_a and extremes.min_bc >= extremes.max_c


@inline
def best_ends(left: Jobs) -> tuple[int, int]:
    """Theorem 2's first and last job, as in step 15."""
    a, _, c = left
    last = 1
    for k in range(2, len(c)):
        if c[k] < c[last]:
            last = k
    return (0, last) if a[0] + c[last] <= a[1] + c[0] else (1, 0)


@inline
def theorem_3(left: Jobs, extremes: Extremes, i: int, j: int) -> bool:
    """Whether i may go before j. It must be the earlier one, which the paper omits."""
    _, b, c = left
    other_tails = extremes.second_c if c[i] == extremes.max_c else extremes.max_c
    return bool(extremes.min_ab >= extremes.max_a and c[i] >= c[j] and b[j] + c[j] >= other_tails)


@inline
def theorem_4(left: Jobs, i: int, j: int) -> bool:
    """Whether i fits in before j is released."""
    return bool(left.release[i] + left.duration[i] <= left.release[j])


@inline
def theorem_5(left: Jobs, extremes: Extremes, j: int) -> bool:
    """Whether all are released when j ends. They follow by falling tail; step 11 says rising."""
    return bool(left.release[j] + left.duration[j] >= extremes.max_a)
