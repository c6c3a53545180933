"""The editor of state graphs."""

from PySide6.QtGui import QAction

from relidraw.gui.canvas.editor import CanvasEditor
from relidraw.gui.canvas.items import LinkItem, NodeItem
from relidraw.gui.canvas.presentation import CanvasPresentation
from relidraw.gui.canvas.states.listing import Listing, is_too_large
from relidraw.gui.document import Document, Selection
from relidraw.gui.inspector.value_edit import raw_number
from relidraw.model.editing.clocks import keep_clock_in_step
from relidraw.model.expressions import parse
from relidraw.model.wording import raw_number_text


class StateEditor(CanvasEditor):
    def __init__(self, document: Document, presentation: CanvasPresentation) -> None:
        self.listing = Listing(document)
        super().__init__(document, presentation)
        if (layout := self.layout()) is not None:
            layout.addWidget(self.listing)
        self._follow()
        self._kind_actions = [
            self.action(
                "Set &initial",
                self._set_initial,
                "I",
                icon="mdi6.ray-start-arrow",
                when=lambda: len(document.selection.nodes) == 1,
            ),
            self.action(
                "Toggle &down",
                self._toggle_down,
                "D",
                icon="mdi6.circle-double",
                when=lambda: bool(document.selection.nodes),
            ),
            self.action("Add &loop", self._add_loop, "L", when=lambda: len(document.selection.nodes) == 1),
        ]

    @property
    def is_current(self) -> bool:
        return super().is_current and not is_too_large(self.document.diagram)

    def _follow(self) -> None:
        super()._follow()
        is_listed = super().is_current and not self.is_current
        if self.listing.parent() is not None:
            self.view.setVisible(not is_listed)
            self.listing.setVisible(is_listed)
        if is_listed:
            self.listing.follow(self.document.diagram)

    def kind_actions(self) -> list[QAction]:
        return self._kind_actions

    def hint(self) -> str:
        if len(self.scene.links) > 2:
            return ""
        return "Drag from a port on a state's rim to another state, or to an empty place. D marks a state as down."

    def _set_initial(self) -> None:
        with self.edit("Set initial state") as draft:
            for node in draft.diagram.nodes:
                draft.diagram.update_node(node.id, initial=1 if node.id in draft.selection.nodes else None)

    def _add_loop(self) -> None:
        """A timer may fire and leave the state as it was, such as a test that finds nothing."""
        with self.edit("Add loop") as draft:
            state, delay = draft.selection.nodes[0], draft.diagram.schema.link_record.by_key["delay"].example
            draft.selection = Selection(links=(draft.diagram.add_link(state, state, delay=delay),))

    def _toggle_down(self) -> None:
        with self.edit("Toggle down") as draft:
            all_are = all(draft.diagram.node(node_id).fields.get("down") for node_id in draft.selection.nodes)
            for node_id in draft.selection.nodes:
                draft.diagram.update_node(node_id, down=None if all_are else True)

    def edit_text(self, item: NodeItem | LinkItem) -> None:
        if isinstance(item, NodeItem):
            super().edit_text(item)
            return

        if "delay" in item.link.fields:
            # A law does not fit in one line, so the inspector edits it.
            self.document.select(links=[item.link.key])
            return
        shown = raw_number_text(item.link.fields.get("rate", ""))

        def set_rate(text: str) -> None:
            if text != shown:
                parse(text)
                with self.edit("Change rate") as draft:
                    draft.diagram.update_link(item.link.key, rate=raw_number(text))
                    keep_clock_in_step(draft.diagram, item.link)

        self.field.open(self.view.mapFromScene(item.label_box.center()), shown, set_rate)
