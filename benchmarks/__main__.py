"""Run rows of the benchmark, and print them as the Markdown table of docs/benchmarks.md."""

import argparse
import pkgutil
from importlib import import_module
from pathlib import Path

import benchmarks
from benchmarks.protocol import Bench


def main():
    modules = [module.name for module in pkgutil.iter_modules(benchmarks.__path__)]
    rows = {
        name: row
        for module in modules
        if module != "__main__"
        for name, row in getattr(import_module(f"benchmarks.{module}"), "ROWS", {}).items()
    }
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"names or their beginnings: {', '.join(rows)}")
    parser.add_argument("--data", type=Path, default=Path("data"), help="the public instances")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--every", type=int, default=1, help="take only every n-th instance")
    arguments = parser.parse_args()
    chosen = [name for name in rows if name.startswith(tuple(arguments.rows or [""]))]
    if not chosen:
        parser.error(f"no such row; choose from {', '.join(rows)}")

    print("| row | work | makespan | peer | ratio |\n|---|---|---|---|---|", flush=True)
    for name in chosen:
        bench = Bench(arguments.data, arguments.workers, arguments.every)
        work, *figures = rows[name](bench)
        work += f", `--every {bench.every}`" * bench.sampled
        print(f"| `{name}` | {' | '.join([work, *figures])} |", flush=True)


main()
