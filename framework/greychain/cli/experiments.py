"""`greychain run` and `greychain forecast`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from greychain.basics.choices import FigureFormat, TableFormat
from greychain.cli.console import AsJson
from greychain.cli.data_flags import DataFile, with_data_flags

Config = Annotated[Path, typer.Argument(metavar="CONFIG", help="An experiment's YAML file, or a run.json.")]
AllowLocal = Annotated[
    bool, typer.Option("--allow-local-plugins", help="Run the Python files that the experiment lists in `plugins`.")
]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the tables, report, figures and run.json here.")]
Overrides = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a key, such as backtest.origins=3.")
]
Format = Annotated[TableFormat, typer.Option(help="The format of the tables in --out.")]
Figures = Annotated[FigureFormat, typer.Option(help="The format of the figures in --out.")]
Jobs = Annotated[int, typer.Option(metavar="N", help="Share the series among this many processes; -1 for one a core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
ChunkSize = Annotated[int | None, typer.Option(metavar="N", help="Series in a unit of work. Results do not change.")]


def run(
    config: Config,
    out: Out = None,
    overrides: Overrides = None,
    format: Format = "csv",
    figures: Figures = "png",
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    chunk_size: ChunkSize = None,
    allow_local_plugins: AllowLocal = False,
    as_json: AsJson = False,
) -> None:
    """Run an experiment: backtest its models, rank them and forecast."""
    from greychain.cli.watching import run_and_show
    from greychain.engines import Resources
    from greychain.jobs.request import Request
    from greychain.output.saving import destination

    target = destination(out, format, None, figures)
    request = Request.of_config(config, overrides or [], allow_local_plugins)
    run_and_show(request, Resources(jobs, scheduler, chunk_size), target, as_json)


@with_data_flags()
def forecast(
    file: DataFile,
    data: dict[str, Any],
    model: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A model or recipe; repeat to compare.  [default: auto]")
    ] = None,
    horizon: Annotated[int | None, typer.Option(metavar="N", help="Steps ahead.  [default: a season, or 5]")] = None,
    level: Annotated[
        list[float] | None, typer.Option(metavar="PERCENT", help="An interval; repeat for more.  [default: 80, 95]")
    ] = None,
    out: Out = None,
    overrides: Overrides = None,
    format: Format = "csv",
    figures: Figures = "png",
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    chunk_size: ChunkSize = None,
    as_json: AsJson = False,
) -> None:
    """Forecast the series in a data file, with no config."""
    from greychain.cli.watching import run_and_show
    from greychain.engines import Resources
    from greychain.jobs.request import Request
    from greychain.output.saving import destination

    target = destination(out, format, None, figures)
    request = Request.of_data(file, data, model or "auto", horizon, level, overrides or [])
    run_and_show(request, Resources(jobs, scheduler, chunk_size), target, as_json)
