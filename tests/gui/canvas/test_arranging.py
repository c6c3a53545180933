import pytest


@pytest.fixture
def scattered(blocks):
    with blocks.document.edit("Add") as draft:
        draft.diagram.add_node("A", "block", x=0, y=107)
        draft.diagram.add_node("J", "junction", x=100, y=160)
        draft.diagram.add_node("B", "block", x=400, y=240)
    blocks.view.fit()
    return blocks


@pytest.mark.parametrize(
    ("key", "places"),
    [
        ("H", [(0, 107), (100, 107), (400, 107)]),
        ("V", [(0, 107), (0, 160), (0, 240)]),
        ("Ctrl+Shift+Left", [(0, 107), (-42, 160), (0, 240)]),
        ("Ctrl+Shift+Down", [(0, 240), (100, 250), (400, 240)]),
        ("Shift+H", [(0, 107), (200, 160), (400, 240)]),
    ],
)
def test_aligning_is_one_step(scattered, key, places):
    scattered.document.select("AJB")
    scattered.press(key)
    assert [scattered.at(node) for node in "AJB"] == places
    assert scattered.document.undo_stack.count() == 2


@pytest.mark.parametrize(("has_guides", "y"), [(True, 107), (False, 100)])
def test_a_guide_wins_over_the_grid(scattered, has_guides, y):
    scattered.editor.guides.setChecked(has_guides)
    scattered.drag("B", (243, 104))
    assert scattered.at("B") == (240, y)


def test_grouping_is_one_step(blocks):
    blocks.press("S", "P", "Ctrl+A")
    before = blocks.document.project
    blocks.press("Ctrl+G")
    assert blocks.arrows == {("Start", "Subsystem"), ("Subsystem", "End")}
    blocks.document.undo_stack.undo()
    assert blocks.document.project == before
