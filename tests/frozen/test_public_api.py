"""Never edit this script. It stands for the scripts that users have written: if it fails, fix the code."""

import json
from math import exp, log

import pytest

import relidraw


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


def exponential(rate):
    return {"law": "exponential", "rate": rate}


@pytest.fixture
def project():
    project = relidraw.Project(title="Plant", time_unit="h", horizon=1000, parameters={"rate": 1e-3, "pumps": 2})
    loop = project.add_diagram("Loop", "blocks")
    start, end = loop.add_node("in", "start"), loop.add_node("out", "end")
    for pump in ("A", "B"):
        loop.add_node(pump, "block", life=exponential("rate"))
        loop.add_link(start, pump)
        loop.add_link(pump, end)
    unit = project.add_diagram("Unit", "states")
    unit.add_node("Up", "state")
    unit.add_node("Down", "state", down=True)
    unit.add_link("Up", "Down", rate="rate")
    unit.add_link("Down", "Up", rate=0.009)
    project.add_diagram("Spares", "standby", units="pumps", life=exponential("rate"))
    return project


def test_editing(project):
    copy = project.copy()
    copy.title, copy.time_unit, copy.horizon, copy.parameters = "Other", "d", 5, {"rate": 1}
    assert (project.title, project.time_unit, project.horizon, project.parameters["rate"]) == ("Plant", "h", 1000, 1e-3)
    assert [diagram.name for diagram in copy.diagrams] == ["Loop", "Unit", "Spares"]
    loop, unit, spares = copy.diagram(), copy.diagram("Unit"), copy.diagram(name="Spares")
    assert isinstance(loop, relidraw.Diagram)
    assert loop.kind == "blocks"
    spares.update(crews=2, life=None)
    assert spares.fields == {"units": "pumps", "crews": 2}
    loop.update_node("A", life=None, reliability=0.9)
    node = loop.node("A")
    assert (node.id, node.type, node.fields) == ("A", "block", {"reliability": 0.9})
    loop.remove_node("B")
    assert ([node.id for node in loop.nodes], len(loop.links)) == (["in", "out", "A"], 2)
    key = unit.add_link("Up", "Down", rate=1)
    unit.update_link(key, rate=2)
    link = unit.links[-1]
    assert (link.key, link.source, link.target, link.fields) == (key, "Up", "Down", {"rate": 2})
    unit.remove_link(key)
    assert len(unit.links) == 2
    assert len(project.diagram().nodes) == 4


def test_files_and_graphs(project, tmp_path):
    relidraw.save(project, str(tmp_path / "plant.relidraw"))
    assert relidraw.evaluate(relidraw.load(tmp_path / "plant.relidraw")).measures["mttf"] == close(1500)
    with pytest.raises(OSError, match="missing"):
        relidraw.save(project, tmp_path / "missing" / "plant.relidraw")
    graph = relidraw.to_networkx(project, diagram="Unit")
    assert graph.is_multigraph()
    assert graph.nodes["Down"]["down"] is True
    assert relidraw.evaluate(relidraw.from_networkx(graph)).measures["availability"] == close(0.9)


def test_imports(tmp_path):
    (tmp_path / "a.tra").write_text("2 1\n0 1 0.25\n")
    (tmp_path / "a.lab").write_text('0="init" 1="lost"\n0: 0\n1: 1\n')
    assert relidraw.evaluate(relidraw.load(tmp_path / "a.tra", down="lost")).measures["mttf"] == close(4)
    gate = '<define-gate name="top"><and><basic-event name="a"/><basic-event name="b"/></and></define-gate>'
    events = "".join(f'<define-basic-event name="{name}"><float value="0.1"/></define-basic-event>' for name in "ab")
    (tmp_path / "tree.xml").write_text(f'<opsa-mef><define-fault-tree name="t">{gate}</define-fault-tree></opsa-mef>')
    (tmp_path / "data.xml").write_text(f"<opsa-mef><model-data>{events}</model-data></opsa-mef>")
    tree = relidraw.load(tmp_path / "tree.xml", also=[tmp_path / "data.xml"])
    assert relidraw.evaluate(tree, times=[1]).curves["unreliability"][0] == close(0.01)


