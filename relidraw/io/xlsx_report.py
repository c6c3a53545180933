"""A result as a workbook, with a sheet for each table."""

import io
import math
import re

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from relidraw.io.csv_report import report_tables, with_margin_columns
from relidraw.io.report_tables import Cell
from relidraw.model.errors import ModelError
from relidraw.model.project import Project
from relidraw.model.result import Result

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_SHEET_NAME = 1_048_000, 16_384, 28


def xlsx_report(project: Project, result: Result) -> bytes:
    tables = [with_margin_columns(table) for table in report_tables(project, result)]
    for table in tables:
        if len(table.rows) > _MOST_ROWS or len(table.header) > _MOST_COLUMNS:
            raise ModelError(f'The table "{table.title}" is too large for a spreadsheet. Export it as CSV.')
    book, content = Workbook(write_only=True), io.BytesIO()
    for table in tables:
        sheet = book.create_sheet(re.sub(r"[\x00-\x1f\\/*?:\[\]']", " ", table.title)[:_LONGEST_SHEET_NAME])
        sheet.freeze_panes = "A3" if table.header else None
        for column in range(1, len(table.header or range(2)) + 1):
            sheet.column_dimensions[get_column_letter(column)].width = 26
        headings = [(table.title,), *filter(None, [table.header])]
        for number, row in enumerate([*headings, *table.rows]):
            cells = [WriteOnlyCell(sheet, _value(cell)) for cell in row]
            for cell in cells:
                if isinstance(cell.value, str):
                    # Otherwise text that starts with "=" would be stored as a formula.
                    cell.data_type = "s"
                if number < len(headings):
                    cell.font = Font(bold=True)
            sheet.append(cells)
    book.save(content)
    return content.getvalue()


def _value(cell: Cell) -> str | float | None:
    if isinstance(cell, str):
        return str(ILLEGAL_CHARACTERS_RE.sub(" ", cell))
    if cell.bound or math.isinf(cell.value):
        return str(cell.bound or cell.value)
    return None if math.isnan(cell.value) else float(cell.value)
