"""An outline as a Word document."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

from greychain.basics.text import in_language
from greychain.report.blocks import Block, Bullets, Marked, Outline, Paragraph, Section, Table


def word_bytes(outline: Outline, lang: str) -> bytes:
    import docx

    document = docx.Document()
    document.add_heading(in_language(outline.title, lang), 0)
    _add(document, outline.blocks, lang, 1)
    stream = io.BytesIO()
    document.save(stream)
    return stream.getvalue()


def _add(document: Any, blocks: Sequence[Block], lang: str, level: int) -> None:
    for block in blocks:
        if isinstance(block, Section):
            document.add_heading(in_language(block.title, lang), level)
            _add(document, block.blocks, lang, level + 1)
        elif isinstance(block, Paragraph | Bullets):
            for text in block.items if isinstance(block, Bullets) else [block.text]:
                document.add_paragraph(in_language(text, lang))
        elif isinstance(block, Table):
            document.add_paragraph(in_language(block.title, lang), "Caption")
            table = document.add_table(0, len(block.heads))
            for row in (block.heads, *block.rows):
                for cell, content in zip(table.add_row().cells, row, strict=True):
                    cell.text = in_language(content.text if isinstance(content, Marked) else content, lang)  # type: ignore[arg-type]
