"""An outline as a workbook: a sheet for each named table, one for the text, and a chart that Excel draws itself."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from greychain.basics.text import Text, joined
from greychain.report import wording as w
from greychain.report.blocks import Block, Bullets, Cell, Number, Outline, Paragraph, Section, Table, flattened, text_of
from greychain.report.canvas import FRAME, INK, MUTED, PALETTE, RULE, Chart, columns_of

SUMMARY = Text("Summary", zh="说明")
HEADS = 2  # the row of a table's headings, under its title and its unit
PROSE_WIDTH, WIDEST, LINE = 100, 42, 16  # letters, letters, points
CHART_UNDER = 36  # rows; under a longer table nobody would find the chart, so it opens the text instead
CHART_WIDTH, CHART_HEIGHT = 680, 340  # pixels


def workbook_bytes(outline: Outline, lang: str) -> bytes:
    import xlsxwriter

    blocks = list(flattened(outline.blocks))
    tables = [block for block in blocks if isinstance(block, Table) and block.sheet]
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True}) as book:
        writer = _Writer(book, lang)
        book.set_properties({"title": writer.say(outline.title)[:255]})
        first = writer.table(tables[0], outline.title) if tables else None
        summary = writer.sheet(SUMMARY, landscape=False)
        for table in tables[1:]:
            writer.table(table)
        chart = next((writer.chart(b, b.numbers) for b in blocks if isinstance(b, Chart) and b.numbers), None)
        top = 0
        if chart and first and len(tables[0].rows) <= CHART_UNDER:
            first.insert_chart(HEADS + len(tables[0].rows) + 3, 0, chart)
        elif chart:
            summary.set_row_pixels(0, CHART_HEIGHT + 10)
            summary.insert_chart(0, 0, chart)
            top = 1
        summary.set_column(0, 1, PROSE_WIDTH / 2)  # LibreOffice shrinks a sheet to the page only between columns
        opening: list[tuple[str, dict[str, Any]]] = [
            (outline.title, {"bold": True, "font_size": 14}),
            (outline.subtitle, {"font_color": MUTED}),
        ]
        for row, (text, style) in enumerate([*opening, *_prose(outline.blocks, lang)], top):
            writer.wrapped(summary, row, [PROSE_WIDTH / 2] * 2, text, **style)
    return stream.getvalue()


def _prose(blocks: Sequence[Block], lang: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """The text of the sections that are not about a model's insides."""
    for block in blocks:
        if isinstance(block, Paragraph):
            yield block.text, {"bold": block.style == "lead"}
        elif isinstance(block, Bullets):
            style = {"bg_color": "#fdf3e1"} if block.style == "cautions" else {}
            yield from [(block.title, {"bold": True, **style})] * bool(block.title)
            for place, item in enumerate(block.items, start=1):
                words = w.printed(item, lang, routine=block.style == "notes")
                yield (f"{place}. {words}" if block.style == "steps" else f"• {words}"), style
        elif isinstance(block, Section) and (not block.appendix or block.key == "notes"):
            inner = list(_prose(block.blocks, lang))
            yield from [("", {}), (block.title, {"bold": True, "font_size": 12, "bottom": 1}), *inner] if inner else ()