def test_an_exact_result(project):
    result = relidraw.evaluate(
        project,
        times=[500],
        parameters={"rate": 2e-3},
        percentile_lives=[75],
        importance=True,
        cut_sets=True,
        path_sets=True,
        max_sets=1,
        method="exact",
    )
    failed = 1 - exp(-1)
    assert isinstance(result, relidraw.Result)
    assert (result.diagram, result.kind, result.method) == ("Loop", "blocks", "exact")
    assert (result.parameters["rate"], list(result.times)) == (2e-3, [500])
    assert result.measures["mttf"] == close(750)
    assert result.curves["reliability"][0] == close(1 - failed**2)
    assert result.importance["A"]["birnbaum"][0] == close(failed)
    assert result.percentile_lives[75] == close(500 * log(2))
    assert (result.cut_sets.count, [sorted(each) for each in result.cut_sets.listed]) == (1, [["A", "B"]])
    assert len(result.cut_sets.probabilities) == 1
    assert (result.path_sets.count, len(result.path_sets.listed)) == (2, 1)
    assert not result.standard_errors
    assert all(isinstance(note, str) for note in result.notes)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["measures"]["mttf"] == close(750)


def test_states(project):
    result = relidraw.evaluate(project, "Unit", times=[100])
    assert result.state_curves["Down"][0] == close(0.1 * (1 - exp(-1)))
    assert result.states["Down"]["probability"] == close(0.1)
    assert result.cut_sets is None


def test_error_estimates_and_shares(project):
    project.diagram().update_node("A", repair={"law": "lognormal", "mean": 10, "cv": 1})
    project.diagram().remove_node("B")
    result = relidraw.evaluate(project, times=[100], method="exact")
    assert result.measures["availability"] == close(1000 / 1010)
    assert 0 <= result.curve_errors["availability"][0] < 1e-3
    assert all(0 <= error < 1e-3 for error in result.error_estimates.values())
    assert result.failure_shares["A"] == close(1)


def test_approximation_and_simulation(project):
    project.diagram("Spares").update(repair=exponential(1))
    approximate = relidraw.evaluate(project, diagram="Spares", method="asymptotic", order=2)
    assert approximate.measures["mttf"] == close(1.002e6, rel=0.01)
    options = {"method": "simulate", "seed": 1, "precision": 0.05, "budget": 1e6, "jobs": 1, "scheduler": None}
    result = relidraw.evaluate(project, "Unit", times=[1000], **options)
    assert abs(result.measures["mttf"] - 1000) < 5 * result.standard_errors["mttf"]
    assert abs(result.curves["reliability"][0] - exp(-1)) < 5 * result.curve_standard_errors["reliability"][0]


def test_sweeps(project):
    swept = relidraw.sweep(project, {"rate": [0.1, 0.5], "pumps": [1, 2, 3]}, ["mttf"], diagram="Spares", jobs=1)
    assert isinstance(swept, relidraw.Sweep)
    assert list(swept.parameters["pumps"]) == [1, 2, 3]
    assert [list(row) for row in swept.measures["mttf"]] == [close([10, 20, 30]), close([2, 4, 6])]
    assert not any((errors > 0).any() for errors in swept.standard_errors.values())
    assert relidraw.sweep(project, {"rate": [-1, 1]}, measures=["mttf"]).notes[(-1,)]


def test_searches(project):
    found = relidraw.optimize(project, "rate", 1e-4, 1, log=True, target=("mttf", 150), scan=9)
    assert found.parameters["rate"] == close(0.01, rel=1e-6)
    for goal, best in (("maximize", 4), ("minimize", 1)):
        found = relidraw.optimize(project, "pumps", 1, 4, whole=True, diagram="Spares", **{goal: "mttf"})
        assert found.parameters["pumps"] == best


def test_errors_and_the_version(project):
    project.diagram().update_node("B", life=exponential(-1))
    with pytest.raises(relidraw.ModelError, match="B") as caught:
        relidraw.evaluate(project)
    assert isinstance(caught.value, ValueError)
    assert relidraw.__version__[0].isdigit()
