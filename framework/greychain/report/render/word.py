"""An outline as a Word document."""

from __future__ import annotations

import io
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH as ALIGN
from docx.shared import Pt

from greychain.basics.text import Text, joined
from greychain.report import wording as w
from greychain.report.blocks import Block, Bullets, Card, Outline, Paragraph, Section, Table
from greychain.report.canvas import Chart
from greychain.report.render.word_styles import APPENDICES, TEXT_WIDTH, add_field, empty_document, number_with
from greychain.report.render.word_tables import add_table, pieces_of
from greychain.report.rendering import file_bytes, titled_figure
from greychain.report.stage_cards import on_paper

TABLE, FIGURE = Text("Table", zh="表"), Text("Figure", zh="图")
CONTINUED = Text("{table} {number} (continued)", zh="续{table}{number}")
NOTE = Text("{0}", zh="注：{0}")
LISTS = {"notes": "List Bullet", "steps": "List Number", "cautions": "Warning"}


def word_bytes(outline: Outline, lang: str) -> bytes:
    writer = _Writer(empty_document(lang, w.writable(outline.title, lang)), lang)
    for text, style in ((outline.title, "Title"), (outline.subtitle, "Subtitle")):
        if text:
            writer.paragraph(text, style)
    writer.add(outline.blocks, 1)
    writer.document.save(stream := io.BytesIO())
    return stream.getvalue()


@dataclass
class _Writer:
    document: Any
    lang: str
    counts: Counter[str] = field(default_factory=Counter)

    def add(self, blocks: Sequence[Block], level: int) -> None:
        """Tiles and sketches are for a screen."""
        for block, following in zip_longest(blocks, blocks[1:]):
            match block:
                case Section():
                    heading = self.paragraph(block.title, f"Heading {min(level, 3)}")
                    if block.appendix and level == 1:
                        number_with(heading._p.get_or_add_pPr(), APPENDICES)
                    self.add(block.blocks, level + 1)
                case Paragraph():
                    text = self.paragraph(block.text, "Body Text")
                    text.paragraph_format.keep_with_next = isinstance(following, Table | Card) or None
                case Bullets():
                    self.bullets(block)
                case Table():
                    self.table(block)
                case Chart():
                    self.chart(block)
                case Card():
                    self.add(on_paper(block), level)

    def paragraph(self, text: str, style: str) -> Any:
        return self.document.add_paragraph(w.writable(text, self.lang), style)

    def bullets(self, bullets: Bullets) -> None:
        boxed = bullets.style == "cautions"
        if bullets.title:
            title = self.paragraph(bullets.title, "Warning" if boxed else "Heading 2")
            if boxed:
                title.runs[0].bold = title.paragraph_format.keep_with_next = True
                title.paragraph_format.space_before = Pt(8)
        for item in bullets.items:
            words = w.printed(item, self.lang, routine=bullets.style == "notes")
            label, rest = w.labelled(words) if bullets.style == "steps" else ("", words)
            paragraph = self.paragraph(label, LISTS[bullets.style])
            for run in paragraph.runs:
                run.bold = True
            paragraph.add_run(rest)

    def table(self, table: Table) -> None:
        size, pieces = pieces_of(table, self.lang)
        for index, widths in enumerate(pieces):
            if not table.title:
                heading = self.paragraph("", "Table Unit")
            elif index:
                heading = self.paragraph(CONTINUED.format(table=TABLE, number=self.counts[TABLE]), "Caption")
            else:
                heading = self.caption(TABLE, table.title)
            heading.paragraph_format.keep_with_next = True
            if table.unit:
                self.paragraph(w.UNIT.format(unit=table.unit), "Table Unit")
            add_table(self.document, table, widths, size, self.lang)
        if table.caption:
            self.paragraph(NOTE.format(table.caption), "Note")

    def chart(self, chart: Chart) -> None:
        # Drawn a little large, so that its lettering comes out just under the text's.
        width = TEXT_WIDTH if chart.wide or chart.height > 3 else 0.7 * TEXT_WIDTH
        drawn = replace(chart, height=chart.height * (1 if chart.wide else 0.85))
        picture = io.BytesIO(file_bytes(titled_figure(drawn, self.lang, "", raster=True, width=width / 66), "png"))
        inline = self.paragraph("", "Figure").add_run().add_picture(picture, width=Pt(width))._inline
        inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
        inline.docPr.set("descr", w.writable(chart.title, self.lang))
        form = self.caption(FIGURE, chart.title).paragraph_format
        form.space_before, form.keep_with_next = Pt(4), bool(chart.caption)
        if chart.caption:
            form.space_after = Pt(0)
            self.paragraph(NOTE.format(chart.caption), "Note").alignment = ALIGN.CENTER

    def caption(self, kind: Text, title: str) -> Any:
        self.counts[kind] += 1
        paragraph = self.paragraph(joined([kind, ""], " ", ""), "Caption")
        add_field(paragraph, f"SEQ {w.writable(kind, self.lang)} \\* ARABIC", str(self.counts[kind]))
        paragraph.add_run(w.writable(joined(["", title], ". ", "　"), self.lang))
        return paragraph
