"""Events a second on one core, beside SimPy and RePyability in the same run: `python benchmarks/simulation.py`."""

import random
import sys
import time
import tracemalloc
from collections.abc import Callable, Generator
from typing import Any

import relidraw

REPEATS = 3
LIFE_SHAPE, LIFE_SCALE, MEAN_REPAIR = 2.0, 10.0, 4.0
LIFE = {"law": "weibull", "shape": LIFE_SHAPE, "scale": LIFE_SCALE}
REPAIR = {"law": "exponential", "mean": MEAN_REPAIR}
BRIDGE = [
    ("s", "a"),
    ("s", "b"),
    ("a", "d"),
    ("b", "e"),
    ("a", "c"),
    ("b", "c"),
    ("c", "d"),
    ("c", "e"),
    ("d", "t"),
    ("e", "t"),
]

# How many events a run had, and the unavailability that it found.
Run = Callable[[], tuple[float, float]]


def group_project() -> relidraw.Project:
    project = relidraw.Project()
    project.add_diagram("Group", "standby", units=3, life=LIFE, repair=REPAIR)
    return project


def bridge_project() -> relidraw.Project:
    project = relidraw.Project()
    bridge = project.add_diagram("Bridge", "blocks")
    bridge.add_node("s", "start")
    bridge.add_node("t", "end")
    for name in "abcde":
        bridge.add_node(name, "block", life=LIFE, repair=REPAIR)
    for ends in BRIDGE:
        bridge.add_link(*ends)
    return project


def with_relidraw(project: relidraw.Project, events: float = 4e7) -> tuple[float, float]:
    """The public call, with all its statistics and all its experiments."""
    result = relidraw.evaluate(project, method="simulate", precision=1e-9, budget=events, jobs=1)
    return result.to_dict()["simulation"]["events"], result.measures["unavailability"]


def with_simpy(duration: float = 2e6) -> tuple[float, float]:
    """A failure and the end of a repair count as one event each, as they do in Relidraw."""
    import simpy

    environment, draws = simpy.Environment(), random.Random(0)
    spares, crew = simpy.Store(environment), simpy.Resource(environment)
    events, down_time = 0, 0.0

    def repair() -> Generator[Any, Any, None]:
        nonlocal events
        with crew.request() as turn:
            yield turn
            yield environment.timeout(draws.expovariate(1 / MEAN_REPAIR))
        events += 1
        spares.put("unit")

    def work() -> Generator[Any, Any, None]:
        nonlocal events, down_time
        while True:
            wanted_at = environment.now
            yield spares.get()
            down_time += environment.now - wanted_at
            yield environment.timeout(draws.weibullvariate(LIFE_SCALE, LIFE_SHAPE))
            events += 1
            environment.process(repair())

    spares.items += ["unit"] * 3
    environment.process(work())
    environment.run(duration)
    return events, down_time / duration


def with_repyability(duration: float = 2e4, runs: int = 1000) -> tuple[float, float]:
    import surpyval
    from repyability import RepairableRBD

    life, repair = (
        surpyval.Weibull.from_params([LIFE_SCALE, LIFE_SHAPE]),
        surpyval.Exponential.from_params([1 / MEAN_REPAIR]),
    )
    bridge = RepairableRBD(BRIDGE, {name: {"reliability": life, "repairability": repair} for name in "abcde"})
    result = bridge.availability(t_simulation=duration, mc_samples=runs, seed=0, engine="numba", n_jobs=1)
    # It does not count its events, so this is their expected number: two in each cycle of each block.
    events = 2 * 5 * duration * runs / (life.mean() + MEAN_REPAIR)
    return events, float(result.system_downtime) / (duration * runs)


def speed_of(run: Run) -> tuple[float, float]:
    """The best of a few runs, so that no compiler's time counts."""
    best = 0.0
    for _ in range(REPEATS):
        start = time.perf_counter()
        events, unavailability = run()
        best = max(best, events / (time.perf_counter() - start))
    return best, unavailability


def peak_memory(events: float) -> int:
    tracemalloc.start()
    with_relidraw(group_project(), events)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> int:
    agree = True
    for title, project, peer, run_peer, target in (
        ("three-unit standby group", group_project(), "SimPy", with_simpy, 50),
        ("repairable bridge", bridge_project(), "RePyability", with_repyability, 1),
    ):
        ours, theirs = speed_of(lambda project=project: with_relidraw(project)), speed_of(run_peer)
        ratio = ours[0] / theirs[0]
        agree &= abs(ours[1] / theirs[1] - 1) < 0.1
        print(
            f"{title}: {ratio:.1f} times {peer} (target {target}: {'met' if ratio >= target else 'NOT met'}); "
            f"{ours[0] / 1e6:.2f} and {theirs[0] / 1e6:.2f} million events a second; "
            f"unavailability {ours[1]:.4g} and {theirs[1]:.4g}"
        )
    print(f"peak memory at 10 times the events: {peak_memory(4e8) / peak_memory(4e7):.2f} times")
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
