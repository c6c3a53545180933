"""Moves some nodes of a block diagram into a diagram of their own, without changing any result."""

from collections.abc import Collection

from relidraw.model.diagram import Diagram
from relidraw.model.editing.mirrors import MIRROR_KEY
from relidraw.model.editing.placement import COLUMN, position, snapped
from relidraw.model.errors import ModelError
from relidraw.model.project import Project, unused_name


def move_into_subdiagram(project: Project, diagram: Diagram, node_ids: Collection[str], stem: str) -> str:
    """Returns the id of the block that takes their place."""
    nodes = [node for node in diagram.nodes if node.id in node_ids]
    entering = [link for link in diagram.links if link.target in node_ids and link.source not in node_ids]
    leaving = [link for link in diagram.links if link.source in node_ids and link.target not in node_ids]
    for node in diagram.nodes:
        if MIRROR_KEY in node.fields and (node.id in node_ids) != (node.fields[MIRROR_KEY] in node_ids):
            raise ModelError(f"{node.label} and the block that it mirrors must both be selected, or neither.")
    for crossing in (entering, leaving):
        pairs = {(link.source, link.target) for link in crossing}
        sources, targets = {source for source, _ in pairs}, {target for _, target in pairs}
        counted = len(sources) > 1 and any(diagram.node(target).fields.get("k", 1) != 1 for target in targets)
        two_way = any(link.fields.get("both_ways") for link in crossing)
        if not pairs or len(pairs) < len(sources) * len(targets) or counted or two_way:
            raise ModelError("The selection must have one way in and one way out. Select a whole section or branch.")

    inner = project.add_diagram(unused_name(stem, project.diagram_names), diagram.kind)
    across, down = zip(*map(position, nodes), strict=True)
    middle = snapped((min(down) + max(down)) / 2)
    start = inner.add_node(unused_name("Start", node_ids), "start", x=min(across) - COLUMN, y=middle)
    for node in nodes:
        inner.add_node(node.id, node.type, **node.fields)
    end = inner.add_node(unused_name("End", node_ids), "end", x=max(across) + COLUMN, y=middle)
    for link in diagram.links:
        if link.source in node_ids and link.target in node_ids:
            inner.add_link(link.source, link.target, **link.fields)
    for target in dict.fromkeys(link.target for link in entering):
        inner.add_link(start, target)
    for source in dict.fromkeys(link.source for link in leaving):
        inner.add_link(source, end)

    for node in nodes:
        diagram.remove_node(node.id)
    centre = snapped((min(across) + max(across)) / 2)
    block = diagram.add_node(unused_name(inner.name, diagram.graph), "block", diagram=inner.name, x=centre, y=middle)
    for source in dict.fromkeys(link.source for link in entering):
        diagram.add_link(source, block)
    for target in dict.fromkeys(link.target for link in leaving):
        diagram.add_link(block, target)
    return block
