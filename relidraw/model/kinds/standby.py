"""Standby groups."""

from relidraw.model.description.diagram import Diagram
from relidraw.model.errors import NoExactMethod
from relidraw.model.evaluation.scope import Scope
from relidraw.model.evaluation.state_system import StateSystem
from relidraw.model.evaluation.system import System
from relidraw.model.kinds.kind import Kind
from relidraw.model.standby.exploration import explore
from relidraw.model.standby.generated import generated_graph
from relidraw.model.standby.group import GROUP, group_of
from relidraw.model.standby.systems import GeneralGroup, IndependentGroup
from relidraw.model.timed.process import process_of


def build(diagram: Diagram, scope: Scope) -> System:
    group = group_of(diagram, scope)
    try:
        graph, states = generated_graph(group, explore(group), approximating=bool(scope.order))
    except NoExactMethod as reason:
        return IndependentGroup(group) if group.units_are_independent else GeneralGroup(group, str(reason))
    scope.has_timers |= bool(graph.laws) and group.is_repaired
    return StateSystem(process_of(graph, scope.order), states, lambda machine, name: machine.add_group(name, group))


KIND = Kind(
    "standby",
    "Standby group",
    "Some units work while spares wait, cold, warm or hot, and crews repair the failed ones.",
    rank=3,
    build=build,
    record=GROUP,
    state_label="{} failed",
)
