"""Holding every method against brute force, for as long as there is time."""

import json
import math
from collections import Counter, defaultdict
from contextlib import suppress
from importlib import import_module
from random import Random

import makespan
from makespan.methods import METHODS
from makespan.models.runs import clock
from makespan.verify import brute_force
from makespan.verify.falsifying.shapes import Shape
from tests.soak.variations import in_general_form, variations

SECONDS = 20  # for one proof
_EARLY_STOPS = (1, 3, 12, 100)  # iterations
_HEURISTIC_SHARE = 0.25  # of the time that an exact method gets


def is_exact(method):
    return method.family in ("auto", "oracle") or method.name.endswith(("bnb", "carlier", "lcg"))


def soak(methods, seed, seconds, cases=math.inf, tell=print):
    """Counts by kind, method and outcome. A case is one method's run on one problem.

    Methods get equal time, so a quick one sees many more problems than an oracle does.
    """
    random, counts, done = Random(seed), Counter(), 0
    spent, latest, served = dict.fromkeys(methods, 0.0), {}, defaultdict(set)
    deadline = clock.now() + seconds
    while (began := clock.now()) < deadline and done < cases:
        method = min(spent, key=spent.get)
        if method.kind not in latest or method in served[method.kind]:
            latest[method.kind], served[method.kind] = draw_cases(method.kind, random), set()
        served[method.kind].add(method)
        for case in latest[method.kind]:
            limits = {"seed": random.randrange(1000)}
            if not is_exact(method) or random.random() < 0.2:
                limits["iterations"] = random.choice(_EARLY_STOPS)
            outcome, fault = run(method.name, case, limits)
            counts[method.kind, method.name, outcome] += 1
            done += outcome != "declined"
            if fault:
                tell(
                    f"{method.kind} {method.name} {limits}, {case.variation}, optimum "
                    f"{case.optimum}: {fault}\n{json.dumps(case.problem.to_dict())}"
                )
        spent[method] += (clock.now() - began) / (1 if is_exact(method) else _HEURISTIC_SHARE)
    return counts


def draw_cases(kind, random):
    if kind == "general" and random.random() < 0.1:
        pure = random.choice([other for other in METHODS if other != kind])
        if cases := list(filter(None, map(in_general_form, draw_cases(pure, random)))):
            return cases
    while True:
        if random.random() < 0.6:
            problem = import_module(f"tests.{kind.replace('-', '_')}.instances").tiny(random)
        else:
            jobs = {"general": 2, "job-shop": 3}.get(kind, 5)
            problem = Shape(kind, jobs, random.choice((1, 2, 4)), variants=True).drawn(random)
        with suppress(makespan.InputError):  # too large for brute force
            return variations(problem, brute_force(problem).objective, random)


def run(method, case, limits):
    """The outcome, and the reason if it is `wrong` or `slow`."""
    try:
        result = makespan.solve(case.problem, method, SECONDS, 1, **limits)
    except makespan.InputError:
        return "declined", None
    except Exception as error:
        return "wrong", f"{type(error).__name__}: {error}"
    if is_false(result, case.optimum):
        return "wrong", f"it says {result.status} {result.objective}, with bound {result.bound}"
    if result.status in ("optimal", "infeasible"):
        return "proved", None
    if result.seconds > SECONDS / 2:
        return "slow", "it ran out of time"
    return "declined" if result.status == "unknown" else "open", None


def is_false(result, optimum):
    if optimum is None:
        return result.objective is not None
    too_good = result.objective is not None and result.objective < optimum
    too_bold = result.bound is not None and result.bound > optimum
    return too_good or too_bold or result.status == "infeasible"
