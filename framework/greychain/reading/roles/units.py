"""Series whose unit, given in a column of its own, changes."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from greychain.basics.text import Text
from greychain.reading.names import folded, is_unit_name
from greychain.reading.roles.roles import Roles
from greychain.reading.table import Codes, Column

_CHANGES = Text(
    "Column '{column}' changes from '{one}' in row {row} to '{other}' in row {other_row}. "
    "Convert the values to one unit, and write it in every row.",
    zh="“{column}”列由第 {row} 行的“{one}”变为第 {other_row} 行的“{other}”。请将数值换算为同一单位，并统一该列。",
)


def unit_problems(
    roles: Roles, series: Codes, values: NDArray[np.float64], unwanted: NDArray[np.bool_] | None
) -> dict[int, str]:
    problems: dict[int, str] = {}
    table, height = roles.table, len(roles.table.rows)
    for column in table.columns:
        if not is_unit_name(column.name) or column in roles.keys or column.is_numeric or len(column.sample) < 2:
            continue
        units = Column.of_texts("", list(map(folded, column.texts)), column.codes)
        stated = np.array(list(map(bool, units.texts)))[units.codes]
        used = np.tile(stated, len(roles.values)) & ~np.isnan(values)
        cells = np.flatnonzero(used if unwanted is None else used & ~unwanted)
        cells = cells[np.argsort(series[cells], kind="stable")]
        owners, rows = series[cells], cells % height
        changes = np.flatnonzero((np.diff(owners) == 0) & (np.diff(units.codes[rows]) != 0))
        for change in changes[np.unique(owners[changes], return_index=True)[1]].tolist():
            one, other = rows[change : change + 2].tolist()
            problems[int(owners[change])] = _CHANGES.format(
                column=column.name,
                one=column.text_at(one)[:60],
                row=table.rows[one],
                other=column.text_at(other)[:60],
                other_row=table.rows[other],
            )
    return problems
