"""Splits a graph into independent sections in series, at the nodes that every path passes."""

from collections import defaultdict

import networkx as nx

from relidraw.model.structure.module import Term
from relidraw.model.structure.network import END, START, Graph


def sections(graph: Graph) -> list[Graph]:
    """Each section ends with one such node, which is the start of the next. Some path must lead to the end."""
    dominator = nx.immediate_dominators(nx.DiGraph(graph.arcs()), START)
    gates = [END]
    while gates[-1] != START:
        gates.append(dominator[gates[-1]])
    gates.reverse()

    # The last gate that every path to a node passes, by its position. A gate counts as passing itself.
    after = {gate: position for position, gate in enumerate(gates)}
    for node in dominator:
        trail = []
        while node not in after:
            trail.append(node)
            node = dominator[node]
        after.update(dict.fromkeys(trail, after[node]))
    home = {node: position - (gates[position] == node) for node, position in after.items()}

    homes: dict[Term, list[int]] = defaultdict(list)
    for node, term in graph.terms.items():
        if node in home:
            homes[term].append(home[node])
    between_mirrors = {gate for places in homes.values() for gate in range(min(places) + 1, max(places) + 1)}
    opening = [0]
    for position in range(1, len(gates) - 1):
        opening.append(opening[-1] if position in between_mirrors else position)

    arcs: dict[int, list[tuple[int, int]]] = {position: [] for position in opening}
    for source, target in graph.arcs():
        # An arc back to an earlier section cannot help: that section has been crossed already.
        if source in after and (section := opening[after[source]]) == opening[home[target]]:
            arcs[section].append((START if source == gates[section] else source, target))
    for section, following in zip(arcs, list(arcs)[1:], strict=False):
        arcs[section].append((gates[following], END))
    return [_section(graph, section_arcs) for section_arcs in arcs.values()]


def _section(graph: Graph, arcs: list[tuple[int, int]]) -> Graph:
    nodes = sorted({target for _, target in arcs})
    return Graph(
        arcs,
        {node: graph.terms[node] for node in nodes if node in graph.terms},
        {node: graph.needed[node] for node in nodes if node in graph.needed},
    )
