"""Structure functions: whether a system works, given which of its numbered, independent variables work."""

from relidraw.model.structure.compiler import compile_network
from relidraw.model.structure.identical import k_of_n_identical, k_of_n_identical_probabilities, k_of_n_identical_slope
from relidraw.model.structure.minimal_sets import MinimalSets
from relidraw.model.structure.network import Network
from relidraw.model.structure.structure import Structure, structure_of_vote

__all__ = [
    "MinimalSets",
    "Network",
    "Structure",
    "compile_network",
    "k_of_n_identical",
    "k_of_n_identical_probabilities",
    "k_of_n_identical_slope",
    "structure_of_vote",
]
