"""What a form edits: some nodes, some links, a diagram or the project's settings."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from relidraw.gui.document import Document
from relidraw.gui.inspector.field_editor import Change
from relidraw.model.editing.clocks import keep_clock_in_step
from relidraw.model.errors import Problem
from relidraw.model.fields import Raw, Record
from relidraw.model.project import SETTINGS, Project


@dataclass(frozen=True)
class Subject(ABC):
    title: str
    help: str
    record: Record
    diagram: str

    @abstractmethod
    def raws(self, project: Project) -> list[Raw]: ...

    @abstractmethod
    def change(self, project: Project, change: Change) -> None: ...

    def owns(self, problem: Problem) -> bool:
        return problem.diagram == self.diagram and problem.node is None and problem.link is None


def _updates(old: Raw, change: Change) -> Raw:
    return {**dict.fromkeys(old), **change(old)}


@dataclass(frozen=True)
class Nodes(Subject):
    ids: tuple[str, ...]

    def raws(self, project: Project) -> list[Raw]:
        diagram = project.diagram(self.diagram)
        return [diagram.node(node_id).fields for node_id in self.ids if node_id in diagram.graph]

    def change(self, project: Project, change: Change) -> None:
        diagram = project.diagram(self.diagram)
        for node_id in filter(diagram.graph.has_node, self.ids):
            diagram.update_node(node_id, **_updates(diagram.node(node_id).fields, change))

    def owns(self, problem: Problem) -> bool:
        return problem.diagram == self.diagram and problem.node in self.ids


@dataclass(frozen=True)
class Links(Subject):
    keys: tuple[int, ...]

    def raws(self, project: Project) -> list[Raw]:
        diagram = project.diagram(self.diagram)
        return [diagram.link(key).fields for key in self.keys if diagram.has_link(key)]

    def change(self, project: Project, change: Change) -> None:
        diagram = project.diagram(self.diagram)
        for key in filter(diagram.has_link, self.keys):
            before = diagram.link(key)
            diagram.update_link(key, **_updates(before.fields, change))
            keep_clock_in_step(diagram, before)

    def owns(self, problem: Problem) -> bool:
        return problem.diagram == self.diagram and problem.link in self.keys


class WholeDiagram(Subject):
    def raws(self, project: Project) -> list[Raw]:
        return [project.diagram(self.diagram).fields]

    def change(self, project: Project, change: Change) -> None:
        diagram = project.diagram(self.diagram)
        diagram.update(**_updates(diagram.fields, change))


class Settings(Subject):
    def raws(self, project: Project) -> list[Raw]:
        return [project.settings]

    def change(self, project: Project, change: Change) -> None:
        settings = change(project.settings)
        for field in self.record.fields:
            setattr(project, field.key, settings.get(field.key, field.default))

    def owns(self, problem: Problem) -> bool:
        return problem.diagram is None and problem.parameter is None and problem.key is not None


def subjects_of(document: Document) -> list[Subject]:
    """One subject for each type of element in the selection."""
    diagram, selection = document.diagram, document.selection
    kind, name = diagram.schema, diagram.name
    if not selection:
        return [WholeDiagram(kind.title, kind.help, kind.record, name), Settings("Project", "", SETTINGS, name)]
    subjects: list[Subject] = []
    for type_name, node_type in kind.node_types.items():
        if ids := tuple(node_id for node_id in selection.nodes if diagram.node(node_id).type == type_name):
            help_text = "" if node_type.model_record.fields else node_type.help
            subjects.append(Nodes(_title(node_type.title, len(ids)), help_text, node_type.record, name, ids))
    if keys := selection.links:
        ends = diagram.link(keys[0]).name if len(keys) == 1 else ""
        subjects.append(Links(_title("Link", len(keys)), ends, kind.link_record, name, keys))
    return subjects


def _title(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun} × {count:,}"
