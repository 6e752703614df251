"""The `data:` keys of an experiment."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from greychain.basics import limits

FORECASTING_KEYS = ("drivers", "season", "gaps")  # they mean nothing to `rank`


def _as_name(value: Any) -> Any:
    """Python callers write `sheet=2`, `start=2000` or a date where YAML hands over text."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if value is None or isinstance(value, str | bool | list | tuple | Mapping):
        return value
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _as_names(value: Any) -> Any:
    if value is None:
        return []
    if hasattr(value, "tolist"):
        value = value.tolist()
    return [_as_name(item) for item in (value if isinstance(value, list | tuple | set | range) else [value])]


def _as_values(value: Any) -> Any:
    if isinstance(value, float) and math.isnan(value):
        return None
    if isinstance(value, Mapping):
        return {_as_name(name): _as_values(numbers) for name, numbers in value.items()}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [None if isinstance(number, float) and math.isnan(number) else number for number in value]
    return value


Name = Annotated[str | None, BeforeValidator(_as_name)]
Names = Annotated[list[str], BeforeValidator(_as_names, json_schema_input_type=str | list[str])]
Values = Annotated[
    list[float | None] | dict[str, list[float | None]] | dict[str, float | None] | None, BeforeValidator(_as_values)
]


class DataSpec(BaseModel):
    """Where the data are and, where that is not plain from them, how to read them."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    path: Name = Field(
        default=None, description="A CSV, text, workbook or Parquet file, a Parquet folder, or - for stdin."
    )
    values: Values = Field(
        default=None,
        description="The numbers themselves (null for a gap), a list for each name, or a number for each period.",
    )
    start: Name = Field(
        default=None, description="The first period of data that have no dates: 2000, 2020-01, 2020-Q1."
    )
    end: Name = Field(
        default=None, description="The last period to read, or a count for data with no dates. Later drivers are kept."
    )
    time: Names = Field(
        default=[], description="The column of periods, or a year and a month column; `none` for no dates."
    )
    value: Names = Field(default=[], description="The column, or columns, of numbers to forecast.")
    series: Names = Field(default=[], description="The column, or columns, that hold the names of the series.")
    sheet: Name = Field(default=None, description="The sheet of a workbook: its name, or its number from 1.")
    select: Names = Field(default=[], description="The series to keep.")
    drivers: Names = Field(
        default=[], description="Columns that explain the value. Rows with drivers alone are the future."
    )
    season: int | None = Field(
        default=None,
        ge=1,
        le=limits.SERIES_LENGTH,
        description="Periods in a season. By default it follows from the dates.",
    )
    gaps: Literal["error", "interpolate", "keep"] = Field(
        default="error",
        description="What a missing period inside a series does: fail it, be interpolated, or stay a gap.",
    )
    cumulative: bool = Field(default=False, description="The values are year-to-date totals: turn them into periods.")
    layout: Literal["down", "across", "grid"] | None = Field(
        default=None,
        description="Time runs down the table, across it, or both ways, as with a year a row and a month a column.",
    )
    encoding: Name = Field(default=None, description="The encoding of a text file: utf-8, gbk, big5, cp1252, ...")
    separator: Name = Field(
        default=None, description="What separates the cells of a text file: a character, tab or space."
    )
    decimal: Literal["point", "comma"] | None = Field(default=None, description="The decimal mark: 1.5 or 1,5.")
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        default=None, description="The order of day, month and year in dates such as 01/02/03."
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.path is not None and self.values is not None:
            raise ValueError("give either `path` or `values`, not both")
        return self

    @property
    def undated(self) -> bool:
        return [name.strip().lower() for name in self.time] == ["none"]


def option(key: str, value: str = "NAME") -> str:
    """How a message names a key: as YAML and as a flag."""
    flag = "--" + key.replace("_", "-")
    return f"`{key}: {value}` ({flag})" if value == "true" else f"`{key}: {value}` ({flag} {value})"
