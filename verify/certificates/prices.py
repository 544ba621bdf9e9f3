"""Periodic just-in-time: a price for each job gives a bound, by weak duality."""

from makespan.models.problems import PeriodicJit
from makespan.verify.certificates.text import Lines, Rejected, integer, require


def follow_prices(problem: PeriodicJit, bound: int | None, lines: Lines) -> None:
    rule, *words = lines.next()
    require(rule == "prices" and len(words) == problem.num_jobs, "expected a price for each job")
    shown = _bound(problem, [integer(word) for word in words])
    if bound is None or bound > shown:
        raise Rejected(f"the prices show a bound of {shown} only")
    require(lines.next() == ["end"], "expected 'end'")


def _bound(problem: PeriodicJit, prices: list[int]) -> int:
    jobs, machines = problem.jobs, min(problem.num_machines, problem.num_jobs)

    def periods(ready: int, job: int) -> int:
        duration, due = jobs[job]
        return -((due - duration - ready) // problem.period)

    firsts = [periods(0, job) for job in range(len(jobs))]
    total = sum(prices) + machines * min(g - price for g, price in zip(firsts, prices, strict=True))
    for job, (_, due) in enumerate(jobs):
        setups = enumerate(problem.setups[job].tolist())
        total += min([0, *(periods(due + s, k) - prices[k] for k, s in setups if k != job)])
    return 1 + max(*firsts, -(-total // machines))
