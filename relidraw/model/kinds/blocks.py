"""Reliability block diagrams."""

from collections import defaultdict
from collections.abc import Mapping

import networkx as nx

from relidraw.model.components.assembling import assembled
from relidraw.model.components.common_cause import COMMON_CAUSE
from relidraw.model.components.description import COMPONENT
from relidraw.model.components.logic import LinkLogic
from relidraw.model.components.roster import roster_of
from relidraw.model.description.diagram import Diagram, Node
from relidraw.model.description.fields import Flag, Number, Record
from relidraw.model.durability.description import DURABILITY
from relidraw.model.evaluation.scope import Inspection, Scope
from relidraw.model.evaluation.system import System
from relidraw.model.kinds.kind import Kind, NodeType
from relidraw.model.kinds.notes import NOTES
from relidraw.model.structure import Network
from relidraw.model.structure.network import reachable


def build(diagram: Diagram, scope: Scope) -> System:
    inspection = Inspection(diagram, scope)
    nodes, arcs = diagram.nodes, _arcs_of(diagram)
    inputs, outputs = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for source, target in arcs:
        outputs[source].append(target)
        inputs[target].append(source)
    roster = roster_of([node for node in nodes if node.type == "block"], inspection, scope)
    needed = _votes(nodes, inputs, inspection)
    start, end = _only("start", nodes, inspection), _only("end", nodes, inspection)
    if start and end:
        _check_paths(nodes, reachable(start.id, outputs), reachable(end.id, inputs), end, inspection)
    inspection.raise_problems()
    assert start and end
    links = Network(start.id, end.id, arcs, (), tuple(needed.items()), 0)
    return assembled(LinkLogic(links), roster, diagram, scope)


def flow_of(diagram: Diagram) -> nx.DiGraph:
    flow = nx.DiGraph()
    flow.add_nodes_from(diagram.graph)
    flow.add_edges_from(_arcs_of(diagram))
    return flow


def _arcs_of(diagram: Diagram) -> tuple[tuple[str, str], ...]:
    """Repeated links count once, and a node cannot feed itself."""
    arcs: dict[tuple[str, str], None] = {}
    for link in diagram.links:
        if link.source != link.target:
            arcs[link.source, link.target] = None
            if link.fields.get("both_ways"):
                arcs[link.target, link.source] = None
    return tuple(arcs)


def _only(node_type: str, among: list[Node], inspection: Inspection) -> Node | None:
    nodes = [node for node in among if node.type == node_type]
    if not nodes:
        inspection.report(f"It has no {node_type}. Add one.")
    for extra in nodes[1:]:
        inspection.report(f'A diagram has one {node_type}, and "{nodes[0].label}" is that already. Delete one.', extra)
    return nodes[0] if len(nodes) == 1 else None


def _votes(nodes: list[Node], sources: Mapping[str, list[str]], inspection: Inspection) -> dict[str, int]:
    needed = {}
    for node in nodes:
        if node.type == "junction" and node.fields.get("k", 1) != 1:
            with inspection.of(node):
                k, inputs = inspection.node_values(node)["k"], len(sources[node.id])
                if k > max(inputs, 1):
                    message = f"{node.label} needs {k} inputs and has {inputs}. Lower k, or link more to it."
                    inspection.report(message, node, "k")
                elif k > 1:
                    needed[node.id] = k
    return needed


def _check_paths(nodes: list[Node], fed: set[str], feeding: set[str], end: Node, inspection: Inspection) -> None:
    between = [node for node in nodes if node.type not in ("start", "end")]
    for node in between:
        if node.id not in fed and node.id not in feeding:
            inspection.report(f"{node.label} is on no path from the start to the end. Link it or delete it.", node)
        elif node.id not in fed:
            inspection.report(f"{node.label} has no path from the start. Link something to it.", node)
        elif node.id not in feeding:
            inspection.report(f"{node.label} has no path to the end. Link it onwards.", node)
    if not between and end.id not in fed:
        inspection.report("Nothing leads from the start to the end. Add a block and link it to both.", end)


_K = Number("k", "Inputs needed", "How many of its inputs must work (the k of k-of-n).", least=1, whole=True, default=1)

KIND = Kind(
    "blocks",
    "Block diagram",
    "The system works while working blocks join the start to the end.",
    rank=0,
    build=build,
    has_components=True,
    record=Record((COMMON_CAUSE, DURABILITY, NOTES)),
    node_types={
        "block": NodeType("Block", "A component that works or has failed.", COMPONENT),
        "junction": NodeType(
            "Junction", "A point that never fails, and passes on when k of its inputs do.", Record((_K,))
        ),
        "start": NodeType("Start", "Where every path begins."),
        "end": NodeType("End", "The system works while this is reached."),
    },
    link_record=Record((Flag("both_ways", "Both ways", "The link can be followed in either direction."),)),
)
