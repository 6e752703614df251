"""Tables as LaTeX. They need only booktabs, longtable, graphicx and, for Chinese, ctex."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

from greychain.basics.text import in_language
from greychain.report.blocks import Cell, Marked, Table, text_of
from greychain.report.canvas import columns_of

LONGEST_FLOAT = 36  # rows; a longer table runs over pages
HEAD_LETTERS, CELL_LETTERS = 21, 44  # longer text is broken into lines
GREEK = "αβγδεζηθικμνξπρστυφχψωΓΔΘΞΠΣΦΨΩ"
SYMBOLS = {"λ": "lambda", "Λ": "Lambda", "×": "times", "±": "pm", "≤": "le", "≥": "ge"} | {
    letter: name.capitalize() if letter.isupper() else name
    for letter in GREEK
    for name in [unicodedata.name(letter).split()[-1].lower()]
}
WORDS = {"\\": "backslash", "~": "asciitilde", "^": "asciicircum", "`": "asciigrave", '"': "quotedbl", "|": "bar"}
ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*"}  # after a row's end they would be its options
    | {sign: f"\\text{name}{{}}" for sign, name in (WORDS | {"<": "less", ">": "greater", "–": "endash"}).items()}
    | {sign: f"$\\{name}$" for sign, name in SYMBOLS.items()}
)
POWER = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")

DOCUMENT = r"""%% !TeX program = %(engine)s
\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{booktabs,longtable,graphicx}
\usepackage%(fonts)s
\begin{document}
%(body)s\end{document}
"""
# The table is shrunk only if it is wider than the line.
FLOAT = r"""\begin{table}[htbp]
\centering\small
\caption{%(title)s}
\medskip
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{\begin{tabular}{%(columns)s}
\toprule
%(head)s
\midrule
%(body)s
\bottomrule
\end{tabular}}
\par\smallskip{\footnotesize %(note)s\par}
\end{table}
"""
LONG = r"""{\footnotesize\setlength{\tabcolsep}{3pt}\setlength{\LTpost}{\smallskipamount}
\begin{longtable}{%(columns)s}
\caption{%(title)s} \\
\toprule
%(head)s
\midrule
\endfirsthead
\toprule
%(head)s
\midrule
\endhead
%(body)s
\bottomrule
\end{longtable}
\centering %(note)s\par}
"""


def document(tables: Iterable[str], lang: str) -> str:
    """A table a page, in a file that compiles by itself. pdfLaTeX knows only Latin letters."""
    body = "\\clearpage\n".join(tables)
    if max(body) <= "\xff":
        return DOCUMENT % {"engine": "pdflatex", "fonts": "[T1]{fontenc}\n\\usepackage{lmodern}", "body": body}
    return DOCUMENT % {"engine": "xelatex", "fonts": "{ctex}" if lang == "zh" else "[scheme=plain]{ctex}", "body": body}


def latex_table(table: Table, lang: str) -> str:
    aligns = ["l" if worded else "r" for worded in table.worded]

    def row(cells: Sequence[Cell], letters: int, anchor: str) -> str:
        parts = [_cell(cell, lang, letters, anchor, align) for cell, align in zip(cells, aligns, strict=True)]
        return " & ".join(parts) + " \\\\"

    body = [
        "\\midrule\n" * (index in table.strong or index - 1 in table.strong) + row(cells, CELL_LETTERS, "t")
        for index, cells in enumerate(table.rows)
    ]
    return (LONG if len(body) > LONGEST_FLOAT else FLOAT) % {
        "title": escaped(in_language(table.title, lang) + f" ({table.unit})" * bool(table.unit)),
        "columns": "".join(aligns),
        "head": row(table.heads, HEAD_LETTERS, "b"),
        "body": "\n".join(body),
        "note": escaped(in_language(table.caption, lang)),
    }


def escaped(text: str) -> str:
    words = "".join(letter if letter.isprintable() else " " for letter in text).translate(ESCAPES)
    words = re.sub("-(?=-)", r"-\\kern0pt", words)  # two hyphens would make a dash
    return POWER.sub(lambda power: f"$^{{{unicodedata.normalize('NFKC', power[0]).replace('−', '-')}}}$", words)


def _cell(cell: Cell, lang: str, letters: int, anchor: str, align: str) -> str:
    text = text_of(cell, lang)
    if (width := columns_of(text)) > letters:
        lines = " \\\\ ".join(map(escaped, textwrap.wrap(text, max(1, letters * len(text) // width))))
        return f"\\begin{{tabular}}[{anchor}]{{@{{}}{align}@{{}}}}{lines}\\end{{tabular}}"
    return escaped(text) if isinstance(cell, Marked) else re.sub(r"^-(?=\d)", "$-$", escaped(text))
