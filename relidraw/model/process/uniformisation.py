"""Curves of a large chain, from one walk of its uniformised jump chain."""

import math

import numpy as np
from scipy import sparse

from relidraw.model.errors import NotAvailable
from relidraw.model.figures import Floats
from relidraw.model.process.graph import RateGraph
from relidraw.model.process.settling import NEGLIGIBLE, agree, rival_start
from relidraw.model.progress import report_progress

MOST_JUMPS = 200_000
MOST_LINK_VISITS = 4e10
MOST_STORED_NUMBERS = 5e7
JUMPS_A_BATCH = 32


class _Walk:
    """Records some totals of the distribution, given survival, after each jump until it settles."""

    def __init__(self, graph: RateGraph, initial: Floats, exits: Floats, groups: Floats) -> None:
        leaving = graph.leaving_rates + exits
        self.rate = 1.25 * float(leaving.max()) or 1.0
        moves = sparse.csr_matrix((graph.rates / self.rate, (graph.targets, graph.sources)), (graph.size, graph.size))
        self.jump = (moves + sparse.diags(1 - leaving / self.rate)).tocsr()
        self.initial, self.groups = initial, groups
        self.now, self.rival, self.rival_jumps = initial, rival_start(graph.size), 0
        self.record = [groups @ initial]
        self.settled = False

    def _walk(self, times: Floats) -> Floats:
        """The totals after each number of jumps that the times need. Past the last row they stay the same."""
        needed = _most_jumps(self.rate * float(times.max(initial=0)))
        while not self.settled and len(self.record) <= needed:
            if len(self.record) > min(MOST_JUMPS, MOST_LINK_VISITS / self.jump.nnz):
                raise NotAvailable(
                    f"a chain of {len(self.initial):,} states with these rates can be followed only to about time "
                    f"{0.8 * len(self.record) / self.rate:.2g}; choose earlier times or merge states"
                )
            report_progress("Following the chain")
            before = now = self.now
            for _ in range(JUMPS_A_BATCH):
                now = self.jump @ now
                now *= 1 / now.sum()
                # A threaded product would spend longer waking its threads, above all on a busy machine.
                self.record.append(np.einsum("gs,s->g", self.groups, now))
            now[now < NEGLIGIBLE] = 0
            self.now = now
            # One start alone would also seem to stand still where the chain mixes slowly.
            self.settled = agree(now, before, 1e-11) and agree(now, self._rival_caught_up(), 1e-11)
        return np.array(self.record[: int(min(needed, len(self.record))) + 1])

    def _rival_caught_up(self) -> Floats:
        while self.rival_jumps < len(self.record) - 1:
            report_progress("Following the chain")
            for _ in range(JUMPS_A_BATCH):
                self.rival = self.jump @ self.rival
            self.rival /= self.rival.sum()
            self.rival[self.rival < NEGLIGIBLE] = 0
            self.rival_jumps += JUMPS_A_BATCH
        return self.rival


class ProbabilityWalk(_Walk):
    def __init__(self, graph: RateGraph, initial: Floats, groups: Floats) -> None:
        super().__init__(graph, initial, np.zeros(graph.size), groups)

    def totals(self, times: Floats, mean: bool) -> Floats:
        record = self._walk(times)
        rows = [_jump_weights(self.rate * time, len(record), mean) @ record for time in times.tolist()]
        return np.reshape(rows, (len(times), len(self.groups))).T

    def probabilities(self, times: Floats, mean: bool) -> Floats:
        count = len(self._walk(times))
        if len(times) * (count + len(self.initial)) > MOST_STORED_NUMBERS:
            raise NotAvailable("there are too many states to list each one at so many times")
        weights = np.reshape([_jump_weights(self.rate * time, count, mean) for time in times.tolist()], (-1, count))
        weights[weights < NEGLIGIBLE] = 0
        result, now = np.zeros((len(times), len(self.initial))), self.initial
        batch = np.empty((JUMPS_A_BATCH, len(now)))
        for first in range(0, count, JUMPS_A_BATCH):
            report_progress("Following the chain", first / count)
            batch_weights = weights[:, first : first + JUMPS_A_BATCH]
            for row in range(batch_weights.shape[1]):
                batch[row], now = now, self.jump @ now
            now[now < NEGLIGIBLE] = 0
            if (weighed := batch_weights.any(axis=1)).any():
                result[weighed] += batch_weights[weighed] @ batch[: batch_weights.shape[1]]
        return np.asarray(result.T / result.sum(axis=1))


class SurvivalWalk(_Walk):
    def __init__(self, graph: RateGraph, initial: Floats, exits: Floats) -> None:
        super().__init__(graph, initial, exits, exits[None, :])

    def hazards(self, times: Floats) -> tuple[Floats, Floats]:
        """The hazard and the cumulative hazard."""
        record = self._walk(times)[:, 0]
        pairs = np.reshape([self._hazards_at(time, record) for time in times.tolist()], (-1, 2))
        return pairs[:, 0], pairs[:, 1]

    def _hazards_at(self, time: float, record: Floats) -> tuple[float, float]:
        report_progress("Following the chain")
        jumps, last = self.rate * time, float(record[-1])
        if _is_past(jumps * (1 - last / self.rate), len(record)):
            head_start = (np.log1p(-last / self.rate) - np.log1p(-record / self.rate)).sum()
            return last, last * time + head_start
        log_weights = _log_poisson(jumps)
        hazards = record[np.minimum(np.arange(len(log_weights)), len(record) - 1)]
        cumulative = np.append(0.0, np.cumsum(-np.log1p(-hazards[:-1] / self.rate)))
        lost = np.exp(log_weights) @ -np.expm1(-cumulative)
        largest = (log_weights - cumulative).max()
        kept = np.exp(log_weights - cumulative - largest)
        return kept @ hazards / kept.sum(), -math.log1p(-lost) if lost < 0.5 else -largest - math.log(kept.sum())


def _most_jumps(mean: float) -> float:
    """The chance of a Poisson count above this underflows."""
    return mean + 40 * math.sqrt(mean) + 250


def _is_past(mean: float, count: int) -> bool:
    """Whether the chance of a Poisson count below `count` underflows."""
    return mean >= count + 40 * math.sqrt(mean)


def _log_poisson(mean: float) -> Floats:
    if mean == 0:
        return np.zeros(1)
    # Summing outwards from the mode keeps the rounding small where the weight is.
    ratios, mode = math.log(mean) - np.log(np.arange(1, int(_most_jumps(mean)))), int(mean)
    logs = np.concatenate([-np.cumsum(ratios[:mode][::-1])[::-1], [0.0], np.cumsum(ratios[mode:])])
    return np.asarray(logs - math.log(np.exp(logs).sum()))


def _jump_weights(jumps: float, count: int, mean: bool) -> Floats:
    """The weight of each number of jumps below `count`. The last also stands for all greater numbers."""
    report_progress("Following the chain")
    if _is_past(jumps, count):
        each = 1 / jumps if mean else 0.0
        return np.append(np.full(count - 1, each), 1 - (count - 1) * each)
    weights = np.exp(_log_poisson(jumps))
    if mean:
        weights = np.cumsum((weights / np.arange(1, len(weights) + 1))[::-1])[::-1]
    weights = np.pad(weights, (0, max(count - len(weights), 0)))
    return np.append(weights[: count - 1], weights[count - 1 :].sum())
