"""SHA-256 of files and data."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from greychain.panel.panel import Panel


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest_of_parts(digests: Iterable[str]) -> str:
    return hashlib.sha256("".join(digests).encode()).hexdigest()


def panel_digest(panel: Panel) -> str:
    digest = hashlib.sha256(repr((panel.names.tolist(), list(panel.drivers), panel.calendars)).encode())
    for numbers in (panel.lengths, panel.starts, panel.values, *panel.drivers.values()):
        digest.update(np.where(np.isnan(numbers), np.nan, numbers).astype("<f8").tobytes())  # one NaN of the many
    return digest.hexdigest()
