"""A state process with named states, as a system."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relidraw.model.components.chain import ChainComponent
from relidraw.model.errors import NotAvailable
from relidraw.model.evaluation.request import Request
from relidraw.model.evaluation.system import Source, System
from relidraw.model.figures import Floats
from relidraw.model.process import StateProcess
from relidraw.model.process.graph import Indices
from relidraw.model.results.result import Result
from relidraw.model.simulation.machine import MachineBuilder

MOST_STATE_CURVE_VALUES = 5_000_000

Entry = Callable[[MachineBuilder, str], int]


@dataclass(frozen=True)
class NamedStates:
    """One named state may stand for several of the process's. `owners` gives the name of each of those, by index.

    `entry_shares` say how a visit to the name is shared among them, and are NaN where that depends on the past.
    """

    names: tuple[str, ...]
    owners: Indices
    entry_shares: Floats

    def totals(self, values: Floats) -> Floats:
        totals = np.zeros((len(self.names), *values.shape[1:]))
        np.add.at(totals, self.owners, values)
        return totals

    def averages(self, values: Floats) -> Floats:
        weighted = self.totals(np.where(self.entry_shares == 0, 0, values) * self.entry_shares)
        return np.where(self.sizes > 0, weighted, np.nan)

    @property
    def sizes(self) -> Floats:
        return self.totals(np.ones(len(self.owners)))


class StateSystem(ChainComponent, System):
    def __init__(self, process: StateProcess, states: NamedStates, enter: Entry, rewards: Floats | None = None) -> None:
        """`enter` lays it out for simulation, and `rewards` are by name."""
        super().__init__(process)
        self.states, self.state_names, self.rewards = states, states.names, rewards
        self.solved_by = process.method
        self._enter = enter

    def enter(self, machine: MachineBuilder, name: str) -> int:
        return self._enter(machine, name)

    def state_probabilities(self, times: Floats) -> Floats:
        if len(self.states.owners) * len(times) > MOST_STATE_CURVE_VALUES:
            raise NotAvailable(f"they would be over {MOST_STATE_CURVE_VALUES:,} values. Ask for fewer times")
        return self.states.totals(self.process.probabilities(times))

    def state_sources(self) -> list[Source[Floats]]:
        return [
            *super().state_sources(),
            Source("No mean sojourns", ("mean_sojourn",), lambda: [self._mean_sojourns()]),
            Source("No MTTF from each state", ("mttf",), lambda: [self._mttfs()]),
        ]

    def long_run_probabilities(self) -> Floats:
        return self.states.totals(self.process.long_run_probabilities())

    def _mean_sojourns(self) -> Floats:
        sojourns = self.states.averages(self.process.mean_sojourns())
        if (shared := self.states.sizes > 1).any():
            chances, flows = (
                self.long_run_probabilities(),
                self.states.totals(self.process.leaving_flows(self.states.owners)),
            )
            with np.errstate(all="ignore"):
                return np.where(shared & (chances > 0), chances / flows, sojourns)
        return sojourns

    def _mttfs(self) -> Floats:
        all_down = self.states.totals(~self.process.down * 1.0) == 0
        return np.where(all_down & (self.states.sizes > 0), 0, self.states.averages(self.process.mttf_by_state()))

    def add_details(self, result: Result, request: Request) -> None:
        super().add_details(result, request)
        if not self.process.down.any():
            result.note("No state is marked as down, so the system never fails.")
