"""The user's choice of a PNG report's width."""

from PySide6.QtCore import QSettings

# Without a width, it is wide enough to keep the diagram's labels legible.
WIDTHS = {"Automatic": 0, "Screen (1,200 pixels)": 1200, "Document (2,400 pixels)": 2400, "Poster (4,800 pixels)": 4800}
WIDTH_SETTING = "report/width"


def chosen_width() -> int | None:
    return WIDTHS.get(str(QSettings().value(WIDTH_SETTING))) or None
