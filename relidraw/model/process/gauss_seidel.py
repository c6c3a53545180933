"""Long-run probabilities of a large chain by damped Gauss–Seidel sweeps."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from relidraw.model.errors import NotAvailable
from relidraw.model.figures import Floats
from relidraw.model.process import elimination
from relidraw.model.process.graph import RateGraph
from relidraw.model.process.settling import agree, rival_start
from relidraw.model.progress import report_progress

DAMPING = 0.05
MOST_SWEEPS = 20_000
MOST_LINK_VISITS = 2e9
MOST_STATES_TO_ELIMINATE = 2500


def stationary(graph: RateGraph) -> Floats:
    """Sweep from two starts until they agree: one alone also stands still where the chain mixes slowly."""
    inflow = sparse.csr_matrix((graph.rates, (graph.targets, graph.sources)), (graph.size, graph.size))
    later = sparse.triu(inflow, format="csr")
    # A triangular matrix is its own factor, and solving with it only adds positive terms.
    triangle = (sparse.diags(graph.leaving_rates) - sparse.tril(inflow)).tocsc()
    earlier = splu(triangle, permc_spec="NATURAL", diag_pivot_thresh=0)
    pair = np.column_stack([np.full(graph.size, 1 / graph.size), rival_start(graph.size)])
    for _ in range(int(min(MOST_SWEEPS, MOST_LINK_VISITS / len(graph.rates))) // 10):
        report_progress("Solving for the long run")
        before = pair[:, 0]
        for _ in range(10):
            pair = DAMPING * pair + (1 - DAMPING) * earlier.solve(later @ pair)
        pair /= pair.sum(axis=0)
        if agree(pair[:, 0], pair[:, 1], 1e-11) and agree(pair[:, 0], before, 1e-11):
            return pair[:, 0].copy()
    if graph.size <= MOST_STATES_TO_ELIMINATE:
        return elimination.stationary(graph.matrix())
    raise NotAvailable(f"the iteration over {graph.size:,} states did not converge; merge states that behave alike")
