"""A state process with named states, as a system."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from relidraw.model.errors import NotAvailable
from relidraw.model.figures import Floats, LongRun, Survival, UpDown
from relidraw.model.numerics.lifetime import Landmarks
from relidraw.model.process import StateProcess
from relidraw.model.request import STATE_CURVES, Request
from relidraw.model.result import Result
from relidraw.model.system import Source, System, noting

MOST_STATE_CURVE_VALUES = 5_000_000


class StateSystem(System):
    def __init__(self, process: StateProcess, names: Sequence[str], rewards: Floats | None = None) -> None:
        self.process = process
        self.names = tuple(names)
        self.solved_by = process.method
        self._rewards = rewards

    @property
    def recovers(self) -> bool:
        return self.process.recovers

    @cached_property
    def landmarks(self) -> Landmarks:
        return Landmarks(*self.process.time_scales())

    def survival(self, times: Floats) -> Survival:
        return self.process.survival(times)

    def availability(self, times: Floats) -> UpDown:
        return self.process.availability(times)

    def mean_availability(self, times: Floats) -> UpDown:
        return self.process.mean_availability(times)

    def long_run(self) -> LongRun:
        return self.process.long_run()

    def mttf(self) -> float:
        return self.process.mttf()

    def measure_sources(self) -> list[Source[float]]:
        if (rewards := self._rewards) is None:
            return super().measure_sources()
        reward_rate = Source(
            "No long-run figures", ("reward_rate",), lambda: [float(self.process.long_run_probabilities() @ rewards)]
        )
        return [*super().measure_sources(), reward_rate]

    def add_details(self, result: Result, request: Request) -> None:
        super().add_details(result, request)
        if not self.process.down.any():
            result.note("No state is marked as down, so the system never fails.")
        if request.state_figures:
            self._add_state_figures(result)
        if len(result.times) and request.wants_curve(STATE_CURVES):
            with noting(result, "No state probabilities over time"):
                if len(self.names) * len(result.times) > MOST_STATE_CURVE_VALUES:
                    raise NotAvailable(f"they would be over {MOST_STATE_CURVE_VALUES:,} values. Ask for fewer times")
                result.state_curves = dict(zip(self.names, self.process.probabilities(result.times), strict=True))

    def _add_state_figures(self, result: Result) -> None:
        result.states = {name: {} for name in self.names}
        for key, subject, compute in (
            ("probability", "No long-run figures", self.process.long_run_probabilities),
            ("mean_sojourn", "No mean sojourns", self.process.mean_sojourns),
            ("mttf", "No MTTF from each state", self.process.mttf_by_state),
        ):
            with noting(result, subject):
                for name, value in zip(self.names, compute().tolist(), strict=True):
                    result.states[name][key] = value
