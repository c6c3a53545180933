"""Keeps Python's garbage collector on the thread that owns the Qt objects. Importing this loads no Qt.

Left to itself, it runs on whichever thread happens to allocate. A scene or a plot destroyed there crashes the program.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from relidraw.model.progress import listening, reporter

_INTERVAL_MS = 500


def collect_what_is_due() -> None:
    counts = enumerate(zip(gc.get_count(), gc.get_threshold(), strict=True))
    if due := [generation for generation, (count, threshold) in counts if count > threshold]:
        gc.collect(max(due))


@contextmanager
def collection_by_event_loop() -> Iterator[None]:
    from PySide6.QtCore import QTimer

    timer = QTimer(interval=_INTERVAL_MS)
    timer.timeout.connect(collect_what_is_due)
    timer.start()
    with collection_held():
        try:
            yield
        finally:
            timer.stop()


@contextmanager
def collection_by_progress() -> Iterator[None]:
    """For drawing with no event loop: the collector runs where long loops report their progress."""
    pass_on = reporter()

    def listen(stage: str, fraction: float | None) -> None:
        collect_what_is_due()
        pass_on(stage, fraction)

    with collection_held(), listening(listen):
        yield


@contextmanager
def collection_held() -> Iterator[None]:
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.collect()
            gc.enable()
