"""State processes: engines that know only state indices and arrays."""

from relidraw.model.process.base import StateProcess
from relidraw.model.process.markov import markov_process
from relidraw.model.process.time_varying import TimeVaryingChain

__all__ = ["StateProcess", "TimeVaryingChain", "markov_process"]
