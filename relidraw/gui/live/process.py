"""The window's handle on one worker process. Threads do all the waiting, so no call here blocks."""

import atexit
import multiprocessing
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue

from relidraw.gui.live.worker import Message, serve


class WorkerProcess:
    """`receive` is called from another thread. Its last message is "died"."""

    def __init__(self, receive: Callable[["WorkerProcess", Message], None]) -> None:
        context = multiprocessing.get_context("spawn")
        self._their_orders, self._orders = context.Pipe(duplex=False)
        self._replies, self._their_replies = context.Pipe(duplex=False)
        # It is no daemon, because a daemon may not start processes of its own.
        self._process = context.Process(target=serve, args=(self._their_orders, self._their_replies))
        self._outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self._receive = receive
        self._is_killed = False
        self._writer = threading.Thread(target=self._write, daemon=True)
        threading.Thread(target=self._read, daemon=True).start()
        self._writer.start()
        atexit.register(self._end_at_exit)

    @property
    def pid(self) -> int | None:
        return self._process.pid

    def send(self, order: bytes) -> None:
        self._outbox.put(order)

    def kill(self) -> None:
        self._is_killed = True
        self._outbox.put(None)
        if self.pid is not None:
            self._process.kill()

    def _end_at_exit(self) -> None:
        self.kill()
        self._writer.join()

    def _write(self) -> None:
        with suppress(OSError), self._orders:
            with self._their_orders, self._their_replies:
                self._process.start()
            while (order := self._outbox.get()) is not None:
                self._orders.send_bytes(order)
        if self.pid is not None:
            self._process.kill()
            self._process.join()
        atexit.unregister(self._end_at_exit)

    def _read(self) -> None:
        try:
            with suppress(EOFError, OSError), self._replies:
                while not self._is_killed:
                    self._deliver(self._replies.recv())
        finally:
            self._deliver(Message("died"))

    def _deliver(self, message: Message) -> None:
        if not self._is_killed:
            self._receive(self, message)
