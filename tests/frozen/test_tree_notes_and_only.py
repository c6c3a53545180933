"""Never edit this test. It stands for users' files and scripts: if it fails, fix the code."""

import json
from math import exp

import pytest

import relidraw

NOTES = [{"text": "Checked against the data sheet", "x": 10, "y": -80}]
EVENT = {"id": "Pump", "type": "event", "life": {"law": "exponential", "rate": 0.001}}
TREE = {"name": "Tree", "kind": "tree", "top": "Pump", "notes": NOTES, "nodes": [EVENT], "links": []}


@pytest.fixture
def project(tmp_path):
    path = tmp_path / "tree.relidraw"
    path.write_text(json.dumps({"format": "relidraw", "version": 1, "diagrams": [TREE]}), "utf-8")
    return relidraw.load(path)


def test_a_tree_keeps_its_notes(project, tmp_path):
    relidraw.save(project, tmp_path / "again.relidraw")
    assert relidraw.load(tmp_path / "again.relidraw").diagram().fields["notes"] == NOTES


def test_only_gives_the_figures_that_it_names(project):
    result = relidraw.evaluate(project, times=[100], only=["mttf", "reliability", "birnbaum"])
    assert result.measures["mttf"] == pytest.approx(1000)
    assert result.curves["reliability"] == pytest.approx([exp(-0.1)])
    assert result.importance["Pump"]["birnbaum"] == pytest.approx([1])
    assert relidraw.evaluate(project, only="mttf").measures["mttf"] == pytest.approx(1000)
