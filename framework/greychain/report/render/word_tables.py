"""A table in Word: three rules, a heading that repeats on each page, and columns that fit between the margins."""

from __future__ import annotations

import re
from typing import Any

from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT as VERTICAL
from docx.enum.text import WD_ALIGN_PARAGRAPH as ALIGN
from docx.shared import Pt, RGBColor

from greychain.report.blocks import Marked, Table, text_of
from greychain.report.canvas import columns_of
from greychain.report.render.word_styles import TEXT_WIDTH, element
from greychain.report.wording import printed, writable

SIZE = 9  # points
SQUEEZES = (
    (SIZE, False),
    (8, False),
    (8, True),
)  # a size, and whether names wrap: each if it saves splitting the table
PADDING = 3.5  # points; MARGINS has it in twentieths
LONGEST_WORD, LONGEST_LINE = 16, 60  # letters; longer ones are broken
KEPT_WHOLE = 13  # rows
RULE = '<w:{} w:val="single" w:sz="{}" w:space="0" w:color="{}"/>'
FRAME = f"<w:tblBorders>{RULE.format('top', 10, '000000')}{RULE.format('bottom', 10, '000000')}</w:tblBorders>"
MARGINS = '<w:tblCellMar><w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/></w:tblCellMar>'


def pieces_of(table: Table, lang: str) -> tuple[int, list[dict[int, float]]]:
    """The size of the type, and the width of each column of each piece. Every piece repeats the rows' names."""
    stubs, count = table.stubs, len(table.heads)
    options = []
    for size, wrapping in SQUEEZES:
        letters = [_letters(table, column, lang, wrapping) for column in range(count)]
        least, most = ([0.58 * size * pair[end] + 2 * PADDING + 1 for pair in letters] for end in (0, 1))
        for pieces in range(1, max(2, count - stubs + 1)):
            each = max(1, -(-(count - stubs) // pieces))
            groups = [[*range(stubs), *range(at, min(at + each, count))] for at in range(stubs, max(count, 2), each)]
            if all(sum(least[column] for column in group) <= TEXT_WIDTH for group in groups):
                break
        options.append((size, [_widths(group, least, most) for group in groups]))
    return min(options, key=lambda option: len(option[1]))


def add_table(document: Any, table: Table, widths: dict[int, float], size: int, lang: str) -> None:
    made = document.add_table(0, len(widths))
    made.autofit = False
    properties = made._tbl.tblPr
    properties.xpath("w:tblLayout")[0].addprevious(element(FRAME))
    properties.xpath("w:tblLayout")[0].addnext(element(MARGINS))
    for column, width in zip(made.columns, widths.values(), strict=True):
        column.width = Pt(width)
    style, worded, last = document.styles["Table Text"].style_id, table.worded, len(table.rows) - 1
    grouped = any(map(table.continues, range(len(table.rows))))
    last_group = max((row for row in range(last + 1) if not table.continues(row)), default=0)
    for index, row in enumerate([table.heads, *table.rows], start=-1):
        added = made.add_row()
        added._tr.get_or_add_trPr().extend(map(element, ["<w:cantSplit/>", *["<w:tblHeader/>"] * (index < 0)]))
        joined_below = table.continues(index + 1)
        together = index < 1 or joined_below or (last < KEPT_WHOLE and not grouped) or index >= last - 1
        for cell, column in zip(added.cells, widths, strict=True):
            if column == 0 and (joined_below or table.continues(index)):
                cell._tc.vMerge = "continue" if table.continues(index) else "restart"
            if index < 0 or (index < last_group and (not joined_below or column == 0) and (grouped or all(worded))):
                rule = RULE.format("bottom", *((6, "000000") if index < 0 else (2, "BFBFBF")))
                cell._tc.get_or_add_tcPr().append(element(f"<w:tcBorders>{rule}</w:tcBorders>"))
            cell.vertical_alignment = VERTICAL.BOTTOM if index < 0 else VERTICAL.TOP
            [paragraph] = cell.paragraphs
            paragraph._p.style = style
            paragraph.alignment = ALIGN.LEFT if worded[column] else ALIGN.RIGHT
            paragraph.paragraph_format.keep_with_next = together and (index < last or bool(table.caption))
            content = row[column]
            words = (printed if getattr(content, "style", "") == "prose" else writable)(text_of(content, lang), lang)
            run = paragraph.add_run(words)
            run.bold = index < 0 or index == table.best or index in table.strong or None
            run.font.size = Pt(size) if size != SIZE else None
            if isinstance(content, Marked) and content.style in ("failed", "concern2"):
                run.font.color.rgb = RGBColor(0xB3, 0x26, 0x1E)


def _letters(table: Table, column: int, lang: str, wrapping: bool) -> tuple[float, float]:
    """The least width that a column can do with, and the most that it can use."""
    head, *cells = (text_of(row[column], lang) for row in (table.heads, *table.rows))
    lines = [line for text in cells for line in text.split("\n")]
    longest = max(map(columns_of, lines), default=0)
    if not table.worded[column]:
        least = max((_bold(line) for line in lines), default=0)
    elif wrapping:
        least = min(LONGEST_WORD, max([longest / 3, *map(_unbroken, lines)]))
    else:
        least = min(LONGEST_WORD, max([longest, *map(_unbroken, lines)]))
    least = max(least, min(LONGEST_WORD, _unbroken(head)))
    return least, max(least, min(LONGEST_LINE, max(longest, *map(_bold, head.split("\n")))))


def _unbroken(text: str) -> float:
    """Chinese breaks anywhere, but is hard to read at under five characters a line."""
    return max(_bold(word if word.isascii() else word[:5]) for word in re.split(r"\s", text))


def _bold(text: str) -> float:
    gaps = 0.4 * len(re.findall(r"\d[\u4e00-\u9fff]", text))  # Word sets a digit apart from a Chinese character
    return gaps + sum(0.6 if c in ".," else 1.75 if c >= "\u2e80" or c in "%mwMW" else 1.2 for c in text)


def _widths(group: list[int], least: list[float], most: list[float]) -> dict[int, float]:
    """Spare room goes first to the columns whose words would wrap, then to all alike."""
    spare = TEXT_WIDTH - sum(least[column] for column in group)
    wanted = sum(most[column] - least[column] for column in group)
    share = min(1, max(spare, 0) / wanted) if wanted else 0
    even = (spare - share * wanted) / len(group)
    return {column: least[column] + share * (most[column] - least[column]) + even for column in group}
