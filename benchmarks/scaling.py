"""How time and memory grow with the size of a model."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import relidraw
from benchmarks.measuring import Row, peak_memory, time_ratio
from benchmarks.networks import pairs


def of_blocks(count: int, times: int = 200) -> Callable[[], object]:
    return partial(relidraw.evaluate, pairs(count // 2).project(), times=np.linspace(1, 100, times), importance=True)


def of_states(count: int) -> Callable[[], object]:
    project = relidraw.Project()
    chain = project.add_diagram("Chain", "states")
    for state in range(count):
        chain.add_node(str(state), "state", down=state == count - 1)
        if state:
            chain.add_link(str(state - 1), str(state), rate=1.0)
            chain.add_link(str(state), str(state - 1), rate=1.0)
    return partial(relidraw.evaluate, project)


def rows(data: Path) -> Iterator[Row]:
    for noun, size, run_of in (
        ("blocks", 200, of_blocks),
        ("states of a birth–death chain", 2000, of_states),
        ("times", 200, partial(of_blocks, 200)),
    ):
        small, large = run_of(size), run_of(10 * size)
        yield Row(f"time for {10 * size:,} {noun}", f"{size:,}", time_ratio(large, small, 4)[0], 12)
        yield Row(f"memory for {10 * size:,} {noun}", f"{size:,}", peak_memory(large) / peak_memory(small), 12)
