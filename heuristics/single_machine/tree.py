"""The nodes of Carlier's search, each stored as one change to its parent.

A change raises one job's release time or tail. A node lives while it is open or has children.
Open nodes wait in a heap by their bounds, or on a stack if they are to come first: when their
bound is the least, and when memory is short, which makes the search depth first.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.compiled import inline, routine
from makespan.heuristics.heap import pop, push
from makespan.models.problems.times import Ints

NONE = -1
PARENT, TIME, VALUE, BOUND, _HOLDERS, _NEXT = range(6)  # TIME indexes the releases, then the tails
LEAST_BOUND, _USED, _FRESH, _FREED, _STACK, _WAITING, _MOST = range(7)


class Tree(NamedTuple):
    nodes: Ints  # (capacity, 6)
    heap: Ints  # (2, capacity)
    counters: Ints  # (7)


def new_tree(bound: int, most_nodes: int) -> Tree:
    """Only the root is open."""
    counters = np.array([bound, 1, 1, NONE, 0, 0, most_nodes])
    return Tree(np.array([[NONE, NONE, 0, bound, 1, NONE]]), np.empty((2, 1), np.int64), counters)


def with_room(tree: Tree, wanted: int) -> Tree:
    """The tree with space for so many more nodes, as far as its limit allows."""
    capacity, needed = len(tree.nodes), int(tree.counters[_USED]) + wanted
    if capacity >= min(needed, tree.counters[_MOST]):
        return tree
    larger = min(2 * needed, tree.counters[_MOST])
    nodes, heap = np.empty((larger, 6), np.int64), np.empty((2, larger), np.int64)
    nodes[:capacity], heap[:, :capacity] = tree.nodes, tree.heap
    return Tree(nodes, heap, tree.counters)


@inline
def room(tree: Tree) -> int:
    return len(tree.nodes) - int(tree.counters[_USED])


@inline
def is_roomy(tree: Tree) -> bool:
    """The second half of the memory is kept for going depth first."""
    return bool(2 * tree.counters[_USED] < tree.counters[_MOST])


@routine
def add_child(tree: Tree, parent: int, time: int, value: int) -> int:
    """A new node, which the caller holds."""
    counters, node = tree.counters, int(tree.counters[_FREED])
    if node == NONE:
        node = counters[_FRESH]
        counters[_FRESH] += 1
    else:
        counters[_FREED] = tree.nodes[node, _NEXT]
    counters[_USED] += 1
    tree.nodes[parent, _HOLDERS] += 1
    fields = tree.nodes[node]
    fields[PARENT], fields[TIME], fields[VALUE], fields[_HOLDERS] = parent, time, value, 1
    return node


@routine
def let_go(tree: Tree, node: int) -> None:
    """Give up a hold on a node, and free what nothing holds any more."""
    while node != NONE:
        tree.nodes[node, _HOLDERS] -= 1
        if tree.nodes[node, _HOLDERS]:
            return
        tree.nodes[node, _NEXT], tree.counters[_FREED] = tree.counters[_FREED], node
        tree.counters[_USED] -= 1
        node = tree.nodes[node, PARENT]


@routine
def open_node(tree: Tree, node: int, bound: int) -> None:
    counters = tree.counters
    tree.nodes[node, BOUND] = bound
    if bound > counters[LEAST_BOUND] and is_roomy(tree):
        counters[_WAITING] = push(tree.heap[0], tree.heap[1], counters[_WAITING], bound, node)
    else:
        tree.nodes[node, _NEXT], counters[_STACK] = counters[_STACK], node


@routine
def settle(tree: Tree, best: int) -> None:
    """If the stack is empty, move the least bound up: to the heap's first node, or to `best`."""
    counters, keys, items = tree.counters, tree.heap[0], tree.heap[1]
    if counters[_STACK] != NONE:
        return
    if counters[_WAITING] and keys[0] < best:
        counters[LEAST_BOUND], counters[_STACK] = keys[0], items[0]
        tree.nodes[items[0], _NEXT] = NONE
        counters[_WAITING] = pop(keys, items, counters[_WAITING])
    else:
        counters[LEAST_BOUND] = best


@inline
def take(tree: Tree) -> int:
    """The next open node of a settled tree."""
    node = int(tree.counters[_STACK])
    tree.counters[_STACK] = tree.nodes[node, _NEXT]
    return node
