"""`greychain rank`."""

from typing import Annotated, Any

import typer

from greychain.cli.console import AsJson, print_json, records, show_table, warn
from greychain.cli.data_flags import DataFile, with_data_flags
from greychain.reading.spec import FORECASTING_KEYS


@with_data_flags(without=FORECASTING_KEYS)
def rank(
    file: DataFile,
    data: dict[str, Any],
    reference: Annotated[str, typer.Option(metavar="COLUMN", help="The column of actual values.")],
    scale: Annotated[str, typer.Option(metavar="none|initial|mean|minmax", help="How columns are scaled.")] = "none",
    rho: Annotated[float, typer.Option(help="Deng's distinguishing coefficient.")] = 0.5,
    degree: Annotated[
        str,
        typer.Option(metavar="deng|absolute|relative|synthetic", help="All but Deng's ignore level: use on factors."),
    ] = "deng",
    theta: Annotated[float, typer.Option(help="The absolute degree's share of the synthetic one.")] = 0.5,
    as_json: AsJson = False,
) -> None:
    """Rank a table's columns by their grey relational degree to one of them."""
    from greychain import api

    table = api.rank(file, reference, scale=scale, rho=rho, degree=degree, theta=theta, **data)
    if as_json:
        print_json({"ranking": records(table), "notes": table.attrs["notes"]})
        return
    show_table(table.dropna(axis=1, how="all"), f"Ranking against '{reference}' ({degree} degree, scale {scale})")
    for note in table.attrs["notes"]:
        warn(f"Note: {note}")
