"""Tables as LaTeX. They need only booktabs, longtable, graphicx and, for Chinese, ctex."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from greychain.basics.text import in_language
from greychain.report.blocks import Cell, Marked, Table, text_of
from greychain.report.canvas import columns_of

LONGEST_FLOAT = 36  # rows; a longer table runs over pages
LONGEST_CELL = 26
GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon phi "
    "chi psi omega"
)
ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*"}  # after a row's end they would be its options
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "`": r"\textasciigrave{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "–": "--", "×": r"$\times$"}
    | {chr(ord("α") + place): f"$\\{name}$" for place, name in enumerate(GREEK.split()) if name != "o"}
)
POWER = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
PREAMBLE = r"""% Compile with {engine}.
\documentclass{{article}}
\usepackage[a4paper,margin=2cm]{{geometry}}
\usepackage{{booktabs,longtable,graphicx}}
\usepackage{fonts}
\begin{{document}}
"""


def document(parts: Iterable[str], lang: str) -> str:
    """Tables in a file that compiles by itself. pdfLaTeX knows only Latin letters."""
    body = "\\clearpage\n".join(parts)
    wide = any(letter > "\xff" for letter in body)
    fonts = ("{ctex}" if lang == "zh" else "[scheme=plain]{ctex}") if wide else "[T1]{fontenc}\n\\usepackage{lmodern}"
    return f"{PREAMBLE.format(engine='xelatex' if wide else 'pdflatex', fonts=fonts)}{body}\\end{{document}}\n"


def latex_table(table: Table, lang: str) -> str:
    widths = [
        max(columns_of(text_of(cell, lang)) for cell in cells) for cells in zip(table.heads, *table.rows, strict=True)
    ]
    aligns = ["l" if worded else "r" for worded in table.worded]
    long = len(table.rows) > LONGEST_FLOAT
    if long:  # it cannot be shrunk, so long words wrap
        aligns = [
            "p{4.2cm}" if a == "l" and width > LONGEST_CELL else a for a, width in zip(aligns, widths, strict=True)
        ]
    head = [
        "\\toprule",
        _row([_head(cell, align, lang) for cell, align in zip(table.heads, aligns, strict=True)]),
        "\\midrule",
    ]
    body = []
    for index, row in enumerate(table.rows):
        line = _row([_cell(cell, lang) for cell in row])
        body += ["\\midrule", line, *["\\midrule"] * (row is not table.rows[-1])] if index in table.strong else [line]
    unit = f" ({escaped(table.unit, lang)})" if table.unit else ""
    caption, columns = f"\\caption{{{escaped(table.title, lang)}{unit}}}", "".join(aligns)
    note = f"\\par\\smallskip\\noindent\\parbox{{\\linewidth}}{{\\footnotesize {escaped(table.caption, lang)}}}"
    if long:
        start = [f"{{\\small\\setlength{{\\tabcolsep}}{{4pt}}\\begin{{longtable}}{{{columns}}}", f"{caption} \\\\"]
        lines = [*start, *head, "\\endfirsthead", *head, "\\endhead", *body, "\\bottomrule", "\\end{longtable}}", note]
    else:
        # Shrunk only if it is wider than the line.
        fit = "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%"
        start = [
            "\\begin{table}[htbp]",
            "\\centering\\small",
            caption,
            "\\medskip",
            fit,
            f"\\begin{{tabular}}{{{columns}}}",
        ]
        lines = [*start, *head, *body, "\\bottomrule", "\\end{tabular}}", note, "\\end{table}"]
    return "\n".join(lines) + "\n"


def escaped(text: str, lang: str) -> str:
    words = "".join(letter if letter.isprintable() else " " for letter in in_language(text, lang))
    words = re.sub("-(?=-)", "-\0", words).translate(ESCAPES).replace("\0", "{}")
    return POWER.sub(lambda power: f"$^{{{unicodedata.normalize('NFKC', power[0]).replace('−', '-')}}}$", words)


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + " \\\\"


def _head(text: str, align: str, lang: str) -> str:
    """A long heading over numbers is broken into lines."""
    words = escaped(text, lang)
    if align != "r" or columns_of(in_language(text, lang)) <= LONGEST_CELL // 2 + 2:
        return words
    return f"\\parbox[b]{{2.1cm}}{{\\raggedleft {words}}}"


def _cell(cell: Cell, lang: str) -> str:
    words = escaped(text_of(cell, lang), lang)
    return words if isinstance(cell, Marked) else re.sub("^-(?=\\d)", "$-$", words)
