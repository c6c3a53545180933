"""A short way to the chain of a graph whose links all carry plain numbers, as an imported one's million links do."""

import numpy as np

from relidraw.model.diagram import Diagram
from relidraw.model.process import StateProcess
from relidraw.model.process.markov import markov_process
from relidraw.model.scope import Inspection, Scope
from relidraw.model.state_system import NamedStates
from relidraw.model.timed.drawn import initial_probabilities, state_values


def plain_chain(diagram: Diagram, scope: Scope) -> tuple[StateProcess, NamedStates, list[float]] | None:
    """The chain, its states and their rewards. None for any other graph, faulty ones included."""
    links, nodes = diagram.links, diagram.nodes
    if not links or any(node.fields.get("choice") for node in nodes):
        return None
    if not all(len(link.fields) == 1 and type(link.fields.get("rate")) is float for link in links):
        return None
    rates = np.array([link.fields["rate"] for link in links])
    if not (np.isfinite(rates) & (rates >= 0)).all():
        return None
    inspection = Inspection(diagram, scope)
    values = list(state_values(diagram, inspection).values())
    inspection.raise_problems()
    size, index = len(nodes), {node.id: number for number, node in enumerate(nodes)}
    sources, targets = [index[link.source] for link in links], [index[link.target] for link in links]
    initial, down = np.array(initial_probabilities(values)), np.array([value["down"] for value in values], dtype=bool)
    named = NamedStates(tuple(index), np.arange(size), np.ones(size))
    return markov_process(size, sources, targets, rates, initial, down), named, [value["reward"] for value in values]
