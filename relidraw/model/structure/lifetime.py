"""The lifetime of one module, from those of its inputs."""

import numpy as np

from relidraw.model.figures import Floats, Survival
from relidraw.model.structure.module import TAIL_RELIABILITY, Module, Tail


def module_survival(module: Module, inputs: Survival, with_density: bool) -> Survival:
    """Without `with_density`, the density and the hazard mean nothing."""
    up, down = module.probabilities(inputs.reliability, inputs.unreliability)
    found = Survival.from_probabilities(up, down, _density(module, inputs) if with_density else np.zeros_like(up))
    if (far := up < TAIL_RELIABILITY).any():
        logs, hazard = module.tail(
            Tail(-inputs.cumulative_hazard[:, far], inputs.hazard[:, far]), inputs.unreliability[:, far]
        )
        found.cumulative_hazard[far] = -logs
        found.hazard[far] = np.where(logs > -np.inf, hazard, np.nan)
    return found


def _density(module: Module, inputs: Survival) -> Floats:
    works, fails = inputs.reliability, inputs.unreliability
    birnbaum = module.sensitivity(works, fails).birnbaum
    terms = birnbaum * inputs.density
    if (columns := np.isnan(terms).any(axis=0)).any():
        # An importance held at 0 by inputs of finite density grows at most like t, and an integrable density is
        # below 1/t, so their product tends to 0. If it takes other singular inputs to hold it there, all is open.
        singular = ~np.isfinite(inputs.density[:, columns])
        loosened = module.sensitivity(
            np.where(singular, 0.5, works[:, columns]), np.where(singular, 0.5, fails[:, columns])
        )
        terms[:, columns] = np.where(singular & (loosened.birnbaum == 0), 0.0, terms[:, columns])
    return np.where(np.isposinf(terms).any(axis=0), np.inf, terms.sum(axis=0))
