"""Text split into rows and cells, with the separator that makes the most sense of it."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter

from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.reading.advice import Advice, option
from greychain.reading.cells.numbers import is_number
from greychain.reading.cells.stamps import CLOCK, is_period, month_number
from greychain.reading.layout.extent import cell_range
from greychain.reading.layout.grid import NUMBER, PERIOD, TEXT, Grid, kind_of
from greychain.reading.names import is_time_name
from greychain.reading.spec import DataSpec

_SEPARATORS = "\t;|,，；、 ："  # of two that fit, the earlier is less likely by chance
_BY_NAME = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_ONE_COLUMN = "\x1f"
_RULE = r"(?m)^[ |+:]*+[-=_]{3,}+(?:[ |+:]++[-=_]{3,}+)++[ |+:]*+(?=\r?$)"  # a line drawn under headings
_WRAPPED_LIST = (
    r"(?:(?:[-\d. ]++,){3,}+ *+\r?\n)++(?:[-\d. ]++,)*+[-\d. ]++\s*+"  # each line but the last ends in a comma
)
_BRACKETED = r"(?:([^\[\]=:,]*)[=:] *)?\[([^\[\]]*)\][,;]?"
_JSON = Text(
    "This is JSON, not a table. Open it in a spreadsheet and save it as xlsx or CSV.",
    zh="这是 JSON，不是表格。请用电子表格软件打开，另存为 xlsx 或 CSV。",
)
_BAD_SEPARATOR = Text("{key} must be one character, tab or space.", zh="{key} 只能是一个字符、tab 或 space。")
_BARE_THOUSANDS = Advice(
    "'{text}' can be one number or several cells. For several, set `separator: comma` or add headings; for one, put "
    "each number in quotes or take out its commas.",
    zh="“{text}”可能是一个数，也可能是几个单元格。若是几个，请设置 `separator: comma` 或加上表头；若是一个，"
    "请给数字加引号或去掉其中的逗号。",
)
_ONE_OR_TWO = Advice(
    "'{text}' can be one number or two cells. For one number set `decimal: comma` or `decimal: point`; for two cells, "
    "`separator: {name}`.",
    zh="“{text}”可能是一个数，也可能是两个单元格。若是一个数，请设置 `decimal: comma` 或 `decimal: point`；若是两个，"
    "请设置 `separator: {name}`。",
)
_QUOTES = Text(
    "A quote that opens in row {row} swallows the rows after it. Close or remove it.",
    zh="第 {row} 行的引号没有闭合，吞掉了后面各行。请补全或删除该引号。",
)
_SHORT_ROW = Text(
    "Row {row} has {count} cells where the others have {width}, and spaces do not show which is missing. Write NA in "
    "its place.",
    zh="第 {row} 行有 {count} 个单元格，其他行有 {width} 个，仅凭空格看不出缺的是哪个。请在缺处写上 NA。",
)


def read_text(text: str, spec: DataSpec) -> Grid:
    if re.match(r"\s*+\[?\s*+\{\s*+\"", text):
        raise DataError(_JSON)
    if lists := _bracketed_rows(text):
        return Grid.of(lists, ",", row_is_series=True)
    if re.fullmatch(_WRAPPED_LIST, text) and not is_period(text.partition(",")[0]):
        text = "".join(text.split())
    separator = find_separator(text, spec)
    text = re.sub(r"\A\"?sep=.\"?(?=[\r\n])", "", text)
    text = re.sub(_RULE, "", text)
    if '="' in text:  # how exports keep a spreadsheet from changing a cell
        text = re.sub(rf'(?m)(^|{re.escape(separator)})=(?=")', r"\1", text)
    rows = _spaced_rows(text) if separator == " " else _rows(text, separator)
    if separator == "," and "，" in text:
        rows = _split_at_wide_commas(rows)
    return Grid.of(rows, separator)


def _bracketed_rows(text: str) -> list[list[str]]:
    """Lists copied from a program: `[1, 2, 3]`, `x0 = [1 2 3];` or a list of lists."""
    if "[" not in text[:200] or not text.rstrip(" \r\n;,").endswith("]"):
        return []
    text = re.sub(r"(?s)\A\s*\[\s*(\[.*\]),?\s*\]\s*\Z", r"\1", text)
    rows, position, pattern = [], 0, re.compile(r"\s*+" + _BRACKETED)
    while match := pattern.match(text, position):
        cells = match[2].strip().rstrip(",")
        rows.append([(match[1] or "").strip(), *re.split(r"[,，;]" if re.search("[,，;]", cells) else r"\s+", cells)])
        position = match.end()
    return [] if text[position:].strip() else rows


def find_separator(text: str, spec: DataSpec) -> str:
    if spec.separator is not None:
        separator = _BY_NAME.get(spec.separator.lower(), spec.separator)
        if len(separator) != 1 or separator in '"\r\n':
            raise DataError(_BAD_SEPARATOR.format(key=option("separator", spec.separator)))
        return separator
    if declared := re.match(r"\"?sep=([^\"\r\n])\"?[\r\n]", text):
        return declared[1]
    top = max(spec.header or 1, cell_range(spec.range or "A1")[0].start + 1)
    text = text.split("\n", top - 1)[-1]
    head = text[:100_000].splitlines()
    lines = [line for line in (head[:-1] if len(text) > 100_000 and len(head) > 2 else head) if line.strip()][:100]
    scores = {mark: sum(_fits(line, mark) for line in lines if mark in line) for mark in _SEPARATORS}
    whole = [line for line in lines if is_number(line.strip().strip('"'))]
    best = max(scores.values())
    if not best or 2 * best < len(whole):
        return _ONE_COLUMN if whole else next((mark for mark in _SEPARATORS if scores[mark] or mark in text), ",")
    separator = next(mark for mark in _SEPARATORS if scores[mark] >= 0.6 * best)
    if separator in ", " and scores[separator] <= len(whole) and _is_one_column(lines, whole, separator, spec):
        return _ONE_COLUMN
    if separator == ",":
        _refuse_bare_thousands(lines)
    return separator


def _refuse_bare_thousands(lines: list[str]) -> None:
    """With no headings to count the columns by, `2010,13,472` may be one number or two."""
    rows = [line.strip().partition(",") for line in lines]
    grouped = all(
        is_period(first) and re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})*(\.\d+)?", rest) for first, _, rest in rows
    )
    if grouped and len(rows) > 1 and (example := next((rest for _, _, rest in rows if "," in rest), None)):
        raise DataError(_BARE_THOUSANDS.format(text=example))


def _fits(line: str, separator: str) -> bool:
    """Whether the separator leaves a number, and no cell that is numbers run together."""
    try:
        cells = line.split() if separator == " " else next(csv.reader([line], delimiter=separator))
    except csv.Error:
        return False
    cells = [cell.strip() for cell in cells[:50]]
    kinds = list(map(kind_of, cells))
    run_together = any(
        kind == TEXT and re.fullmatch(r"[-\d.,:/ 年月]*[,;\t ][-\d.,;\t ]*\d[,;]?|\d+[,;]", cell[:200])
        for cell, kind in zip(cells, kinds, strict=True)
    )
    return len(cells) > 1 and max(kinds) >= NUMBER and not run_together


def _is_one_column(lines: list[str], whole: list[str], separator: str, spec: DataSpec) -> bool:
    """Every line is a number as it stands, as `1,5` and `12 345` are, but could also be two cells."""
    above = lines[: lines.index(whole[0])]
    if all(is_period(line.strip()) for line in whole) and lines[-1] not in whole:
        return False  # years, each over its own rows
    if above:
        return separator not in above[-1].strip() or (separator == " " and not is_time_name(above[-1].split()[0]))
    if any(separator not in line.strip() for line in whole) or (spec.decimal and len(whole) > 1):
        return True
    firsts = [line.strip().split(separator)[0] for line in whole]
    if len(whole) == 1 or all(map(is_period, firsts)) or firsts == [str(row + 1) for row in range(len(firsts))]:
        return False
    raise DataError(_ONE_OR_TWO.format(text=whole[0].strip(), name="comma" if separator == "," else "space"))


def _rows(text: str, separator: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error:
        raise DataError(_QUOTES.format(row=len(rows) + 1)) from None
    if reader.line_num > len(rows):
        for number, row in enumerate(rows, 1):
            if any(re.search(rf"[\r\n][^\r\n]{{0,200}}{re.escape(separator)}[-\d. ]+([\r\n]|$)", cell) for cell in row):
                raise DataError(_QUOTES.format(row=number))
    return rows


def _split_at_wide_commas(rows: list[list[str]]) -> list[list[str]]:
    """A Chinese keyboard types ， where a comma is meant. Rows that it leaves too short are mended."""
    mended = ["，".join(row).split("，") for row in rows]
    width = max(map(len, rows), default=0)
    return [new if len(old) < len(new) == width else old for old, new in zip(rows, mended, strict=True)]


def _spaced_rows(text: str) -> list[list[str]]:
    lines = text.splitlines()
    rows = [_words(line) for line in lines]
    numeric = [number for number, row in enumerate(rows) if row and kind_of(row[-1]) != TEXT and len(row) > 1]
    if not numeric:
        return rows
    widths = Counter(len(rows[number]) for number in numeric)
    width = max(widths, key=lambda size: (widths[size], size))
    for number, line in enumerate(lines):
        if rows[number] and kind_of(rows[number][-1]) == TEXT:
            rows[number] = _heading_cells(line, width)
    for number in numeric[: -1 if _stops_short(lines, numeric) else None]:
        if len(rows[number]) < width and kind_of(rows[number][0]) >= PERIOD and is_period(rows[numeric[-1]][0]):
            raise DataError(_SHORT_ROW.format(row=number + 1, count=len(rows[number]), width=width))
    return rows


def _stops_short(lines: list[str], numeric: list[int]) -> bool:
    """Whether the last row ends before the next cell of the row above begins, as an unfinished year does."""
    if len(numeric) < 2:
        return True
    starts = [token.start() for token in re.finditer(r"\S+", lines[numeric[-2]])]
    size = len(lines[numeric[-1]].split())
    return size >= len(starts) or len(lines[numeric[-1]].rstrip()) <= starts[size]


def _tokens(line: str) -> list[str]:
    return [token.strip('"') for token in re.findall(r'"[^"]*"|\S+', line)]


def _words(line: str) -> list[str]:
    """Split at spaces, but keep `New York`, `Nov 2020` and `2020-01-01 13:00` whole."""
    cells: list[str] = []
    for token in _tokens(line):
        before = cells[-1] if cells else ""
        is_word = kind_of(token) == TEXT
        is_part = is_word and re.fullmatch(rf"(?i)q[1-4]|{CLOCK}", token)
        if before and (
            (is_word and kind_of(before) == TEXT and '"' not in line)
            or ((is_part or month_number(before.lower())) and is_period(f"{before} {token}"))
            or (is_word and month_number(token.lower()) and is_period(before))
        ):
            cells[-1] += " " + token
        else:
            cells.append(token)
    return cells


def _heading_cells(line: str, width: int) -> list[str]:
    tokens = _tokens(line)
    for cells in (re.split(r"\s{2,}", line.strip()) if '"' not in line else tokens, tokens):
        if len(cells) == width:
            return cells
    if len(tokens) == width - 1 and not is_time_name(tokens[0]):
        return ["", *tokens]  # R and pandas leave the row names without a heading
    if len(tokens) > width == 2 and is_time_name(tokens[0]):
        return [tokens[0], " ".join(tokens[1:])]
    return tokens if is_time_name(tokens[0]) and len(tokens) < width else [line.strip()]
