"""The empty Word document: A4, its styles and fonts, numbered headings and lists, and page numbers."""

from __future__ import annotations

from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as ALIGN
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

MARGIN = Mm(25)
TEXT_WIDTH = (Mm(210) - 2 * MARGIN) / Pt(1)
SONG, HEI, ENGLISH_FONT = "宋体", "黑体", "Calibri"
HEADINGS, APPENDICES, STEPS, BULLETS = range(101, 105)

# The size in points, the space before and after, the alignment, and whether it is a heading of some kind.
STYLES = {
    "Title": (18, 0, 6, ALIGN.CENTER, True),
    "Subtitle": (11, 0, 14, ALIGN.CENTER, False),
    "Heading 1": (14, 16, 6, ALIGN.LEFT, True),
    "Heading 2": (12, 12, 4, ALIGN.LEFT, True),
    "Heading 3": (11, 10, 4, ALIGN.LEFT, True),
    "Body Text": (11, 5, 5, ALIGN.LEFT, False),
    "List Number": (11, 0, 3, ALIGN.LEFT, False),
    "List Bullet": (10.5, 4, 2, ALIGN.LEFT, False),
    "Caption": (10, 10, 4, ALIGN.CENTER, True),
    "Figure": (10, 8, 0, ALIGN.CENTER, False),
    "Table Text": (9, 2, 2, ALIGN.LEFT, False),
    "Table Unit": (9, 0, 2, ALIGN.RIGHT, False),
    "Note": (9, 4, 8, ALIGN.LEFT, False),
    "Warning": (10.5, 0, 3, ALIGN.LEFT, False),
    "Footer": (9, 0, 0, ALIGN.CENTER, False),
}
BOXED = (
    '<w:pBdr><w:top w:val="single" w:sz="4" w:space="4" w:color="FDF3E1"/>'
    '<w:left w:val="single" w:sz="24" w:space="6" w:color="D9730D"/>'
    '<w:bottom w:val="single" w:sz="4" w:space="4" w:color="FDF3E1"/></w:pBdr>',
    '<w:shd w:val="clear" w:color="auto" w:fill="FDF3E1"/>',
)


def element(xml: str) -> Any:
    """Our own markup, never a user's text."""
    name = xml[1:].replace(">", " ").replace("/", " ").split()[0]
    return parse_xml(xml.replace(name, f"{name} {nsdecls('w')}", 1))


def add_field(paragraph: Any, code: str, shown: str) -> None:
    """A number that Word keeps up to date."""
    paragraph._p.append(element(f'<w:fldSimple w:instr="{code}"><w:r><w:t>{shown}</w:t></w:r></w:fldSimple>'))


def number_with(properties: Any, numbering: int) -> None:
    properties.get_or_add_numPr().get_or_add_numId().val = numbering


def empty_document(lang: str, title: str) -> Any:
    document: Any = docx.Document()
    [section] = document.sections
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = MARGIN
    add_field(section.footer.paragraphs[0], "PAGE", "1")
    about = document.core_properties
    about.title, about.author, about.comments = title[:255], "", ""
    about.created = about.modified = datetime.now(UTC)
    # Without this, Word opens the file in its compatibility mode.
    for setting in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    _set_styles(document.styles, lang == "zh")
    _set_numbering(document, lang == "zh")
    return document


def _set_styles(styles: Any, chinese: bool) -> None:
    latin = "Times New Roman" if chinese else ENGLISH_FONT
    for language in styles.element.xpath("w:docDefaults//w:lang"):
        language.set(qn("w:eastAsia"), "zh-CN")
    _set_fonts(styles["Normal"], latin, SONG)
    for name, (size, before, after, alignment, heading) in STYLES.items():
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for unwanted in style.element.xpath(
            "w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing | w:pPr/w:ind | .//w:tabs"
        ):
            unwanted.getparent().remove(unwanted)
        if name == "Warning":
            style.element.get_or_add_pPr().extend(map(element, BOXED))
            style.paragraph_format.left_indent = Pt(9)
        style.base_style = styles["Normal"]
        # A Chinese heading is set in a heavier face, not in bold.
        _set_fonts(style, "Arial" if heading and chinese else latin, HEI if heading else SONG)
        style.font.size, style.font.bold = Pt(size), heading and not chinese
        style.font.color.rgb = RGBColor(0x44, 0x44, 0x44) if name in ("Subtitle", "Note") else RGBColor(0, 0, 0)
        form = style.paragraph_format
        form.space_before, form.space_after, form.alignment = Pt(before), Pt(after), alignment
        form.keep_with_next = name in ("Figure", "Table Unit") or name.startswith("Heading")
        form.widow_control = True
        # In points, since the natural line of a Chinese font differs widely between machines.
        form.line_spacing = 1.0 if name == "Figure" else Pt(round(size * (1.7 if chinese and size > 10 else 1.36)))
    for name in ("Body Text", "List Number", "List Bullet") if chinese else ():
        styles[name].paragraph_format.alignment = ALIGN.JUSTIFY
    styles["Body Text"].paragraph_format.first_line_indent = Pt(22 * chinese)


def _set_fonts(style: Any, latin: str, chinese: str) -> None:
    fonts = style.element.get_or_add_rPr().get_or_add_rFonts()
    for script, name in (("ascii", latin), ("hAnsi", latin), ("eastAsia", chinese)):
        fonts.set(qn(f"w:{script}"), name)
    if latin != ENGLISH_FONT:  # quotation marks and dashes then take the Chinese font
        fonts.set(qn("w:hint"), "eastAsia")


def _set_numbering(document: Any, chinese: bool) -> None:
    numbering = document.part.numbering_part.element
    forms = {
        HEADINGS: ("chineseCounting", "%1、", "nothing", 0) if chinese else ("decimal", "%1.", "space", 0),
        APPENDICES: ("upperLetter", "附录%1　" if chinese else "Appendix %1. ", "nothing", 0),
        STEPS: ("decimal", "%1.", "tab", 440),
        BULLETS: ("bullet", "•", "tab", 300),
    }
    for key, (form, text, gap, indent) in forms.items():
        level = (
            f'<w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="{form}"/><w:suff w:val="{gap}"/>'
            f'<w:lvlText w:val="{text}"/><w:pPr><w:ind w:left="{indent}" w:hanging="{indent}"/></w:pPr></w:lvl>'
        )
        numbering.insert(0, element(f'<w:abstractNum w:abstractNumId="{key}">{level}</w:abstractNum>'))
        numbering.append(element(f'<w:num w:numId="{key}"><w:abstractNumId w:val="{key}"/></w:num>'))
    for name, key in (("Heading 1", HEADINGS), ("List Number", STEPS), ("List Bullet", BULLETS)):
        number_with(document.styles[name].element.get_or_add_pPr(), key)
