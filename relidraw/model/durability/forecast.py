"""The saw-tooth of overhauls, by the shift and by the renewal method."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from relidraw.model.components.component import Component
from relidraw.model.components.logic import Wiring
from relidraw.model.components.named_assembly import NamedAssembly
from relidraw.model.errors import NotAvailable
from relidraw.model.figures import Floats, Survival
from relidraw.model.numerics.accuracy import current_pass
from relidraw.model.numerics.lifetime import times_of_hazards
from relidraw.model.numerics.quadrature import integrate_panels
from relidraw.model.progress import report_progress
from relidraw.model.results.details import Overhaul

MOST_OVERHAULS = 500
_SPENT = (
    "under the shift method the curve stops falling, because the system's own reliability is spent. "
    'The "renewal" method has no such limit'
)


@dataclass(frozen=True)
class Forecast:
    """Without a `service_life`, `reason` says why."""

    overhauls: list[Overhaul]
    service_life: float = math.nan
    reason: str = ""


class Durable:
    """Each component counts until its own first failure. `roles` are by variable."""

    def __init__(
        self, wiring: Wiring, components: Mapping[str, Component], roles: Sequence[str], settings: dict[str, Any] | None
    ) -> None:
        self.system = NamedAssembly(wiring, {name: part.without_repair for name, part in components.items()})
        self.roles, self.settings = np.array(roles), settings
        self._forecasts: dict[tuple[str, bool], tuple[Forecast, bool]] = {}

    def part_survivals(self, times: Floats, restorable_ages: Floats | None = None) -> list[Survival]:
        ages = {"restorable": times if restorable_ages is None else restorable_ages}
        return [part.survival(ages.get(role, times)) for part, role in zip(self.system.parts, self.roles, strict=True)]

    def contributions(self, times: Floats) -> tuple[Floats, Floats]:
        """Each component's significance, and its contribution to the fall of the reliability."""
        works, fails, density, *_ = np.array(self.part_survivals(times)).transpose(1, 0, 2)
        significance = self.system.structure.birnbaum(works, fails)
        with np.errstate(invalid="ignore"):
            return significance, significance * density

    def unconditional_life(self) -> float:
        assert self.settings is not None
        return self._time_of(self.settings["level"])

    def service_life(self) -> float:
        assert self.settings is not None
        if (forecast := self.forecast(self.settings["method"])).reason:
            raise NotAvailable(forecast.reason)
        return forecast.service_life

    def forecast(self, method: str) -> Forecast:
        accuracy = current_pass()
        if (key := (method, accuracy.perturbed)) not in self._forecasts:
            self._forecasts[key] = self._follow(method), accuracy.used_grid
        accuracy.used_grid |= self._forecasts[key][1]
        return self._forecasts[key][0]

    def _follow(self, method: str) -> Forecast:
        assert self.settings is not None
        level, margin = self.settings["level"], self.settings["margin"]
        overhauls: list[Overhaul] = []
        time, loss = self.unconditional_life(), 0.0
        while 0 < time < math.inf:
            report_progress("Forecasting the overhauls")
            if method == "shift":
                loss += self._irreversible_loss(overhauls[-1].time if overhauls else 0.0, time)
            peak = 1 - loss if method == "shift" else float(self.curve_after(Overhaul(time, 1), np.zeros(1), method)[0])
            if peak - level < margin:
                break
            if len(overhauls) == MOST_OVERHAULS:
                return Forecast(overhauls, reason=f"there are more than {MOST_OVERHAULS} overhauls. Raise the margin")
            overhauls.append(Overhaul(time, peak))
            time = self._next_crossing(overhauls[-1], level, method)
            if math.isinf(time) and method == "shift":
                return Forecast(overhauls, reason=_SPENT)
        return Forecast(overhauls, time)

    def curve_after(self, overhaul: Overhaul, ages: Floats, method: str) -> Floats:
        if method == "renewal":
            return np.exp(-self._renewed_hazard(overhaul.time, ages))
        reliability = self.system.availability(np.append(overhaul.time + ages, overhaul.time)).up
        return np.asarray(overhaul.peak - (reliability[-1] - reliability[:-1]))

    def _renewed_hazard(self, time: float, ages: Floats) -> Floats:
        return self.system.structure.cumulative_hazard(Survival.stacked(self.part_survivals(time + ages, ages)))

    def _next_crossing(self, overhaul: Overhaul, level: float, method: str) -> float:
        if method == "shift":
            left = float(self.system.availability(np.array([overhaul.time])).up[0]) - (overhaul.peak - level)
            return self._time_of(left) if left > 0 else math.inf
        levels = np.array([-math.log(level)])
        ages = times_of_hazards(
            lambda ages: self._renewed_hazard(overhaul.time, ages), levels, self.system.landmarks, 1e-11
        )
        return overhaul.time + float(ages[0])

    def _time_of(self, reliability: float) -> float:
        return float(
            times_of_hazards(self.system.cumulative_hazard, np.array([-math.log(reliability)]), self.system.landmarks)[
                0
            ]
        )

    def _irreversible_loss(self, start: float, end: float) -> float:
        """The integral contribution of base and support. The rest is integrated too, to find a missed jump."""
        lasting, high = self.roles != "restorable", math.log(end)
        low = math.log(start) if start else high - 300
        edges = np.array([low, high]) if start else high - np.array([300, 150, 80, 40, 20, 10, 5, 2, 0.0])

        def by_role(logs: Floats) -> Floats:
            contributions = np.nan_to_num(self.contributions(np.exp(logs))[1], nan=0, posinf=0) * np.exp(logs)
            return np.array([contributions[lasting].sum(axis=0), contributions[~lasting].sum(axis=0)])

        tolerance = 1e-6 if current_pass().used_grid else 1e-9
        edges = np.union1d(edges, self.system.landmarks.log_kinks(low, high))
        loss, rest = integrate_panels(by_role, edges, tolerance=tolerance).sum(axis=1)
        before, after = self.system.availability(np.array([start, end])).down
        if abs(loss + rest - (after - before)) > 1e-4 * after:
            raise NotAvailable(
                'the reliability jumps, and the shift method cannot share that among the roles. Use "renewal"'
            )
        return float(loss)
