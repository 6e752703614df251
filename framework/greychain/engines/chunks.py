"""Cutting a panel into chunks and evaluating them."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from greychain.config.experiment import Experiment
from greychain.engines.engine import AHEAD, Engine, InProcess, Progress
from greychain.evaluation.chunk import Chunk, evaluate
from greychain.panel.panel import Panel
from greychain.panel.relatives import with_relatives

CHUNK_VALUES = 400_000
FIRST_WATCHED = 8
WATCHED_SECONDS = 1.0


def evaluate_chunks(
    experiment: Experiment,
    panel: Panel,
    engine: Engine,
    size: int | None,
    progress: Progress | None,
    task: Callable[[Experiment, Panel], Chunk] = evaluate,
) -> list[Chunk]:
    """Chunks are big, since each costs a fit for every length in it. Under a progress bar they start small."""
    panel = with_relatives(panel)
    shipped = panel.relatives if not isinstance(engine, InProcess) else None
    largest = size or _usual_size(panel, engine.workers)
    step = min(largest, FIRST_WATCHED) if progress and not size and engine.workers == 1 else largest

    def pieces() -> Iterator[Panel]:
        start = 0
        while start < len(panel):
            series = np.arange(start, min(start + step, len(panel)))
            start += len(series)
            piece = panel if len(series) == len(panel) else panel.take(series)
            yield (
                replace(piece, relatives=shipped.only(piece.groups)) if shipped and piece.groups is not None else piece
            )

    chunks, done, before = [], 0, time.monotonic()
    for chunk in engine.map(task, experiment, pieces()):
        chunks.append(chunk)
        done += len(chunk.panel)
        if progress:
            progress(done / len(panel))
        if time.monotonic() - before < WATCHED_SECONDS:
            step = min(largest, 4 * step)
        before = time.monotonic()
    return chunks


def _usual_size(panel: Panel, workers: int) -> int:
    by_memory = CHUNK_VALUES * len(panel) // max(len(panel.values), 1)
    share = -(-len(panel) // (AHEAD * workers))
    if workers > 1 and panel.groups is not None:
        # Each chunk carries its groups whole, so a large group is cut into few chunks.
        by_memory = max(by_memory, int(np.bincount(panel.groups).max()) // workers)
    return max(1, by_memory if workers == 1 else min(by_memory, share))
