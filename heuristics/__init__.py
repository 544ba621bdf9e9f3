"""The native algorithms. Private: call them through `makespan.solve`.

A method is a module with `solve(problem, run, *, option=default)`, which reports through the run.
"""
