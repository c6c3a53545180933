"""What every kind of module offers, and the tree that modules form."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relidraw.model.figures import Floats, UpDown
from relidraw.model.structure.families import Family

# Below this a reliability is carried as its logarithm, well before products of it lose digits to underflow.
TAIL_RELIABILITY = 1e-200


class Sensitivity(NamedTuple):
    """For each input: its Birnbaum importance, and the chance of failure if that input were perfect."""

    birnbaum: Floats
    down_if_perfect: Floats


class Tail(NamedTuple):
    log_reliability: Floats
    hazard: Floats


class Module(ABC):
    """A coherent function of independent inputs, all relevant. Arrays have shape (inputs, columns)."""

    is_series = False
    diagram_nodes = 0

    @abstractmethod
    def probabilities(self, works: Floats, fails: Floats) -> UpDown: ...

    @abstractmethod
    def sensitivity(self, works: Floats, fails: Floats) -> Sensitivity: ...

    @abstractmethod
    def tail(self, inputs: Tail, fails: Floats) -> Tail:
        """For columns where the module's reliability is below `TAIL_RELIABILITY`."""

    @abstractmethod
    def rest_of_cut(self, works: Floats, fails: Floats) -> Floats:
        """For each input, the chance that all other members of some minimal cut set that holds it have failed."""

    @abstractmethod
    def minimal_sets(self, inputs: list[Family], cuts: bool) -> Family:
        """The minimal cut or path sets, given those of the inputs."""


@dataclass(eq=False, repr=False)
class Branch:
    module: Module
    inputs: list[Term]


Term = Branch | int


def weighted(weight: Floats, value: Floats) -> Floats:
    """The product, where a weight of zero hides even an infinite or undefined value."""
    return np.where(weight > 0, weight * value, 0.0)


def products_before(factors: Floats) -> Floats:
    products = np.ones_like(factors)
    np.cumprod(factors[:-1], axis=0, out=products[1:])
    return products


def products_of_others(factors: Floats) -> Floats:
    return products_before(factors) * products_before(factors[::-1])[::-1]


def all_and_not_all(chances: Floats, complements: Floats) -> tuple[Floats, Floats]:
    """The chance that all of some events happen, and its complement as a sum over the first that does not."""
    return chances.prod(axis=0), np.minimum((products_before(chances) * complements).sum(axis=0), 1.0)
