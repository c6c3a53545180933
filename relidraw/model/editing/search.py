"""Looks through a project's names."""

from dataclasses import dataclass

from relidraw.model.project import Project


@dataclass(frozen=True)
class Match:
    """A node, or without one the diagram itself. `sort` is what it is, such as "Block"."""

    diagram: str
    node: str | None
    title: str
    sort: str


def find_by_name(project: Project, query: str, first_diagram: str) -> list[Match]:
    """All whose name or label holds every word, in any letter case. Whole names lead, and then beginnings."""
    words = query.casefold().split()
    phrase = " ".join(words)
    ranked: list[tuple[int, Match]] = []
    for diagram in sorted(project.diagrams, key=lambda diagram: diagram.name != first_diagram):
        named: list[tuple[str | None, str, str]] = [(None, diagram.name, diagram.schema.title)]
        named += [(node.id, node.label, diagram.schema.node_types[node.type].title) for node in diagram.nodes]
        for node_id, label, sort in named:
            title = label if node_id in (None, label) else f"{label} ({node_id})"
            if all(word in title.casefold() for word in words):
                names = label.casefold(), (node_id or label).casefold()
                rank = 0 if phrase in names else 1 if any(name.startswith(phrase) for name in names) else 2
                ranked.append((rank, Match(diagram.name, node_id, title, sort)))
    return [match for _, match in sorted(ranked, key=lambda entry: entry[0])]
