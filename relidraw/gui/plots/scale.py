"""Maps values to the range 0 to 1 and names the ticks, so that the plot library never meets 1e-300 or infinity."""

import math
from dataclasses import dataclass

import numpy as np

from relidraw.model.figures import Floats
from relidraw.model.wording import number_text

_MOST_STEPS = 5
_LARGEST = 1e300
# A spread below this share of the values is rounding noise, and is drawn flat.
_NOISE = 1e-9


@dataclass(frozen=True)
class Scale:
    """On a log scale, `low` and `high` are powers of ten. A tick is a place from 0 to 1 with its text."""

    low: float
    high: float
    is_log: bool
    ticks: list[tuple[float, str]]

    def place(self, values: Floats) -> Floats:
        """NaN stands for what cannot be drawn."""
        with np.errstate(all="ignore"):
            places = ((np.log10(values) if self.is_log else values) - self.low) / (self.high - self.low)
        return np.where(np.isfinite(places), np.clip(places, -1, 2), np.nan)


def scale_for(values: Floats, is_log: bool, *, tight: bool = False, below_one: bool = False) -> Scale:
    """A `tight` scale ends at the largest value. With `below_one`, the values are differences from 1."""
    values = np.clip(values[np.isfinite(values)], -_LARGEST, _LARGEST)
    if is_log:
        return _log_scale(values[values > 0], tight)
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    if high - low <= max(_NOISE * abs(high), 1 / _LARGEST):
        low, high = (min(low, 0.0), max(high, 0.0)) if abs(high) > 1 / _LARGEST else (0.0, 1.0)
    elif 0 < low < high / 3:
        low = 0.0
    decade = 10.0 ** math.floor(math.log10((high - low) / _MOST_STEPS))
    step = next(f * decade for f in (1, 2, 5, 10, 20) if f * decade * _MOST_STEPS >= (high - low) * (1 - 1e-9))
    first = math.floor(low / step + 1e-6)
    last = math.floor(high / step + 1e-6) if tight else math.ceil(high / step - 1e-6)
    low, high = first * step, high if tight else last * step
    marks = [index * step for index in range(first, last + 1)]
    return Scale(low, high, False, [((mark - low) / (high - low), _tick_text(mark, below_one)) for mark in marks])


def _tick_text(value: float, below_one: bool) -> str:
    if below_one:
        return f"1 − {_tick_text(-value, False)}" if value else "1"
    if abs(value) >= 1e7:
        return (
            f"{number_text(float(f'{value:.11e}'.partition('e')[0]), 12)}e{math.floor(math.log10(abs(value)) + 1e-12)}"
        )
    return number_text(value, 12)


def _log_scale(values: Floats, tight: bool) -> Scale:
    powers = np.log10(values) if len(values) else np.zeros(1)
    high = float(powers.max()) if tight else math.ceil(powers.max() - 1e-9)
    low = min(math.floor(powers.min() + 1e-9), math.ceil(high) - 1)
    step = math.ceil((high - low) / (_MOST_STEPS + 1))
    marks = [power for power in range(low, math.floor(high + 1e-9) + 1) if power % step == 0]
    texts = [number_text(10.0**power) if -3 <= power <= 4 else f"1e{power}" for power in marks]
    return Scale(low, high, True, [((p - low) / (high - low), text) for p, text in zip(marks, texts, strict=True)])
