"""The largest inputs that the package takes."""

from makespan.models.errors import InputError

MAX_FILE_BYTES = 256 * 2**20
MAX_STEPS = 1_000_000
MAX_PERIODIC_JOBS = 10_000
MAX_DEMANDS = 50_000_000  # jobs or modes, times resources
MAX_MODES = 2_000_000
MAX_LAGS = 2_000_000
MAX_SETUPS = 25_000_000  # entries, in the matrices of all machines together
MAX_WEIGHT = 10**9
MAX_TOTAL_TIME = 2**53
MAX_DECIMALS = 4


def limit_steps(count: int, what: str = "steps") -> None:
    if count > MAX_STEPS:
        shown = f"{count:,}" if count < 10**30 else "so many"
        raise InputError(f"{shown} {what} are past the limit of {MAX_STEPS:,} steps")
