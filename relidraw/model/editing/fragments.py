"""A piece of a diagram with all that it needs, held as a project of its own, for copying and pasting."""

from collections.abc import Collection
from contextlib import suppress

from relidraw.model.diagram import Diagram
from relidraw.model.editing.mirrors import MIRROR_KEY, component_fields, original_of, remove_elements
from relidraw.model.editing.placement import Point, free_drop, numbered_name, position, snapped
from relidraw.model.errors import ModelError
from relidraw.model.expressions import parse
from relidraw.model.fields import DiagramName, Number
from relidraw.model.project import Project, unused_name


def extract(project: Project, diagram: Diagram, nodes: Collection[str]) -> Project:
    """The first diagram of the result is the piece. The others are those that it uses."""
    piece, kept = diagram.copy(), set(nodes)
    remove_elements(piece, [node_id for node_id in diagram.graph if node_id not in kept])
    fragment = Project(diagrams=[piece])
    for user in fragment.diagrams:
        for name in user.values_of(DiagramName):
            if name in project.diagram_names and name not in fragment.diagram_names:
                fragment.diagrams.append(project.diagram(name).copy())
    pending = [raw for user in fragment.diagrams for raw in user.values_of(Number)]
    for raw in pending:
        # A faulty expression is copied as it is, and the problems list reports it.
        with suppress(ModelError):
            for name in sorted(parse(raw).names) if isinstance(raw, str) else ():
                if name in project.parameters and name not in fragment.parameters:
                    fragment.parameters[name] = project.parameters[name]
                    pending.append(project.parameters[name])
    return fragment


def adopt_needs(project: Project, fragment: Project) -> None:
    """Brings in another project's parameters and diagrams, renaming in `fragment` those that mean something else."""
    while clashes := [n for n, raw in fragment.parameters.items() if project.parameters.get(n, raw) != raw]:
        fresh = numbered_name(f"{clashes[0]}_1", {*project.parameters, *fragment.parameters})
        fragment.rename_parameter(clashes[0], fresh)
    project.parameters.update(fragment.parameters)
    while clashes := [
        used.name
        for used in fragment.diagrams[1:]
        if used.name in project.diagram_names and project.diagram(used.name) != used
    ]:
        fragment.rename_diagram(clashes[0], unused_name(clashes[0], {*project.diagram_names, *fragment.diagram_names}))
    project.diagrams += [used for used in fragment.diagrams[1:] if used.name not in project.diagram_names]


def paste(diagram: Diagram, piece: Diagram, centre: Point | None = None, as_mirrors: bool = False) -> list[str]:
    """Adds the piece clear of other nodes, near `centre` or else below where it was. Returns the new ids."""
    places = [position(node) for node in piece.nodes]
    across = down = 0
    if centre is not None and places:
        across = snapped(centre[0] - sum(x for x, _ in places) / len(places))
        down = snapped(centre[1] - sum(y for _, y in places) / len(places))
    down += free_drop(diagram, [(x + across, y + down) for x, y in places])
    taken, names = {*diagram.graph, *piece.graph}, {}
    for node in piece.nodes:
        stem = node.id if node.id[-1].isdigit() else f"{node.id} 1"
        names[node.id] = numbered_name(stem, taken) if node.id in diagram.graph else node.id
        taken.add(names[node.id])
    keeps_initial_state = bool(diagram.nodes)
    for node, (x, y) in zip(piece.nodes, places, strict=True):
        fields = {**node.fields, "x": x + across, "y": y + down}
        if MIRROR_KEY in fields:
            fields[MIRROR_KEY] = names.get(fields[MIRROR_KEY], fields[MIRROR_KEY])
        if names[node.id] != node.id:
            fields.pop("label", None)
        if keeps_initial_state:
            fields.pop("initial", None)
        if as_mirrors and MIRROR_KEY in diagram.schema.node_types[node.type].record.by_key:
            fields |= dict.fromkeys(component_fields(node))
            fields[MIRROR_KEY] = original_of(diagram, diagram.node(node.id)).id
        diagram.add_node(names[node.id], node.type, **fields)
    for link in piece.links:
        diagram.add_link(names[link.source], names[link.target], **link.fields)
    return list(names.values())
