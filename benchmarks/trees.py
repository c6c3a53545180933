"""The top event of the Aralia trees, from the file, beside SCRAM."""

import math
import re
import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import relidraw
from benchmarks.measuring import Row, best_time

_PATIENCE_SECONDS = 20


def with_scram(path: Path) -> float:
    command = ["scram", "--bdd", "--probability", "true", "-l", "1", str(path)]
    report = subprocess.run(command, capture_output=True, text=True, timeout=_PATIENCE_SECONDS, check=True).stdout
    return float(re.findall(r'<sum-of-products[^>]* probability="([^"]+)"', report)[0])


def with_relidraw(path: Path) -> float:
    result = relidraw.evaluate(relidraw.load(path), times=1, only="unavailability", method="exact")
    return float(result.curves["unavailability"][0])


def rows(data: Path) -> Iterator[Row]:
    ours, theirs, count, agrees = 0.0, 0.0, 0, True
    for path in sorted(path for path in (data / "aralia").iterdir() if path.suffix == ".xml"):
        try:
            their_time, their_answer = best_time(partial(with_scram, path), 2)
        except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
            continue
        our_time, our_answer = best_time(partial(with_relidraw, path), 2)
        ours, theirs, count = ours + our_time, theirs + their_time, count + 1
        agrees &= math.isclose(our_answer, their_answer, rel_tol=1e-5)
    yield Row(f"{count} Aralia trees, from the file", "SCRAM", ours / theirs, 1, agrees)
