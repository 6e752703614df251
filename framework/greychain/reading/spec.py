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
_TWO_SOURCES = Text("give either `path` or `values`, not both", zh="`path` 和 `values` 只能给出一个")
TWO_ROLES = Text(
    "'{name}' is named in both `{one}` and `{other}`. Remove it from one of them.",
    zh="“{name}”同时出现在 `{one}` 和 `{other}` 中。请从其中一处去掉。",
)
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
Country = Annotated[Name, AfterValidator(_as_country)]
Related = Annotated[bool | list[str], BeforeValidator(_as_switch_or_names, bool | str | list[str])]
Season = Annotated[int | None, Field(ge=1, le=limits.SERIES_LENGTH)]
Row = Annotated[int | None, Field(ge=1)]


def _key(default: Any, english: str, zh: str) -> Any:
    return Field(default=default, description=Text(english, zh=zh))


class DataSpec(BaseModel):
    """Where the data are and, where that is not plain from them, how to read them."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    path: Name = _key(
        None,
        "A CSV, text, workbook or Parquet file, a Parquet folder, or - for stdin.",
        zh="CSV、文本、工作簿或 Parquet 文件，Parquet 文件夹，或用 - 表示标准输入。",
    )
    values: Values = _key(
        None,
        "The numbers themselves (null for a gap), a list for each name, or a number for each period.",
        zh="直接给出数值（缺失写 null）、每个名称一个列表，或每期一个数。",
    )
    start: Name = _key(
        None,
        "The first period of data that have no dates: 2000, 2020-01, 2020-Q1.",
        zh="无日期数据的第一期，如 2000、2020-01、2020-Q1。",
    )
    end: Name = _key(
        None,
        "The last period to read, or a count for data with no dates. Later drivers are kept.",
        zh="读到哪一期为止；无日期数据则填期数。其后的驱动因素仍保留。",
    )
    time: Names = _key(
        [],
        "The column of periods, or a year and a month column; `none` for no dates.",
        zh="时间列，或年、月两列；没有日期时填 `none`。",
    )
    value: Names = _key([], "The column, or columns, of numbers to forecast.", zh="要预测的数值列。")
    series: Names = _key([], "The columns that name the series, or `none`.", zh="序列名称所在的列，或 `none`。")
    sheet: Name = _key(
        None, "A workbook's sheet: its name, or its number from 1.", zh="工作表的名称或序号（从 1 起）。"
    )
    select: Names = _key([], "The series to keep.", zh="要保留的序列。")
    drivers: Names = _key(
        [],
        "Columns that explain the value. Rows with drivers alone are the future.",
        zh="驱动因素所在的列。只有驱动因素的行视为未来。",
    )
    weather: Names = _key(
        [],
        "Columns of degree days or temperature. A future period with none has normal weather.",
        zh="度日数或气温所在的列。未来各期未给出时按常年天气计。",
    )
    holidays: Country = _key(
        None, "The country whose holidays apply: CN, US, or `none`.", zh="节假日所属国家：CN、US 或 `none`。"
    )
    related: Related = _key(
        False,
        "The series are alike, so models may learn from all of them. Or the key columns of such groups.",
        zh="各序列同类，模型可以相互借鉴；也可指定用于分组的列。",
    )
    unit: Name = _key(
        None, "The unit of the values, in place of the file's own.", zh="数值的单位，优先于文件中的单位。"
    )
    title: Name = _key(
        None, "The title of the data, in place of the file's own.", zh="数据的标题，优先于文件中的标题。"
    )
    season: Season = _key(
        None, "Periods in a season. By default it follows from the dates.", zh="一个季节周期的期数。默认由日期推断。"
    )
    gaps: Literal["error", "interpolate", "keep"] = _key(
        "error",
        "What a missing period inside a series does: fail it, be interpolated, or stay a gap.",
        zh="序列中间有缺失时：报错、插值或保留缺失。",
    )
    cumulative: bool = _key(False, "Turn year-to-date totals into periods.", zh="把年内累计值换算为当期值。")
    layout: Literal["down", "across", "grid"] | None = _key(
        None,
        "Time runs down the table, across it, or both ways, as with a year a row and a month a column.",
        zh="时间纵向排列、横向排列，或纵横结合（如每行一年、每列一月）。",
    )
    missing: Names = _key([], "More marks for no value, such as 0.", zh="其他表示缺失的标记，如 0。")
    repeats: Literal["error", "first", "last", "mean", "sum"] = _key(
        "error",
        "What to make of a period that is given twice with different values.",
        zh="同一时间有多个不同数值时的处理方式。",
    )
    header: Row = _key(None, "The heading row's number, from 1.", zh="表头的行号（从 1 起）。")
    range: Name = _key(None, "The cells to read, such as B4:M30.", zh="要读取的单元格区域，如 B4:M30。")
    encoding: Name = _key(
        None, "A text file's encoding: utf-8, gbk, big5, ...", zh="文本文件的编码：utf-8、gbk、big5 等。"
    )
    separator: Name = _key(
        None, "What separates cells: a character, tab or space.", zh="分隔符：一个字符、tab 或 space。"
    )
    decimal: Literal["point", "comma"] | None = _key(None, "The decimal mark: 1.5 or 1,5.", zh="小数点：1.5 或 1,5。")
    date_order: Literal["dmy", "mdy", "ymd"] | None = _key(
        None, "The order of day, month and year in dates such as 01/02/03.", zh="01/02/03 这类日期中日、月、年的顺序。"
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.path is not None and self.values is not None:
            raise ValueError(_TWO_SOURCES)
        if both := [name for name in self.drivers if name in self.weather]:
            raise ValueError(TWO_ROLES.format(name=both[0], one="drivers", other="weather"))
        return self

    @property
    def inputs(self) -> dict[str, str]:
        """Each driver and each column of weather, with the key that names it."""
        return dict.fromkeys(self.drivers, "drivers") | dict.fromkeys(self.weather, "weather")

    @property
    def unkeyed(self) -> bool:
        return [name.strip().lower() for name in self.series] == ["none"]

    @property
    def undated(self) -> bool:
        return [name.strip().lower() for name in self.time] == ["none"]
