"""`greychain rank`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from greychain.basics.text import Caution, Text
from greychain.cli.console import AsJson, described, print_json, records, show_notes, show_table, warn
from greychain.cli.data_flags import DataFile, with_data_flags
from greychain.reading.spec import FORECASTING_KEYS

SUMMARY = Text(
    "Rank a table's columns by their grey relational degree to one of them.",
    zh="按与参考列的灰色关联度，对表中各列排序。",
)
REFERENCE = Text(
    "The column of actual values, or that the factors explain.", zh="参考列：实际值，或各因素所要解释的量。"
)
SCALE = Text(
    "How columns are scaled. Factors in different units need it.", zh="各列的无量纲化方式。量纲不同的因素必须指定。"
)
RHO = Text("Deng's distinguishing coefficient.", zh="邓氏关联度的分辨系数。")
DEGREE = Text(
    "deng; absolute, relative or synthetic, which ignore level and suit factors; or a plugin's degree.",
    zh="deng（邓氏）；absolute、relative 或 synthetic（不考虑水平，适用于因素分析）；或插件提供的关联度。",
)
THETA = Text("The absolute degree's share of the synthetic one.", zh="综合关联度中绝对关联度的权重。")
OUT = Text("Save the table and a chart in this folder.", zh="把表格和图保存到此文件夹。")
TITLE = Text(
    "Ranking against '{reference}' ({degree} degree, scale {scale})",
    zh="与“{reference}”的关联度排序（degree 为 {degree}，scale 为 {scale}）",
)
SAVED = Text("Saved in {folder}: {names}", zh="已保存到 {folder}：{names}")


@with_data_flags(without=FORECASTING_KEYS)
@described(SUMMARY)
def rank(
    file: DataFile,
    data: dict[str, Any],
    reference: Annotated[str, typer.Option(metavar="COLUMN", help=REFERENCE)],
    scale: Annotated[str, typer.Option(metavar="none|initial|mean|minmax", help=SCALE)] = "none",
    rho: Annotated[float, typer.Option(help=RHO)] = 0.5,
    degree: Annotated[str, typer.Option(metavar="NAME", help=DEGREE)] = "deng",
    theta: Annotated[float, typer.Option(help=THETA)] = 0.5,
    out: Annotated[Path | None, typer.Option("--out", metavar="DIR", help=OUT)] = None,
    as_json: AsJson = False,
) -> None:
    from greychain.jobs.rank_columns import rank_columns
    from greychain.jobs.request import data_spec

    options: dict[str, Any] = {"reference": reference, "scale": scale, "rho": rho, "degree": degree, "theta": theta}
    table, notes = rank_columns(file, spec=data_spec(data), **options)
    title, shown, saved = TITLE.format(**options), table.dropna(axis=1), None
    if "rmse" not in shown:  # the units differ, and these two depend on them
        shown = shown.drop(columns=["absolute_degree", "synthetic_degree"], errors="ignore")
    if out:
        from greychain.jobs.rank_saving import save_ranking

        saved = save_ranking(shown, notes, title, {"file": file, **options, **data}, out.expanduser())
    if as_json:
        print_json({"ranking": records(table), "notes": notes})
    else:
        show_notes(note for note in notes if isinstance(note, Caution))
        show_table(shown, title)
        show_notes(note for note in notes if not isinstance(note, Caution))
    if saved:
        warn(SAVED.format(folder=out, names=", ".join(file.name for file in saved)))
