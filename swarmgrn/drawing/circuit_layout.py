"""Where a circuit's nodes and wires go: in columns, from senses through genes to drives.

A wire has a channel of its own in each column that it passes, so it never runs behind a node. Wires
from one source share their channels. One unit is one inch, with y down.
"""

from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.optimize import isotonic_regression

PORT_SPACING, CHANNEL_HEIGHT, GAP = 0.19, 0.03, 0.12
SWEEPS = 24
SPREAD = 0.95  # Below 1, this pulls unconnected parts of the circuit together.

Edge = tuple[str, str, int]


class Channel(NamedTuple):
    source: str
    column: int
    heard: bool
    runs_back: bool


class ChartLayout(NamedTuple):
    columns: dict[Hashable, int]  # The keys are the nodes and the channels.
    ys: dict[Hashable, float]
    heights: dict[Hashable, float]
    routes: dict[Edge, list[Hashable]]  # Each runs from the source through channels to the reader.


def lay_out_circuit(graph: nx.MultiDiGraph) -> ChartLayout:
    columns = _columns(graph)
    least = {"constant": 0.22, "sense": 0.36, "drive": 0.36}
    heights: dict[Hashable, float] = {
        node: max(least.get(kind, 0.48), PORT_SPACING * graph.in_degree(node) + 0.08)
        for node, kind in graph.nodes(data="kind")
    }
    routes: dict[Edge, list[Hashable]] = {}
    for source, reader, key, heard in graph.edges(keys=True, data="heard"):
        first, last = columns[source], columns[reader]
        passed = range(first + 1, last) if first < last else range(first, last - 1, -1)
        channels = [Channel(source, column, heard, first >= last) for column in passed]
        columns |= {channel: channel.column for channel in channels}
        heights |= dict.fromkeys(channels, CHANNEL_HEIGHT)
        routes[source, reader, key] = [source, *channels, reader]
    return ChartLayout(columns, _vertical_positions(columns, heights, routes), heights, routes)


def _columns(graph: nx.MultiDiGraph) -> dict[Hashable, int]:
    """Give each node a column. Motifs and constants stand just before what reads them."""
    kinds = dict(graph.nodes(data="kind"))

    def feeders(node: str) -> list[str]:
        return [each for each in graph.predecessors(node) if kinds[each] in ("motif", "constant")]

    def depth(node: str) -> int:
        return max((1 + depth(each) for each in feeders(node) if kinds[each] == "motif"), default=0)

    def place(node: str, column: int) -> None:
        columns[node] = column
        for each in feeders(node):
            place(each, column - 1)

    columns: dict[Hashable, int] = {node: 0 for node, kind in kinds.items() if kind == "sense"}
    column = 0
    for wanted in ("gene", "drive"):
        lines = [node for node, kind in kinds.items() if kind == wanted]
        column += max((1 + depth(node) for node in lines), default=0)
        for node in lines:
            place(node, column)
    return columns


def _vertical_positions(
    columns: dict[Hashable, int], heights: dict[Hashable, float], routes: dict[Edge, list[Hashable]]
) -> dict[Hashable, float]:
    """Position each item as near to its neighbours' mean height as its column allows."""
    neighbours, stacks = defaultdict(list), defaultdict(list)
    for a, b in dict.fromkeys(pair for route in routes.values() for pair in pairwise(route)):
        neighbours[a].append(b)
        neighbours[b].append(a)
    for item, column in columns.items():
        stacks[column].append(item)
    ys = {item: 0.5 * k for stack in stacks.values() for k, item in enumerate(stack)}
    for sweep in range(SWEEPS):
        for column in sorted(stacks, reverse=sweep % 2 == 0):
            wanted = {
                item: SPREAD * float(np.mean([ys[each] for each in neighbours[item] or [item]]))
                for item in stacks[column]
            }
            stack = sorted(wanted, key=wanted.__getitem__)
            sizes = np.array([heights[item] + GAP for item in stack])
            packed = sizes.cumsum() - sizes / 2
            shifts = isotonic_regression([wanted[item] for item in stack] - packed).x
            ys.update(zip(stack, (packed + shifts).tolist(), strict=True))
    return ys
