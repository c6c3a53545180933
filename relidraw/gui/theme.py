"""Colours by their role. Read them when painting, through `colours()`, rather than keeping copies."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Colours:
    window: str = "#f3f5f8"
    paper: str = "#ffffff"
    border: str = "#d3d9e2"
    grid: str = "#dfe4eb"
    ink: str = "#1d2733"
    faint_ink: str = "#5d6b7c"
    line: str = "#4a5868"
    accent: str = "#0b6bcb"
    accent_wash: str = "#e3effc"
    node: str = "#f6f9fd"
    up: str = "#0072b2"
    up_wash: str = "#e2f1fa"
    down: str = "#c24f00"
    down_wash: str = "#fdeadc"
    error: str = "#b3261e"
    error_wash: str = "#fdecea"
    # Importance runs from `node` to this, and `ink` stays readable on it.
    heat: str = "#f5a142"
    # Links that share a clock. They are dark enough for lettering.
    clocks: tuple[str, ...] = ("#007a5a", "#a2478a", "#9a6700", "#3b4cc0")
    # Okabe and Ito's set, which colour-blind eyes can tell apart.
    series: tuple[str, ...] = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#1d2733")


LIGHT = Colours()


def colours() -> Colours:
    return LIGHT
