import pytest
from PySide6.QtCore import QRectF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from relidraw import evaluate
from relidraw.gui.kinds import presentations
from relidraw.gui.live.evaluator import LiveEvaluator
from relidraw.gui.overlay import Overlay
from relidraw.io.project_reader import project_from_text
from relidraw.io.project_writer import project_text
from relidraw.model.editing.conversion import converted_diagram
from relidraw.model.editing.notes import add_note, notes_of
from relidraw.model.request import Request


@pytest.mark.parametrize("kind", ["blocks", "states"])
def test_a_note_is_written_moved_edited_and_deleted_by_keys(kind, request):
    user = request.getfixturevalue(kind)
    user.press("N")
    QTest.keyClicks(QApplication.focusWidget(), "<b>x</b> & spins")
    user.press("Shift+Return")
    user.enter("second")
    (note,) = notes_of(user.diagram)
    assert note["text"] == "<b>x</b> & spins\nsecond"
    assert project_from_text(project_text(user.document.project)) == user.document.project
    user.press("Esc", "Shift+N", "Right", "F2")
    user.enter("new")
    assert notes_of(user.diagram) == [{"text": "new", "x": note["x"] + 20, "y": note["y"]}]
    user.press("Del")
    assert "notes" not in user.diagram.fields
    assert not user.editor.scene.notes
    assert user.document.undo_stack.count() == 4


def test_a_note_is_dragged_and_gives_way_to_a_selected_node(blocks):
    with blocks.document.edit("Note") as draft:
        add_note(draft.diagram, "Source: the maker", 0, 100)
    blocks.drag((10, 110), (110, 150), escape=True)
    assert blocks.editor.scene.notes[0].pos().toTuple() == (0, 100)
    blocks.drag((10, 110), (110, 150))
    blocks.click("End")
    blocks.press("Del")
    assert notes_of(blocks.diagram) == [{"text": "Source: the maker", "x": 100, "y": 140}]
    assert "End" not in blocks.diagram.graph


def test_notes_are_in_the_picture_with_or_without_a_position(blocks):
    blocks.diagram.update(notes=[{"text": "far", "x": 900, "y": -500}, {"text": "loose"}, {}])
    picture = presentations()["blocks"].picture(blocks.document.project, blocks.diagram, Overlay())
    far, loose, empty = (item.sceneBoundingRect() for item in picture.notes)
    assert picture.sceneRect().contains(QRectF(900, -500, 20, 20) | far | loose)
    assert not loose.intersects(empty)


def test_a_note_asks_for_no_evaluation(blocks, monkeypatch):
    evaluator, jobs = LiveEvaluator(blocks.document, Request), []
    monkeypatch.setattr(evaluator.runner, "submit", jobs.append)
    blocks.press("S", "N")
    blocks.enter("text")
    blocks.press("Down")
    assert (len(jobs), len(notes_of(blocks.diagram))) == (1, 1)


@pytest.mark.parametrize("notes", [[], [{}]])
def test_notes_hinder_neither_a_result_nor_a_conversion(blocks, notes):
    blocks.press("S")
    blocks.diagram.update_node("Block 1", life={"law": "exponential", "rate": 0.5})
    blocks.diagram.update(notes=notes)
    assert evaluate(blocks.document.project).measures["mttf"] == pytest.approx(2)
    assert "notes" not in converted_diagram(blocks.document.project, blocks.diagram, "Tree").fields
