"""The picture of a block diagram."""

from collections.abc import Mapping

from PySide6.QtCore import QRectF

from relidraw.gui.canvas.blocks.items import BlockItem, JunctionItem, TerminalItem
from relidraw.gui.canvas.blocks.routing import best_route, rounded_path
from relidraw.gui.canvas.items import LinkItem, NodeItem
from relidraw.gui.canvas.painting import arrow_head
from relidraw.gui.canvas.scene import DiagramScene
from relidraw.model.diagram import Diagram, Node
from relidraw.model.editing.common_cause import groups_by_member

_ITEMS: dict[str, type[NodeItem]] = {
    "block": BlockItem,
    "junction": JunctionItem,
    "start": TerminalItem,
    "end": TerminalItem,
}


class BlockScene(DiagramScene):
    def create_node_item(self, node: Node, context: object) -> NodeItem:
        return _ITEMS[node.type](node, context)

    def contexts(self, diagram: Diagram) -> Mapping[str, object]:
        inputs: dict[str, set[str]] = {node.id: set() for node in diagram.nodes if node.type == "junction"}
        for link in diagram.links:
            if link.target in inputs:
                inputs[link.target].add(link.source)
            if link.source in inputs and link.fields.get("both_ways"):
                inputs[link.source].add(link.target)
        return {
            **groups_by_member(diagram),
            **{junction: len(sources - {junction}) for junction, sources in inputs.items()},
        }

    def route(self, item: LinkItem) -> None:
        source, target = self.nodes[item.link.source], self.nodes[item.link.target]
        both_ways = bool(item.link.fields.get("both_ways"))

        def obstacles(area: QRectF) -> int:
            return sum(other is not source and other is not target for other in self.nodes_in(area))

        route = best_route(source.scene_body(), target.scene_body(), both_ways, self._turn(source, target), obstacles)
        heads = [arrow_head(route[-1], route[-2]), *([arrow_head(route[0], route[1])] if both_ways else [])]
        item.set_route(rounded_path(route), heads)

    def _turn(self, source: NodeItem, target: NodeItem) -> float:
        """Branches part early and meet late. Other links keep apart, since a shared upright reads as a joint."""
        graph = self.diagram.graph
        if len(graph.pred[target.node.id]) == 1:
            return 0
        if len(graph.succ[source.node.id]) == 1:
            return 1
        return 0.3 if source.y() < target.y() else 0.7
