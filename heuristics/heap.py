"""A binary min-heap for kernels, in two arrays whose used size the caller keeps."""

from makespan.heuristics.compiled import routine
from makespan.models.problems.times import Ints


@routine
def push(keys: Ints, items: Ints, size: int, key: int, item: int) -> int:
    """Add an item, and return the new size. The least key is at index 0."""
    at = size
    while at > 0 and key < keys[(at - 1) >> 1]:
        parent = (at - 1) >> 1
        keys[at], items[at] = keys[parent], items[parent]
        at = parent
    keys[at], items[at] = key, item
    return size + 1


@routine
def pop(keys: Ints, items: Ints, size: int) -> int:
    """Remove the item at index 0, and return the new size."""
    size -= 1
    key, item = keys[size], items[size]
    at, child = 0, 1
    while child < size:
        if child + 1 < size and keys[child + 1] < keys[child]:
            child += 1
        if key <= keys[child]:
            break
        keys[at], items[at] = keys[child], items[child]
        at, child = child, 2 * child + 1
    keys[at], items[at] = key, item
    return size
