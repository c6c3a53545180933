"""A copy of a project in which some components have failed for good, or never fail."""

from collections.abc import Mapping

from relidraw.model.editing.mirrors import component_fields, original_of
from relidraw.model.errors import ModelError, Problem
from relidraw.model.project import Project


def supposing(project: Project, diagram_name: str, has_failed: Mapping[str, bool]) -> Project:
    """`has_failed` is by node id. What is supposed of a mirror holds for its original."""
    supposed = project.copy()
    diagram = supposed.diagram(diagram_name)
    grouped = {member for group in diagram.fields.get("common_cause", ()) for member in group.get("members", ())}
    for name, is_failed in has_failed.items():
        node = original_of(diagram, diagram.node(name))
        if node.id in grouped:
            cure = "Its group's factors hold for alike members only. Take it out of the common-cause group first."
            raise ModelError(Problem(cure, diagram_name, node.id))
        cleared = {key: None for key in component_fields(node) if key != "role"}
        diagram.update_node(node.id, **{**cleared, "unreliability": int(is_failed)})
    return supposed
