def test_a_repairable_unit_is_drawn_and_given_rates(states):
    states.drag(states.port("State 1"), (220, 0))
    states.drag(states.port("State 2"), "State 1")
    (repair,) = states.document.selection.links
    failure_label, repair_label = (item.label_box for item in states.editor.scene.links.values())
    assert not failure_label.intersects(repair_label)
    states.double_click(repair_label.center().toTuple())
    states.enter("1/")
    assert states.diagram.link(repair).fields["rate"] == 0.001
    states.enter("8")
    states.click("State 2")
    states.press("D")
    links = [(link.source, link.target, link.fields["rate"]) for link in states.diagram.links]
    assert links == [("State 1", "State 2", 0.001), ("State 2", "State 1", "1/8")]
    assert states.diagram.node("State 2").fields["down"]


def test_the_initial_mark_follows_set_initial(states):
    def marked():
        return [name for name, item in states.editor.scene.nodes.items() if item.context]

    states.drop("down", (220, 0))
    assert marked() == ["State 1"]
    states.press("I")
    assert marked() == ["State 2"]


def test_an_arrow_bends_round_a_state_put_in_its_way(states):
    states.drag(states.port("State 1"), (400, 0))
    states.drop("up", (200, 0))
    (arrow,) = states.editor.scene.links.values()
    assert abs(arrow.path.pointAtPercent(0.5).y()) > 38


def test_a_state_dropped_on_another_does_not_hide_it(states):
    states.drop("up", "State 1")
    assert states.at("State 2") == (0, 100)


def test_a_state_that_a_link_made_is_ready_to_be_marked_down(states):
    states.drag(states.port("State 1"), (220, 0))
    states.press("D")
    assert states.diagram.node("State 2").fields["down"]
    assert len(states.document.selection.links) == 1


def test_a_graph_too_large_to_draw_is_listed_and_scrolls_to_a_found_state(states):
    with states.document.edit("Grow") as draft:
        for number in range(2, 600):
            draft.diagram.add_link(draft.diagram.add_node(f"State {number}", "state"), "State 1", rate=number)
    table = states.editor.listing.table
    assert table.isVisible() and not states.view.isVisible()
    states.document.reveal("Main", ["State 400"])
    assert table.model().index(table.rowAt(1), 0).data() == "State 400"
