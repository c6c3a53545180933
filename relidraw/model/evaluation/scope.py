"""One evaluation's view of a project: the parameters' values, and the diagrams built so far."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from relidraw.model.description.diagram import Diagram, Link, Node
from relidraw.model.description.parameters import resolve_parameters
from relidraw.model.errors import ModelError, Problem

if TYPE_CHECKING:
    from relidraw.model.components.component import Component
    from relidraw.model.description.project import Project
    from relidraw.model.evaluation.system import System

DEEPEST_NESTING = 50


class Scope:
    def __init__(
        self,
        project: Project,
        overrides: Mapping[str, float | str] | None = None,
        order: int | None = None,
        stand_in: Callable[[Component], Component] | None = None,
    ) -> None:
        """With an `order`, diagrams that have timers use the rare-failure approximation. They set `has_timers`.

        `stand_in` gives what a block uses in place of a diagram that is not made of components.
        """
        self._stand_in = cache(stand_in) if stand_in else None
        self.order, self.has_timers = order, False
        project.check()
        self.project = project
        self.parameters = resolve_parameters(project.parameters, overrides)
        self._built: dict[str, System | ModelError] = {}
        self._building: list[str] = []

    def stand_in(self, inner: Component) -> Component:
        return inner if self._stand_in is None or inner.has_components else self._stand_in(inner)

    def system(self, name: str | None) -> System:
        """The system of that diagram. Copies are independent, so one object serves all the blocks that use it."""
        diagram = self.project.diagram(name)
        if diagram.name in self._building:
            loop = " → ".join(f'"{n}"' for n in [*self._building[self._building.index(diagram.name) :], diagram.name])
            raise ModelError(f"These diagrams contain one another: {loop}. Make one of the blocks something else.")
        if len(self._building) >= DEEPEST_NESTING:
            raise ModelError(f"Diagrams may nest {DEEPEST_NESTING} deep. Draw some levels in one diagram.")
        if diagram.name not in self._built:
            self._building.append(diagram.name)
            try:
                self._built[diagram.name] = diagram.schema.build(diagram, self)
            except ModelError as error:
                self._built[diagram.name] = error.at(diagram.name)
            finally:
                self._building.pop()
        if isinstance(built := self._built[diagram.name], ModelError):
            raise built
        return built


class Inspection:
    """Gathers the problems of one diagram while it is built, so that the user sees them all at once."""

    def __init__(self, diagram: Diagram, scope: Scope) -> None:
        self._diagram = diagram
        self._parameters = scope.parameters
        self._problems: list[Problem] = []

    def of(self, element: Node | Link | None = None) -> _Blame:
        """A context that records a `ModelError` against the element, and carries on after the block."""
        return _Blame(self._problems, self._diagram, element)

    def report(self, message: str, element: Node | Link | None = None, key: str | None = None) -> None:
        self._problems += placed(ModelError(Problem(message, key=key)), self._diagram, element).problems

    def node_values(self, node: Node) -> dict[str, Any]:
        return self._diagram.schema.node_types[node.type].model_record.resolve(node.fields, self._parameters)

    def link_values(self, link: Link) -> dict[str, Any]:
        return self._diagram.schema.link_record.resolve(link.fields, self._parameters)

    def raise_problems(self) -> None:
        if self._problems:
            raise ModelError(*self._problems)


class _Blame(NamedTuple):
    """A class, since `contextmanager` takes several times as long, once for each node and link."""

    problems: list[Problem]
    diagram: Diagram
    element: Node | Link | None

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if isinstance(error, ModelError):
            self.problems.extend(placed(error, self.diagram, self.element).problems)
        return isinstance(error, ModelError)


def placed(error: ModelError, diagram: Diagram, element: Node | Link | None) -> ModelError:
    if element is None:
        return error.at(diagram.name)
    if isinstance(element, Node):
        return error.at(diagram.name, node=element.id)
    return error.at(diagram.name, link=element.key, link_name=element.name)
