"""Writes a report in the format that the file's ending names."""

from collections.abc import Callable
from dataclasses import dataclass, replace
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


# Only pictures need Qt, and only a workbook needs openpyxl.
def _png(report: Report) -> bytes:
    from relidraw.gui.report.png import png_report

    return png_report(report)


def _svg(report: Report) -> bytes:
    from relidraw.gui.report.vector import svg_report

    return svg_report(report)


def _pdf(report: Report) -> bytes:
    from relidraw.gui.report.vector import pdf_report

    return pdf_report(report)


def _xlsx(report: Report) -> bytes:
    from relidraw.io.xlsx_report import xlsx_report

    return xlsx_report(report.project, report.tabulated)


FORMATS = {
    ".png": Format("PNG picture", _png),
    ".svg": Format("SVG drawing", _svg),
    ".pdf": Format("PDF document", _pdf),
    ".xlsx": Format("Excel workbook", _xlsx),
    ".csv": Format("CSV tables", lambda report: csv_report(report.project, report.tabulated)),
}


def report_bytes(project: Project, request: Request, path: Path, width: int | None = None) -> bytes:
    if (chosen := FORMATS.get(path.suffix.lower())) is None:
        raise ModelError(f'"{path.name}" names no kind of report. End the name in one of: {", ".join(FORMATS)}.')
    return chosen.render(replace(evaluate_report(project, request), width=width))


def write_report(project: Project, request: Request, path: Path, width: int | None = None) -> None:
    """Needs no screen. Raises ModelError or OSError, and then leaves an old file as it was."""
    write_whole(path, report_bytes(project, request, path, width))
