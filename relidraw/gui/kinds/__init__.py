"""How each kind of diagram is edited and pictured. A module that defines `PRESENTATION` adds one."""

from relidraw.gui.kinds.presentation import DiagramEditor, PaletteEntry, Presentation, presentations

__all__ = ["DiagramEditor", "PaletteEntry", "Presentation", "presentations"]
