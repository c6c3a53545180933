"""A result as CSV: one table after another, each under its title, with every digit kept."""

import csv
import io
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from relidraw.io.report_tables import Cell, Figure, Table, input_rows, method_text, result_tables
from relidraw.model.project import Project
from relidraw.model.result import Result
from relidraw.version import __version__


def csv_report(project: Project, result: Result) -> bytes:
    return csv_of(report_tables(project, result))


def report_tables(project: Project, result: Result) -> list[Table]:
    about: list[tuple[Cell, ...]] = [
        ("Title", project.title),
        ("Diagram", result.diagram),
        ("Method", f"{method_text(result)}: {result.solved_by}"),
    ]
    inputs = list[tuple[Cell, ...]](input_rows(project, result.diagram, result.parameters))
    heading = Table(f"Relidraw {__version__}", (), about)
    return [heading, *result_tables(project, result), Table("Inputs", ("Diagram", "Element", "Given"), inputs)]


def csv_of(tables: Sequence[Table]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    for table in map(with_margin_columns, tables):
        rows = filter(None, [(table.title,), table.header, *table.rows])
        writer.writerows([*([spreadsheet_text(cell) for cell in row] for row in rows), []])
    # Without the byte-order mark, Excel reads UTF-8 as a legacy code page.
    return text.getvalue().encode("utf-8-sig")


def with_margin_columns(table: Table) -> Table:
    """Each column in which some figure has a margin gets a column of margins after it."""
    wanted = {at for row in table.rows for at, cell in enumerate(row) if isinstance(cell, Figure) and cell.margin}

    def widened(cells: Sequence[Cell], margin_of: Callable[[Cell], Cell]) -> tuple[Cell, ...]:
        return tuple(new for at, cell in enumerate(cells) for new in (cell, margin_of(cell))[: 1 + (at in wanted)])

    header = tuple(map(str, widened(table.header, lambda heading: f"{heading} ±")))
    rows = [widened(row, lambda cell: Figure(cell.margin) if isinstance(cell, Figure) else "") for row in table.rows]
    return replace(table, header=header, rows=rows)


def spreadsheet_text(cell: Cell) -> str:
    """A number in full, or text that no spreadsheet will run as a formula."""
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r")) else cell
    if cell.bound:
        return str(cell.bound)
    return "" if math.isnan(cell.value) else repr(float(cell.value) + 0.0)
