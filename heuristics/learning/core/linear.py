"""Linear constraints. Their explanations spend the slack on weaker atoms."""

from makespan.heuristics.compiled import inline
from makespan.heuristics.learning.core.state import KINDS, LINEAR, ONE, Core, low_before, push
from makespan.heuristics.learning.outlining import outlined


@outlined
def propagate_linear(c: Core, row: int) -> bool:
    first, end, slack = c.first_term[row], c.first_term[row + 1], c.limit[row]
    c.ticks += (end - first) >> 2
    for term in range(first, end):
        slack -= c.factor[term] * c.low[c.term_view[term]]
    if slack < 0:
        return push(c, ONE, 2, LINEAR + KINDS * row, -1)
    for term in range(first, end):
        view, factor = c.term_view[term], c.factor[term]
        if -(c.low[view ^ 1] + c.low[view]) * factor > slack:
            push(c, view ^ 1, -c.low[view] - slack // factor, LINEAR + KINDS * row, term)
    return True


@inline
def explain_linear(c: Core, row: int, entry: int, key: int) -> int:
    first, count, spare = c.first_term[row], 0, -c.limit[row] - 1
    own = c.detail[entry]
    for term in range(first, c.first_term[row + 1]):
        if term == own:
            spare += c.factor[term] * (1 - key)
        else:
            c.why_view[count] = view = c.term_view[term]
            c.why_key[count] = value = low_before(c, view, entry)
            spare += c.factor[term] * value
            count += 1
    c.ticks += count >> 1
    for whole in range(1, -1, -1):  # first drop atoms, then weaken one
        for index in range(count):
            above = c.why_key[index] - c.floor[c.why_view[index]]
            factor = c.factor[first + index + (0 <= own <= first + index)]
            if above > 0 and factor * (above if whole else 1) <= spare:
                cut = min(above, spare // factor)
                c.why_key[index] -= cut
                spare -= cut * factor
    return count
