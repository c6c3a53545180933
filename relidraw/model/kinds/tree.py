"""Fault trees and limit-state trees."""

import networkx as nx

from relidraw.model.components.assembling import assembled
from relidraw.model.components.common_cause import COMMON_CAUSE
from relidraw.model.components.description import COMPONENT
from relidraw.model.components.logic import GateLogic
from relidraw.model.components.roster import roster_of
from relidraw.model.description.diagram import Diagram, Node
from relidraw.model.description.fields import Choice, NodeName, Number, Record
from relidraw.model.durability.description import DURABILITY
from relidraw.model.errors import suggest
from relidraw.model.evaluation.scope import Inspection, Scope
from relidraw.model.evaluation.system import System
from relidraw.model.kinds.kind import Kind, NodeType
from relidraw.model.kinds.notes import NOTES

OPERATIONS = {"or": "OR", "and": "AND", "at_least": "At least k", "not": "NOT", "xor": "XOR"}


def top_of(diagram: Diagram) -> str | None:
    """The node that `top` names, or else the only gate that feeds no other."""
    if "top" in diagram.fields:
        return str(diagram.fields["top"]) if diagram.fields["top"] in diagram.graph else None
    ends = [node.id for node in diagram.nodes if node.type == "gate" and not diagram.graph.out_degree(node.id)]
    return ends[0] if len(ends) == 1 else None


def inputs_of(diagram: Diagram, node_id: str) -> list[str]:
    """In the order of their links. Repeated links count once."""
    return list(diagram.graph.predecessors(node_id))


def build(diagram: Diagram, scope: Scope) -> System:
    inspection, top = Inspection(diagram, scope), top_of(diagram)
    roster = roster_of([node for node in diagram.nodes if node.type == "event"], inspection, scope)
    gates = {}
    for node in diagram.nodes:
        with inspection.of(node):
            if node.type == "gate":
                gates[node.id] = _gate(node, inspection, inputs_of(diagram, node.id))
            elif diagram.graph.in_degree(node.id):
                inspection.report(f"{node.label} is an event, so it takes no input. Link from it to a gate.", node)
    if top is None and "top" in diagram.fields:
        inspection.report(
            f'There is no node "{diagram.fields["top"]}". {suggest(diagram.fields["top"], gates)}', key="top"
        )
    elif top is None:
        inspection.report("It is not clear which gate is the top. Choose one.", key="top")
    else:
        _check_links(diagram, top, inspection)
    inspection.raise_problems()
    assert top is not None
    ordered = {name: gates[name] for name in nx.topological_sort(diagram.graph) if name in gates}
    return assembled(GateLogic(ordered, top), roster, diagram, scope)


def _gate(node: Node, inspection: Inspection, inputs: list[str]) -> tuple[str, int, list[str]]:
    values = inspection.node_values(node)
    op, k = values["op"], values["k"]
    if not inputs:
        inspection.report(f"{node.label} has no input. Link an event or a gate to it.", node)
    elif op == "not" and len(inputs) > 1:
        inspection.report(f"{node.label} is a NOT gate, which takes one input, and it has {len(inputs)}.", node, "op")
    elif op == "at_least" and k is None:
        inspection.report("It is missing. Say how many inputs must occur.", node, "k")
    elif op == "at_least" and k > len(inputs):
        inspection.report(
            f"{node.label} needs {k} inputs and has {len(inputs)}. Lower k, or link more to it.", node, "k"
        )
    return op, k or 0, inputs


def _check_links(diagram: Diagram, top: str, inspection: Inspection) -> None:
    graph = diagram.graph
    if not nx.is_directed_acyclic_graph(graph):
        loop = [source for source, *_ in nx.find_cycle(graph)]
        inspection.report(
            f"Gates feed one another in a circle ({' → '.join(loop[:12])}). Remove a link.", diagram.node(loop[0])
        )
        return
    below = nx.ancestors(graph, top) | {top}
    # An event may stand aside as the original of mirrors, or as a member of a common-cause group.
    aside = {node.fields.get("same_as") for node in diagram.nodes}
    aside |= {member for group in diagram.fields.get(COMMON_CAUSE.key, ()) for member in group.get("members", ())}
    for node in diagram.nodes:
        if node.id not in below and node.id not in aside and not graph.out_degree(node.id):
            inspection.report(f"{node.label} does not lead to the top. Link it to a gate, or delete it.", node)


_GATE = Record(
    (
        Choice(
            "op",
            "Gate",
            "When it occurs, given its inputs. XOR: when an odd number do.",
            options=OPERATIONS,
            required=True,
            example="or",
        ),
        Number("k", "k", "For an at-least gate, how many of its inputs must occur.", least=1, whole=True, example=2),
    )
)

KIND = Kind(
    "tree",
    "Fault tree",
    "The system has failed when the top gate occurs.",
    rank=2,
    build=build,
    has_components=True,
    record=Record(
        (NodeName("top", "Top", "The gate that stands for the system's failure."), COMMON_CAUSE, DURABILITY, NOTES)
    ),
    node_types={
        "event": NodeType("Event", "It occurs when its component has failed.", COMPONENT),
        "gate": NodeType("Gate", "It combines the events and gates below it.", _GATE),
    },
)
