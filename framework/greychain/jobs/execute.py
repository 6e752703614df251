"""Carrying out a request: read, evaluate on an engine, and save."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, cast

from greychain.basics.errors import FitError
from greychain.basics.text import Caution, Text, joined
from greychain.chain.shadowing import shadow_notes
from greychain.engines import Progress, Resources, open_engine
from greychain.engines.chunks import evaluate_chunks
from greychain.engines.engine import Engine
from greychain.engines.parts import PartsDoNotStandAlone, evaluate_parts
from greychain.evaluation.findings import Run
from greychain.jobs.request import Request
from greychain.output.record import Provenance
from greychain.output.saving import Destination, staging_for, write_results
from greychain.panel.panel import Panel
from greychain.planning.sums import unreconciled_total
from greychain.reading.read import read_panel

MOST_REASONS = 5

READ_WHOLE = Text(
    "The Parquet folder was read whole, not part by part, because {reason}",
    zh="Parquet 文件夹已整体读取，而非逐个分区读取，原因：{reason}",
)
NEEDS_ALL = Text("related series and plans need all of the data", zh="关联序列和规划需要用到全部数据")
NO_FORECAST = Text("no forecast could be made.{reasons}", zh="未能得出任何预测。{reasons}")
FAILURE = Text("\n  {model} on {series}: {reason}", zh="\n  模型 {model}，序列 {series}：{reason}")
WARNING = Text("\nWarning: {note}", zh="\n警告：{note}")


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
        run, warnings = None, shadow_notes(experiment)
        if staging and target and target.format == "parquet" and path and Path(path).is_dir():
            try:
                if experiment.plan or experiment.data.related:
                    raise PartsDoNotStandAlone(NEEDS_ALL)
                parts, notes, digest = evaluate_parts(experiment, engine, [staging.path, target.folder], progress)
                provenance = replace(provenance, digest=digest)
                run = Run(experiment, parts, notes, [*provenance.changes_since(request.recorded), *warnings])
            except PartsDoNotStandAlone as reason:
                warnings.append(READ_WHOLE.format(reason=reason))
        if run is None:
            panel = request.source if isinstance(request.source, Panel) else read_panel(experiment.data, request.source)
            provenance = provenance.with_data(experiment, panel)
            warnings[:0] = provenance.changes_since(request.recorded)
            run = _evaluated(request, panel, engine, resources.chunk_size, progress, warnings)
        files = write_results(run, provenance, target, staging) if target and staging and run.summary.forecasts else []
    return Outcome(run, provenance, files)


def _evaluated(
    request: Request, panel: Panel, engine: Engine, size: int | None, progress: Progress | None, warnings: list[str]
) -> Run:
    experiment = request.experiment
    if experiment.plan is None:
        totals, notes = unreconciled_total(panel)
        chunks = evaluate_chunks(experiment, panel, engine, size, progress)
        return Run(experiment, chunks, panel.notes, [*warnings, *notes], totals)
    from greychain.planning.plan import Plan, PlannedRun
    from greychain.planning.scenarios import ScenarioChunk, evaluate_scenarios

    plan = Plan(experiment, panel, request.recorded)
    chunks = evaluate_chunks(plan.experiment, plan.panel, engine, size, progress, evaluate_scenarios)
    return PlannedRun(plan, cast(list[ScenarioChunk], chunks), warnings)


def require_forecasts(run: Run) -> None:
    if run.summary.forecasts:
        return
    failures = run.head("failures", MOST_REASONS)
    final = failures[failures["cutoff"].isna()].drop_duplicates(["series", "reason"]).head(MOST_REASONS)
    lines = [FAILURE.format(model=row.model, series=row.series, reason=row.reason) for row in final.itertuples()]
    lines += [WARNING.format(note=note) for note in run.assumptions if isinstance(note, Caution)][:MOST_REASONS]
    raise FitError(NO_FORECAST.format(reasons=joined(lines, "", "")))
