"""The `data:` keys of an experiment."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from greychain.basics import limits
from greychain.basics.errors import suggestion
from greychain.basics.text import Text

FORECASTING_KEYS = ("drivers", "weather", "holidays", "related", "season", "gaps")  # they mean nothing to `rank`
_NO_COUNTRY = Text(
    "'{code}' is not a country code such as CN or US, or `none`. {hint}",
    zh="“{code}”不是 CN、US 这样的国家代码，也不是 `none`。{hint}",
)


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


def _as_switch_or_names(value: Any) -> Any:
    names = _as_names(value)
    word = str(names[0]).lower() if len(names) == 1 else ""
    return {"true": True, "false": False}.get(word, names or False)


def _as_country(code: str | None) -> str | None:
    if code is None or code.lower() == "none":
        return code and "none"
    import holidays

    if (code := code.upper()) not in (known := holidays.list_supported_countries()):
        raise ValueError(_NO_COUNTRY.format(code=code, hint=suggestion(code, known)))
    return code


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
    weather: Names = Field(
        default=[], description="Columns of degree days or temperature. A future period with none has normal weather."
    )
    holidays: Annotated[Name, AfterValidator(_as_country)] = Field(
        default=None, description="The country whose holidays apply, such as CN, or `none`."
    )
    related: Annotated[
        bool | list[str], BeforeValidator(_as_switch_or_names, json_schema_input_type=bool | str | list[str])
    ] = Field(
        default=False,
        description="The series are alike, so models may learn from all of them. Or the key columns of such groups.",
    )
    unit: Name = Field(default=None, description="The unit of the values, such as GWh, in place of the file's own.")
    title: Name = Field(default=None, description="The title of the data, in place of the file's own.")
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
    missing: Names = Field(default=[], description="More marks for `no value`, such as 0 or -999.")
    repeats: Literal["error", "first", "last", "mean", "sum"] = Field(
        default="error", description="What to make of a period that is given twice with different values."
    )
    header: int | None = Field(default=None, ge=1, description="The number of the row of headings, from 1.")
    range: Name = Field(default=None, description="The cells to read, such as B4:M30.")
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
    def inputs(self) -> dict[str, str]:
        """Each driver and each column of weather, with the key that names it."""
        return dict.fromkeys(self.drivers, "drivers") | dict.fromkeys(self.weather, "weather")

    @property
    def undated(self) -> bool:
        return [name.strip().lower() for name in self.time] == ["none"]


def option(key: str, value: str = "NAME") -> str:
    """How a message names a key: as YAML and as a flag."""
    flag = "--" + key.replace("_", "-")
    return f"`{key}: {value}` ({flag})" if value == "true" else f"`{key}: {value}` ({flag} {value})"
