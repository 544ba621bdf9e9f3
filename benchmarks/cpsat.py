"""The general CP-SAT model against PyJobShop's, which runs on the same solver."""

import math
from collections import Counter
from functools import partial

import makespan
from benchmarks.peer import peer_model
from benchmarks.protocol import Line, gap_text

SECONDS = 10


def against_peer(pattern, bench):
    """Gaps are to the record, or to the better of the two where that is lower or there is none."""
    named = bench.read(pattern, problem="general")
    problems = bench.sample(named.values())
    bench.warm(*makespan.generate("plant,n=3"), "cpsat")
    runs, verdicts = [], Counter()
    for problem in problems:
        pair = bench.ours(problem, "cpsat", SECONDS), bench.peer(problem, peer_model, SECONDS)
        ours, theirs = (math.inf if o.objective is None else o.objective for o in pair)
        verdicts["better" if ours < theirs else "worse" if ours > theirs else "equal"] += 1
        if 0 < (best := min(ours, theirs, bench.records.get(problem.name, math.inf))) < math.inf:
            runs.append((*pair, best))
    *outcomes, references = zip(*runs, strict=True)
    return Line(
        f"`cpsat`, {len(problems)} of `{pattern}`, {SECONDS} s",
        *(gap_text(own, references) for own in outcomes),
        ", ".join(f"{word} on {verdicts[word]}" for word in ("better", "equal", "worse")),
    )


ROWS = {
    f"cpsat-{folder}": partial(against_peer, f"{folder}/*")
    for folder in ("flexible", "multi-mode", "time-lags", "general")
}
