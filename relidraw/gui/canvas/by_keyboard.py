"""What stands in for pointing, where there is no mouse."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtWidgets import QInputDialog, QWidget

from relidraw.gui.document import Document
from relidraw.model.diagram import Node


def select_neighbour(document: Document, nodes: Sequence[str], links: Sequence[int], step: int) -> None:
    """Steps through the nodes and then the links, round and round."""
    order: list[str | int] = [*nodes, *links]
    chosen = [each for each in (*document.selection.nodes, *document.selection.links) if each in order]
    if order:
        found = order[(order.index(chosen[0]) + step) % len(order) if chosen else min(step, 0)]
        document.reveal(document.diagram.name, *(([found], []) if isinstance(found, str) else ([], [found])))


def ask_for_node(parent: QWidget, title: str, nodes: Sequence[Node]) -> str | None:
    counts = Counter(node.label for node in nodes)
    names = {node.label if counts[node.label] == 1 else f"{node.label} ({node.id})": node.id for node in nodes}
    name, agreed = QInputDialog.getItem(parent, title, f"{title}:", list(names), editable=False)
    return names.get(name) if agreed else None
