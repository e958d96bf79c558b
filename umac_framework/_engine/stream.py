"""Frames in their own order, whoever simulates them and whenever they finish.

Every decision is taken on this stream, so results do not depend on the number of workers.
"""

import warnings
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass

from umac_framework._engine.job import Batch, Job
from umac_framework._engine.workers import Workers
from umac_framework._results import Frame, Store
from umac_framework._support.errors import UmacWarning

BATCH_SECONDS = 0.2
"""Long enough to hide the cost of sending and storing a batch, short enough to lose little."""
PAGE_FRAMES = 4096
PIECES_AHEAD = 16
"""For each batch under way: how far the workers may run ahead of a slow frame."""


@dataclass(eq=False)
class Order:
    """A request for frames. Setting `closed` drops those not yet delivered."""

    job: Job
    numbers: range
    closed: bool = False
    frame_seconds: float = BATCH_SECONDS
    """As last measured."""


@dataclass(eq=False)
class _Piece:
    order: Order
    numbers: range
    frames: list[Frame] | None = None
    future: "Future[Batch] | None" = None


class FrameSource:
    """Takes frames from the store, and has the workers simulate those that it lacks."""

    def __init__(self, store: Store, workers: Workers) -> None:
        self._store, self._workers = store, workers
        self._warned: set[str] = set()

    def stream(self, orders: Iterable[Order]) -> Generator[tuple[Order, Frame], None, None]:
        """Yield each order's frames in turn. Workers go on to the next order without a pause."""
        pieces = (piece for order in orders for piece in self._split(order))
        queue: deque[_Piece] = deque()
        try:
            while self._advance(queue, pieces):
                while queue and (queue[0].frames is not None or queue[0].order.closed):
                    piece = queue.popleft()
                    _cancel(piece)
                    for frame in piece.frames or ():
                        if not piece.order.closed:
                            yield piece.order, frame
        finally:
            for piece in queue:
                _cancel(piece)

    def warn(self, messages: Iterable[str]) -> None:
        """Issue each warning once."""
        for message in messages:
            if message not in self._warned:
                self._warned.add(message)
                warnings.warn(message, UmacWarning, stacklevel=1)

    def _split(self, order: Order) -> Iterator[_Piece]:
        """Cut an order into runs of stored frames and batches to simulate, as late as possible."""
        for first in order.numbers[::PAGE_FRAMES]:
            page = range(first, min(first + PAGE_FRAMES, order.numbers.stop))
            stored = {frame.frame: frame for frame in self._store.frames(order.job.key, page)}
            start = page.start
            while start < page.stop:
                if order.closed:
                    return
                known = start in stored
                longest = PAGE_FRAMES if known else self._batch_size(order, start)
                stop, limit = start + 1, min(start + longest, page.stop)
                while stop < limit and (stop in stored) == known:
                    stop += 1
                numbers = range(start, stop)
                yield _Piece(order, numbers, [stored[n] for n in numbers] if known else None)
                start = stop

    def _batch_size(self, order: Order, start: int) -> int:
        fair_share = (order.numbers.stop - start) // self._workers.capacity()
        return max(1, min(int(BATCH_SECONDS / order.frame_seconds), fair_share))

    def _advance(self, queue: deque[_Piece], pieces: Iterator[_Piece]) -> bool:
        """Keep the workers busy and store what they finish. Return whether anything is left."""
        try:
            self._submit(queue, pieces)
            self._collect(queue)
        except BrokenExecutor:
            self._workers.recover()
            for piece in queue:
                piece.future = None
        except self._workers.lost_work:
            raise OSError(
                "the cluster gave up some frames: check that its scheduler runs and that its "
                "workers have memory enough, then repeat the command to resume"
            ) from None
        return bool(queue)

    def _submit(self, queue: deque[_Piece], pieces: Iterator[_Piece]) -> None:
        capacity = self._workers.capacity()
        waiting = [piece for piece in queue if piece.frames is None]
        while len(waiting) < capacity and len(queue) < PIECES_AHEAD * capacity:
            if (piece := next(pieces, None)) is None:
                break
            queue.append(piece)
            if piece.frames is None:
                waiting.append(piece)
            elif piece is queue[0]:
                break  # stored frames may be all that is wanted
        for piece in waiting:
            if piece.future is None:
                piece.future = self._workers.submit(piece.order.job, piece.numbers)

    def _collect(self, queue: deque[_Piece]) -> None:
        running = {piece.future: piece for piece in queue if piece.future is not None}
        if not running or queue[0].frames is not None:
            return
        done = wait(running, timeout=1, return_when=FIRST_COMPLETED).done
        # Good batches first, so that they are stored before a failed one raises.
        for future in sorted(done, key=lambda f: f.cancelled() or f.exception() is not None):
            piece, batch = running[future], future.result()
            self._store.add_frames(batch.setup, batch.frames)
            piece.frames, piece.future = batch.frames, None
            seconds = sum(frame.seconds for frame in batch.frames)
            piece.order.frame_seconds = max(seconds / len(batch.frames), 1e-6)
            self.warn(batch.setup.warnings)


def _cancel(piece: _Piece) -> None:
    if piece.future is not None:
        piece.future.cancel()