@dataclass
class _Writer:
    book: Any
    lang: str
    formats: dict[str, Any] = field(default_factory=dict)

    def say(self, text: str) -> str:
        """XlsxWriter takes a string between <r> and </r> for its own markup, and would not escape it."""
        words = w.writable(text, self.lang)
        return f"{words} " if words.startswith("<r>") and words.endswith("</r>") else words

    @property
    def font(self) -> str:
        return "宋体" if self.lang == "zh" else "Calibri"

    def format(self, **style: Any) -> Any:
        if (key := repr(style)) not in self.formats:
            self.formats[key] = self.book.add_format(
                {"font_name": self.font, "font_size": 10, "valign": "vcenter", **style}
            )
        return self.formats[key]

    def sheet(self, name: str, *, landscape: bool) -> Any:
        sheet = self.book.add_worksheet(self.say(name))
        sheet.hide_gridlines(2)
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.6, 0.6)
        sheet.set_footer("&C&P")
        if landscape:
            sheet.set_landscape()
        return sheet

    def wrapped(self, sheet: Any, row: int, widths: Sequence[float], text: str, **style: Any) -> None:
        """Text across these columns. Excel does not fit a row's height to merged cells."""
        form, scale = self.format(text_wrap=True, **style), style.get("font_size", 10) / 10
        if len(widths) > 1:
            sheet.merge_range(row, 0, row, len(widths) - 1, "", form)
        sheet.write_string(row, 0, self.say(text), form)
        sheet.set_row(row, 4 + LINE * scale * _lines(self.say(text), sum(widths) / scale))

    def table(self, table: Table, heading: str = "") -> Any:
        texts = [[self.say(text_of(cell, self.lang)) for cell in row] for row in (table.heads, *table.rows)]
        longest = [
            max(columns_of(line) for text in column for line in text.split("\n")) for column in zip(*texts, strict=True)
        ]
        widths = [min(WIDEST, max(10, letters + 3)) for letters in longest]
        sheet = self.sheet(table.sheet, landscape=sum(widths) > 1.4 * PROSE_WIDTH)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        top, *under = filter(None, [heading, table.title or table.sheet, table.unit and w.UNIT.format(unit=table.unit)])
        self.wrapped(sheet, 0, widths, top, bold=True, font_size=13)
        self.wrapped(sheet, 1, widths, joined(under, ". ", "　"), font_color=MUTED)
        for index, (row, words) in enumerate(zip((table.heads, *table.rows), texts, strict=True), start=-1):
            style: dict[str, Any] = {"bold": index < 0 or index == table.best or index in table.strong}
            style |= {"bg_color": "#e6eff9", "valign": "bottom"} if index < 0 else {}
            style |= {} if table.continues(index + 1) else {"bottom": 1, "bottom_color": FRAME}
            sheet.set_row(HEADS + 1 + index, 2 + LINE * max(map(_lines, words, widths)))
            for column, (cell, text, worded) in enumerate(zip(row, words, table.worded, strict=True)):
                self._cell(sheet, HEADS + 1 + index, column, cell, text, align="left" if worded else "right", **style)
        if table.caption:
            self.wrapped(sheet, HEADS + 1 + len(table.rows), widths, table.caption, font_color=MUTED, font_size=9)
        sheet.freeze_panes(HEADS + 1, table.stubs)
        sheet.repeat_rows(HEADS)
        return sheet

    def _cell(self, sheet: Any, row: int, column: int, cell: Cell, text: str, **style: Any) -> None:
        """Text goes through `write_string`, which never makes a formula or a link."""
        if not isinstance(cell, Number):
            sheet.write_string(row, column, text, self.format(text_wrap=True, **style))
        elif cell.value is None or cell.missing:
            sheet.write_blank(row, column, None, self.format(**style))
        else:
            digits = f"#,##0.{'0' * cell.decimals}".rstrip(".") if cell.plain else "0.000E+00"
            form = self.format(num_format=digits + "%" * cell.percent, **style)
            sheet.write_number(row, column, cell.value / 100 if cell.percent else cell.value, form)

    def chart(self, chart: Chart, numbers: Table) -> Any:
        name, first, last = self.table(numbers).name, HEADS + 1, HEADS + len(numbers.rows)
        made, font = self.book.add_chart({"type": "line"}), {"name": self.font, "size": 9, "color": MUTED}
        for column in range(1, len(numbers.heads)):
            bound = column >= len(numbers.heads) - chart.bounds
            colour = FRAME if bound else INK if column == 1 else PALETTE[(column - 2) % len(PALETTE)]
            made.add_series(
                {
                    "name": [name, HEADS, column],
                    "categories": [name, first, 0, last, 0],
                    "values": [name, first, column, last, column],
                    "line": {"color": colour, "width": 1 if bound else 2, "dash_type": "dash" if bound else "solid"},
                }
            )
        # From cells, since XlsxWriter takes a title that looks like a reference for one.
        made.set_title({"name": [name, 0, 0], "name_font": {**font, "size": 12, "color": INK}})
        unit = {"name": [name, 1, 0], "name_font": {**font, "bold": False}} if numbers.unit else {}
        small = (
            max(abs(cell.value or 0) for cell in numbers.rows[-1] if isinstance(cell, Number) and not cell.missing)
            < 1000
        )
        digits = "General" if small else "#,##0"
        grid = {"visible": True, "line": {"color": RULE}}
        made.set_y_axis(
            {"num_font": font, "num_format": digits, "line": {"none": True}, "major_gridlines": grid, **unit}
        )
        every = -(-len(numbers.rows) // 10)
        made.set_x_axis({"num_font": font, "interval_unit": every, "interval_tick": every, "label_position": "low"})
        made.set_legend({"position": "bottom", "font": font})
        made.set_size({"width": CHART_WIDTH, "height": CHART_HEIGHT})
        made.set_chartarea({"border": {"none": True}})
        return made


def _lines(text: str, width: float) -> int:
    return sum(1 + int(columns_of(line) / width) for line in text.split("\n"))
