import re
from xml.etree import ElementTree

import openpyxl
import pytest
from PySide6.QtGui import QImage

import relidraw
from relidraw.cli import main
from tests.builders import blocks_project, close, exponential

NAMES = ("=1+1", "<b>x</b>")


@pytest.fixture
def report(qapp, tmp_path):
    def write(name, *options):
        project = blocks_project(f"in {' '.join(NAMES)} out", **{each: {"life": exponential(0.25)} for each in NAMES})
        relidraw.save(project, tmp_path / "in.relidraw")
        assert main(["report", str(tmp_path / "in.relidraw"), "-o", str(tmp_path / name), *options]) == 0
        return tmp_path / name

    return write


def test_a_workbook_has_numbers_and_no_formula(report):
    book = openpyxl.load_workbook(report("out.xlsx"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value in NAMES} == {"s"}
    assert dict(book["Measures"].iter_rows(values_only=True))["MTTF"] == close(2)


def test_svg_keeps_names_and_axes_as_text(report):
    texts = {text.strip() for text in ElementTree.parse(report("out.svg")).getroot().itertext()}
    assert {*NAMES, "Time"} <= texts


def test_a_long_pdf_has_several_pages(report):
    content = report("out.pdf", "--at", *map(str, range(1, 30))).read_bytes()
    assert len(re.findall(rb"/Type /Page\b", content)) >= 2


def test_a_picture_has_the_chosen_width(report):
    assert QImage(str(report("out.png", "--width", "800"))).width() == 800
