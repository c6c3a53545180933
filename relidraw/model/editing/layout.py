"""Lays a graph out in columns from left to right."""

from collections.abc import Hashable, Mapping
from itertools import pairwise
from statistics import fmean

import networkx as nx

from relidraw.model.diagram import Diagram
from relidraw.model.editing.placement import COLUMN, ROW, Point, free_drop, is_placed, move_nodes, snapped

SWEEPS = 4
# Links longer than this many columns get no lane of their own, which bounds the work.
LONGEST_LANE = 12


def place_missing(diagram: Diagram, layout: Mapping[str, Point]) -> None:
    """Gives the nodes without a position theirs from `layout`, clear of the others."""
    places = {node.id: layout[node.id] for node in diagram.nodes if not is_placed(node)}
    drop = free_drop(diagram, list(places.values()))
    move_nodes(diagram, {node_id: (x, y + drop) for node_id, (x, y) in places.items()})


def state_layout(diagram: Diagram) -> dict[str, Point]:
    """A state's column is the number of transitions that it lies from the initial state."""
    graph = nx.DiGraph(diagram.graph.edges())
    graph.add_nodes_from(diagram.graph)
    roots = [node.id for node in sorted(diagram.nodes, key=lambda node: not node.fields.get("initial"))]
    return _arranged(graph.to_undirected(), _depths(graph, roots), 220, 160, with_lanes=False)


def flow_layout(diagram: Diagram) -> dict[str, Point]:
    """Every link leads rightwards where it can. A block that only ties two branches sits between them."""
    flow = nx.DiGraph()
    flow.add_nodes_from(diagram.graph)
    for link in diagram.links:
        if link.source != link.target:
            flow.add_edge(link.source, link.target)
            if link.fields.get("both_ways"):
                flow.add_edge(link.target, link.source)
    depth = _depths(flow, [node.id for node in sorted(diagram.nodes, key=lambda node: node.type != "start")])
    ties = {node: ends for node in flow if diagram.node(node).type == "block" and (ends := _tied_by(flow, node, depth))}
    forward = nx.DiGraph()
    forward.add_nodes_from(node for node in flow if node not in ties)
    loop = {node: index for index, nodes in enumerate(nx.strongly_connected_components(flow)) for node in nodes}
    forward.add_edges_from(
        (a, b) for a, b in flow.edges if a in forward and b in forward and (loop[a] != loop[b] or depth[a] < depth[b])
    )
    columns = {node: column for column, nodes in enumerate(nx.topological_generations(forward)) for node in nodes}
    columns |= {node: max(columns[end] for end in ends) for node, ends in ties.items()}
    return _arranged(flow.to_undirected(), {node: columns[node] for node in depth}, COLUMN, ROW + 20, with_lanes=True)


def _tied_by(flow: nx.DiGraph, node: str, depth: Mapping[str, int]) -> list[str]:
    ends = list(flow.succ[node])
    is_tie = len(ends) == 2 and set(ends) == set(flow.pred[node])
    is_tie = is_tie and all(depth[end] < depth[node] for end in ends)
    return (
        ends
        if is_tie and not any(set(flow.succ[end]) == set(flow.pred[end]) and len(flow.succ[end]) == 2 for end in ends)
        else []
    )


def _depths(graph: nx.DiGraph, roots: list[str]) -> dict[str, int]:
    depth: dict[str, int] = {}
    for root in roots:
        if root not in depth:
            depth[root], queue = 0, [root]
            for node in queue:
                for after in graph.succ[node]:
                    if after not in depth:
                        depth[after] = depth[node] + 1
                        queue.append(after)
    return depth


def _arranged(
    graph: nx.Graph, columns: Mapping[str, int], across: int, down: int, with_lanes: bool
) -> dict[str, Point]:
    column_of: dict[Hashable, int] = dict(columns.items())
    for edge in list(graph.edges) if with_lanes else ():
        a, b = sorted(edge, key=columns.__getitem__)
        if 1 < columns[b] - columns[a] <= LONGEST_LANE:
            lane = {(a, b, column): column for column in range(columns[a] + 1, columns[b])}
            column_of.update(lane.items())
            graph.remove_edge(a, b)
            graph.add_edges_from(pairwise([a, *lane, b]))
    layers: dict[int, list[Hashable]] = {}
    for node, column in sorted(column_of.items(), key=lambda entry: entry[1]):
        layers.setdefault(column, []).append(node)
    row = {node: place - (len(layer) - 1) / 2 for layer in layers.values() for place, node in enumerate(layer)}
    for side in (-1, 1) * SWEEPS + (-1,):
        for column in sorted(layers, reverse=side > 0):
            wanted = {}
            for node in layers[column]:
                near = [row[other] for other in graph[node] if (column_of[other] - column) * side > 0]
                wanted[node] = fmean(near) if near else None
            for node, value in wanted.items():
                if value is None:
                    level = [known for other in graph[node] if (known := wanted.get(other)) is not None]
                    wanted[node] = fmean(level) if len(level) > 1 else row[node]
            order = sorted(layers[column], key=lambda node: (wanted[node], row[node]))
            row.update(zip(order, _spread([wanted[node] or 0.0 for node in order]), strict=True))
    return {node: (column * across, snapped(row[node] * down)) for node, column in columns.items()}


def _spread(wanted: list[float]) -> list[float]:
    """The nearest rows that are at least 1 apart, by pooling adjacent violators."""
    pools: list[tuple[float, int]] = []
    for place, value in enumerate(wanted):
        total, size = value - place, 1
        while pools and pools[-1][0] / pools[-1][1] > total / size:
            earlier_total, earlier_size = pools.pop()
            total, size = total + earlier_total, size + earlier_size
        pools.append((total, size))
    levels = [total / size for total, size in pools for _ in range(size)]
    return [level + place for place, level in enumerate(levels)]
