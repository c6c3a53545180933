"""Writes a report in the format that the file's ending names."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from relidraw.gui.report.content import Report, evaluate_report
from relidraw.io.csv_report import csv_report
from relidraw.io.files import write_whole
from relidraw.model.errors import ModelError
from relidraw.model.project import Project
from relidraw.model.request import Request


@dataclass(frozen=True)
class Format:
    title: str
    render: Callable[[Report], bytes]


def _png(report: Report) -> bytes:
    # Only pictures need Qt.
    from relidraw.gui.report.png import png_report

    return png_report(report)


FORMATS = {
    ".png": Format("PNG picture", _png),
    ".csv": Format("CSV tables", lambda report: csv_report(report.project, report.tabulated)),
}


def report_bytes(project: Project, request: Request, path: Path) -> bytes:
    if (chosen := FORMATS.get(path.suffix.lower())) is None:
        raise ModelError(f'"{path.name}" names no kind of report. End the name in {" or ".join(FORMATS)}.')
    return chosen.render(evaluate_report(project, request))


def write_report(project: Project, request: Request, path: Path) -> None:
    """Needs no screen. Raises ModelError or OSError, and then leaves an old file as it was."""
    write_whole(path, report_bytes(project, request, path))
