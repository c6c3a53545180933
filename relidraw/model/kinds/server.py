"""The maintained server."""

from relidraw.model.description.diagram import Diagram
from relidraw.model.evaluation.scope import Scope
from relidraw.model.kinds.kind import Kind
from relidraw.model.server.description import SERVER, server_of
from relidraw.model.server.system import ExactServer


def build(diagram: Diagram, scope: Scope) -> ExactServer:
    return ExactServer(server_of(diagram.fields, scope.parameters))


KIND = Kind(
    "server",
    "Maintained server",
    "One server that wears as it serves, and loses requests while it is busy, repaired or maintained.",
    rank=4,
    build=build,
    record=SERVER,
    headline=("profit_rate", "cost_rate", "availability"),
    has_curves=False,
)
