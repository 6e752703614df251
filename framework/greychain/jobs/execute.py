"""Carrying out a request: read, evaluate on an engine, and save."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from greychain.basics.errors import FitError
from greychain.basics.text import Text
from greychain.engines import Progress, Resources, open_engine
from greychain.engines.chunks import evaluate_chunks
from greychain.engines.parts import PartsDoNotStandAlone, evaluate_parts
from greychain.evaluation.findings import Run
from greychain.jobs.request import Request
from greychain.output.record import Provenance
from greychain.output.saving import Destination, staging_for, write_results
from greychain.panel.panel import Panel
from greychain.reading.read import read_panel

MOST_REASONS = 5

READ_WHOLE = Text(
    "The Parquet folder was read whole, not part by part, because {reason}",
    zh="Parquet 文件夹已整体读取，而非逐个分区读取，原因：{reason}",
)


class Outcome(NamedTuple):
    run: Run
    provenance: Provenance
    files: list[Path]


def execute(
    request: Request, resources: Resources, target: Destination | None = None, progress: Progress | None = None
) -> Outcome:
    experiment, path = request.experiment, request.experiment.data.path
    provenance = Provenance.of(experiment, request.config_file)
    with ExitStack() as stack:
        # Whatever can be refused is refused before the work, not after it.
        staging = stack.enter_context(staging_for(target, provenance)) if target else None
        engine = stack.enter_context(open_engine(resources))
        run, warnings = None, []
        if staging and target and target.format == "parquet" and path and Path(path).is_dir():
            try:
                parts, notes, digest = evaluate_parts(experiment, engine, [staging.path, target.folder], progress)
                provenance = replace(provenance, digest=digest)
                run = Run(experiment, parts, notes, provenance.changes_since(request.recorded))
            except PartsDoNotStandAlone as reason:
                warnings.append(READ_WHOLE.format(reason=reason))
        if run is None:
            panel = request.source if isinstance(request.source, Panel) else read_panel(experiment.data, request.source)
            provenance = provenance.with_data(experiment, panel)
            chunks = evaluate_chunks(experiment, panel, engine, resources.chunk_size, progress)
            run = Run(experiment, chunks, panel.notes, [*provenance.changes_since(request.recorded), *warnings])
        files = write_results(run, provenance, target, staging) if target and staging and run.summary.forecasts else []
    return Outcome(run, provenance, files)


def require_forecasts(run: Run) -> None:
    if run.summary.forecasts:
        return
    failures = run.head("failures", MOST_REASONS)
    final = failures[failures["cutoff"].isna()].drop_duplicates(["series", "reason"]).head(MOST_REASONS)
    lines = [f"\n  {row.model} on {row.series}: {row.reason}" for row in final.itertuples()]
    raise FitError(f"no forecast could be made.{''.join(lines)}")
