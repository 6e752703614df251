"""`greychain run` and `greychain forecast`."""

from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from greychain.basics.choices import FigureFormat, Report, TableFormat
from greychain.basics.text import Text
from greychain.cli.console import AsJson, described
from greychain.cli.data_flags import DataFile, with_data_flags
from greychain.registry.names import BuiltIn

Config = Annotated[
    Path,
    typer.Argument(
        metavar="CONFIG",
        help=Text("An experiment's YAML file, or a run.json.", zh="实验的 YAML 文件，或一个 run.json。"),
    ),
]
AllowLocal = Annotated[
    bool,
    typer.Option(
        "--allow-local-plugins",
        help=Text(
            "Run the Python files that the experiment lists in `plugins`.",
            zh="运行实验的 `plugins` 中列出的 Python 文件。",
        ),
    ),
]
Out = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR",
        help=Text(
            "Write the tables, report, figures and run.json here.", zh="把表格、报告、图和 run.json 保存到此文件夹。"
        ),
    ),
]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help=Text("Override a key, such as backtest.origins=3.", zh="覆盖某个键，如 backtest.origins=3。"),
    ),
]
Reports = Annotated[
    list[str] | None,
    typer.Option(
        "--report",
        metavar="|".join(get_args(Report)),
        help=Text(
            "What to write in --out; repeat for more.  [default: html]", zh="要保存的报告；可重复给出。  [默认：html]"
        ),
    ),
]
Format = Annotated[TableFormat, typer.Option(help=Text("The format of the tables in --out.", zh="所保存表格的格式。"))]
Figures = Annotated[FigureFormat, typer.Option(help=Text("The format of the figures in --out.", zh="所保存图的格式。"))]
Jobs = Annotated[
    int,
    typer.Option(
        metavar="N",
        help=Text(
            "Share the series among this many processes; -1 for one a core.",
            zh="用多少个进程分担各序列；-1 表示每核一个。",
        ),
    ),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help=Text("Run on this Dask scheduler.", zh="在此 Dask 调度器上运行。"))
]
ChunkSize = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help=Text("Series in a unit of work. Results do not change.", zh="每个工作单元的序列数，不影响结果。"),
    ),
]


@described(
    Text("Run an experiment: backtest its models, rank them and forecast.", zh="运行实验：回测各模型、排名并预测。")
)
def run(
    config: Config,
    out: Out = None,
    reports: Reports = None,
    overrides: Overrides = None,
    format: Format = "csv",
    figures: Figures = "png",
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    chunk_size: ChunkSize = None,
    allow_local_plugins: AllowLocal = False,
    as_json: AsJson = False,
) -> None:
    from greychain.cli.watching import run_and_show
    from greychain.engines import Resources
    from greychain.jobs.request import Request
    from greychain.output.saving import destination

    target = destination(out, format, None, figures, reports or None)
    request = Request.of_config(config, overrides or [], allow_local_plugins)
    run_and_show(request, Resources(jobs, scheduler, chunk_size), target, as_json)


@with_data_flags()
@described(Text("Forecast the series in a data file, with no config.", zh="预测数据文件中的序列，无需配置。"))
def forecast(
    file: DataFile,
    data: dict[str, Any],
    model: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help=Text(
                "A model or recipe; repeat to compare.  [default: auto]",
                zh="模型或配方；可重复给出以作比较。  [默认：auto]",
            ),
        ),
    ] = None,
    horizon: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help=Text("Steps ahead.  [default: a season, or 5]", zh="预测步数。  [默认：一个季节周期，或 5]"),
        ),
    ] = None,
    level: Annotated[
        list[float] | None,
        typer.Option(
            metavar="PERCENT",
            help=Text(
                "An interval; repeat for more.  [default: 80, 95]",
                zh="预测区间的置信水平；可重复给出。  [默认：80、95]",
            ),
        ),
    ] = None,
    out: Out = None,
    reports: Reports = None,
    overrides: Overrides = None,
    format: Format = "csv",
    figures: Figures = "png",
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    chunk_size: ChunkSize = None,
    as_json: AsJson = False,
) -> None:
    from greychain.cli.watching import run_and_show
    from greychain.engines import Resources
    from greychain.jobs.request import Request
    from greychain.output.saving import destination

    target = destination(out, format, None, figures, reports or None)
    request = Request.of_data(file, data, model or BuiltIn("auto"), horizon, level, overrides or [])
    run_and_show(request, Resources(jobs, scheduler, chunk_size), target, as_json)
