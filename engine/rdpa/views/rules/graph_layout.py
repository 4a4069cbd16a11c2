"""Lays a DAG out in rows, top to bottom, after Sugiyama: rows, then order within rows, then positions."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate, combinations, pairwise, starmap
from statistics import fmean

_GAP, _LANE_GAP = 16.0, 9.0
_ORDER_SWEEPS, _POSITION_SWEEPS = 12, 40

GraphEdge = tuple[str, str]
# A node, or the lane in which the long edges into a node cross one row.
_RowItem = tuple[str, int]


@dataclass(frozen=True)
class GraphLayout:
    rows: Mapping[str, int]
    centres: Mapping[str, float]
    lanes: Mapping[GraphEdge, list[float]]  # where each edge crosses the rows between its ends
    widest_shifts: list[float]  # below each row, the furthest that an edge goes sideways
    width: float


def lay_out(widths: Mapping[str, float], edges: Iterable[GraphEdge], row_width: float) -> GraphLayout:
    """`widths` lists the nodes in topological order. The nodes of a row fit in `row_width`."""
    edges = list(edges)
    row_of = _assign_rows(widths, edges, row_width)
    paths = {
        (source, target): [(source, row_of[source])]
        + [(target, row) for row in range(row_of[source] + 1, row_of[target] + 1)]
        for source, target in edges
    }
    links = list(dict.fromkeys(link for path in paths.values() for link in pairwise(path)))
    rows: list[list[_RowItem]] = [[] for _ in range(max(row_of.values()) + 1)]
    for item in dict.fromkeys([*row_of.items(), *(item for link in links for item in link)]):
        rows[item[1]].append(item)
    size = {item: widths[item[0]] if row_of[item[0]] == item[1] else 0.0 for row in rows for item in row}
    ordered = _order_rows(rows, links)
    x = _positions(ordered, links, size)
    _straighten(ordered, links, size, x)
    left = min(x[item] - size[item] / 2 for item in x)
    return GraphLayout(
        row_of,
        {name: x[name, row] - left for name, row in row_of.items()},
        {edge: [x[item] - left for item in path[1:-1]] for edge, path in paths.items()},
        [max((abs(x[a] - x[b]) for a, b in links if a[1] == row), default=0) for row in range(len(rows))],
        max(x[item] + size[item] / 2 for item in x) - left,
    )


def _assign_rows(widths: Mapping[str, float], edges: list[GraphEdge], row_width: float) -> dict[str, int]:
    """Puts each node in the lowest row with room, so that it sits just above its first reader."""
    heights: dict[str, int] = {}
    used: dict[int, float] = defaultdict(float)

    def place(name: str, candidates: Iterable[int]) -> None:
        candidates = list(candidates)
        free = (at for at in candidates if not used[at] or used[at] + widths[name] <= row_width)
        heights[name] = next(free, candidates[0])
        used[heights[name]] += widths[name] + _GAP

    ends = [name for name in widths if not any(source == name for source, _ in edges)]
    for name in reversed(list(widths)):
        if name not in ends:
            lowest = 1 + max(heights.get(target, 0) for source, target in edges if source == name)
            place(name, range(lowest, lowest + len(widths)))
    for name in ends:
        highest = min((heights[source] for source, target in edges if target == name), default=1) - 1
        place(name, range(highest, highest - len(widths), -1))
    levels = sorted(set(heights.values()), reverse=True)
    return {name: levels.index(heights[name]) for name in widths}


def _order_rows(rows: list[list[_RowItem]], links: list[tuple[_RowItem, _RowItem]]) -> list[list[_RowItem]]:
    """Sweeps down and up, sorting each row by where its neighbours are, and keeps the fewest crossings."""
    above, below = defaultdict(list), defaultdict(list)
    for upper, lower in links:
        above[lower].append(upper)
        below[upper].append(lower)
    rank = {item: (index + 0.5) / len(row) for row in rows for index, item in enumerate(row)}
    orders = []
    for sweep in range(_ORDER_SWEEPS):
        neighbours, in_turn = (above, rows) if sweep % 2 else (below, rows[::-1])
        for row in in_turn:
            pull = {item: fmean(rank[other] for other in neighbours[item] or [item]) for item in row}
            row.sort(key=pull.__getitem__)
            rank.update((item, (index + 0.5) / len(row)) for index, item in enumerate(row))
        between = ([(rank[item], rank[lower]) for item in row for lower in below[item]] for row in rows)
        crossings = sum((a - c) * (b - d) < 0 for gap in between for (a, b), (c, d) in combinations(gap, 2))
        orders.append((crossings, [list(row) for row in rows]))
    return min(orders, key=lambda pair: pair[0])[1]


def _positions(
    rows: list[list[_RowItem]], links: list[tuple[_RowItem, _RowItem]], size: Mapping[_RowItem, float]
) -> dict[_RowItem, float]:
    """Moves each item toward its neighbours, keeping every row in order and within the widest row's span."""
    neighbours = defaultdict(list)
    for upper, lower in links:
        neighbours[upper].append(lower)
        neighbours[lower].append(upper)
    offsets = [_packed_centres([size[item] for item in row]) for row in rows]
    spans = [packed[-1] + size[row[-1]] / 2 for row, packed in zip(rows, offsets, strict=True)]
    x = dict.fromkeys(size, max(spans) / 2)
    for _ in range(_POSITION_SWEEPS):
        for row, packed, span in zip(rows, offsets, spans, strict=True):
            wanted = (fmean(x[other] for other in neighbours[item] or [item]) for item in row)
            shifts = _nearest_nondecreasing([at - offset for at, offset in zip(wanted, packed, strict=True)])
            for item, offset, shift in zip(row, packed, shifts, strict=True):
                x[item] = offset + min(max(shift, 0), max(spans) - span)
    return x


def _straighten(
    rows: list[list[_RowItem]],
    links: list[tuple[_RowItem, _RowItem]],
    size: Mapping[_RowItem, float],
    x: dict[_RowItem, float],
) -> None:
    """Keeps each lane under the item above it as far as there is room, so that long edges run straight."""
    above = {lower: upper for upper, lower in sorted(links, key=lambda link: not size[link[0]])}
    for row in rows:
        lanes = [index for index, item in enumerate(row) if not size[item]]
        for index in (*lanes, *reversed(lanes)):
            left = [x[other] + _least_distance(size[other], 0) for other in row[:index][-1:]]
            right = [x[other] - _least_distance(size[other], 0) for other in row[index + 1 :][:1]]
            x[row[index]] = min([max([x[above[row[index]]], *left]), *right])


def _least_distance(one: float, other: float) -> float:
    return (one + other) / 2 + (_GAP if one or other else _LANE_GAP)


def _packed_centres(sizes: list[float]) -> list[float]:
    """The centres of a row's items when they are as close together as they may be."""
    return list(accumulate(starmap(_least_distance, pairwise(sizes)), initial=sizes[0] / 2))


def _nearest_nondecreasing(values: list[float]) -> list[float]:
    """Isotonic regression: neighbours that are out of order are replaced by their mean."""
    pools: list[list[float]] = []
    for value in values:
        pools.append([value])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    return [fmean(pool) for pool in pools for _ in pool]
