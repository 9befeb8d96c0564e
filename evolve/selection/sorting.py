"""Compiled loops over the rows of a population; most are behind `evolve.selection.dominance`."""

import numpy as np

from evolve.compiled.compiling import allocating_kernel, helper
from evolve.population import Arrays


@helper
def copy_row(source: Arrays, row: int, target: Arrays, index: int) -> None:
    for j in range(source[0].shape[1]):
        target[0][index, j] = source[0][row, j]
    for k in range(source[1].shape[1]):
        target[1][index, k] = source[1][row, k]
    target[2][index] = source[2][row]


@helper
def _precedes(keys: np.ndarray, a: int, b: int) -> bool:
    column = 0
    while column < keys.shape[1] - 1 and keys[a, column] == keys[b, column]:
        column += 1
    return keys[a, column] < keys[b, column]


@helper
def sort_rows(keys: np.ndarray, order: np.ndarray, spare: np.ndarray, count: int) -> None:
    """Fill `order` with the indices of the first `count` rows, in a stable lexicographic sort."""
    for row in range(count):
        order[row] = row
    width = 1
    while width < count:
        for start in range(0, count, 2 * width):
            middle, end = min(start + width, count), min(start + 2 * width, count)
            a, b = start, middle
            for index in range(start, end):
                later = a == middle or (b < end and _precedes(keys, order[b], order[a]))
                spare[index] = order[b if later else a]
                a, b = a + (not later), b + later
        for row in range(count):
            order[row] = spare[row]
        width *= 2


@allocating_kernel
def row_order(keys: np.ndarray) -> np.ndarray:
    order = np.empty(len(keys), np.int64)
    sort_rows(keys, order, np.empty(len(keys), np.int64), len(keys))
    return order


@helper
def _front_dominates(keys: np.ndarray, member: int, previous: np.ndarray, row: int) -> bool:
    """Test whether any member of a front dominates `row`.

    With two objectives only the latest member can, which makes the whole sort O(N log N).
    """
    while member >= 0:
        no_worse, better = True, False
        for column in range(2, keys.shape[1]):
            no_worse &= keys[member, column] <= keys[row, column]
            better |= keys[member, column] < keys[row, column]
        if no_worse or keys.shape[1] <= 4:
            return no_worse and better
        member = previous[member]
    return False


@allocating_kernel
def front_numbers(keys: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Efficient non-dominated sort with binary search (Zhang, Tian, Cheng and Jin 2015).

    A row of `keys` is a group, a violation and the objectives; `order` sorts them. Each group's
    fronts are numbered on from the last group's.
    """
    rank, previous = np.empty(len(keys), np.int64), np.empty(len(keys), np.int64)
    latest = np.empty(len(keys), np.int64)
    first = fronts = 0
    for index in range(len(keys)):
        row, before = order[index], order[index - 1]
        if keys[row, 0] != keys[before, 0] or keys[row, 1] != keys[before, 1]:
            first = fronts
        low, high = first, fronts if keys[row, 1] == 0 else first
        while low < high:
            middle = (low + high) // 2
            if _front_dominates(keys, latest[middle], previous, row):
                low = middle + 1
            else:
                high = middle
        previous[row] = latest[low] if low < fronts else -1
        rank[row], latest[low], fronts = low, row, max(fronts, low + 1)
    return rank


@allocating_kernel
def crowding_distances(objectives: np.ndarray, rank: np.ndarray) -> np.ndarray:
    count = len(rank)
    distance, keys = np.empty(count), np.empty((count, 2))
    for row in range(count):
        distance[row], keys[row, 0] = 0.0, rank[row]
    for column in range(objectives.shape[1]):
        for row in range(count):
            keys[row, 1] = objectives[row, column]
        order, first = row_order(keys), 0
        for last in range(count):
            if last + 1 < count and rank[order[last + 1]] == rank[order[last]]:
                continue
            span = keys[order[last], 1] - keys[order[first], 1]
            for index in range(first + 1, last if 0 < span < np.inf else 0):
                gap = keys[order[index + 1], 1] - keys[order[index - 1], 1]
                distance[order[index]] += gap / span
            distance[order[first]] = distance[order[last]] = np.inf
            first = last + 1
    return distance


@helper
def _crowding_of(scaled: np.ndarray, lower: np.ndarray, higher: np.ndarray, row: int) -> float:
    distance = 0.0
    for k in range(len(lower)):
        if lower[k, row] < 0 or higher[k, row] < 0:
            return 1e300
        distance += scaled[higher[k, row], k] - scaled[lower[k, row], k]
    return distance


@allocating_kernel
def crowding_after_thinning(scaled: np.ndarray, orders: np.ndarray, size: int) -> np.ndarray:
    """Drop the most crowded row until `size` remain. Returns crowding distances, inf if dropped."""
    width, count = orders.shape
    lower, higher = np.empty((width, count), np.int64), np.empty((width, count), np.int64)
    for k in range(width):
        for index in range(count):
            lower[k, orders[k, index]] = orders[k, index - 1] if index else -1
            higher[k, orders[k, index]] = orders[k, index + 1] if index + 1 < count else -1
    distance = np.empty(count)
    for row in range(count):
        distance[row] = _crowding_of(scaled, lower, higher, row)
    for _ in range(count - size):
        dropped, least = 0, np.inf
        for row in range(count):
            if distance[row] < least:
                dropped, least = row, distance[row]
        distance[dropped] = np.inf
        for k in range(width):
            a, b = lower[k, dropped], higher[k, dropped]
            if a >= 0:
                higher[k, a] = b
            if b >= 0:
                lower[k, b] = a
        for k in range(width):
            for row in (lower[k, dropped], higher[k, dropped]):
                if row >= 0:
                    distance[row] = _crowding_of(scaled, lower, higher, row)
    return distance
