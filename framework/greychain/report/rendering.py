"""A chart as a matplotlib figure, as a file, and as SVG inside a page. Nothing here touches pyplot or a backend."""

from __future__ import annotations

import io
import re
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from greychain.basics.text import Text, in_language
from greychain.report.canvas import INK, SIZE, Canvas, Chart, columns_of
from greychain.report.fonts import LATIN, VIEWER_FONTS, families_for

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WIDE, NARROW, FILE = 8.6, 3.9, 6.0  # inches
DPI = 200
NO_FONT = Text(
    "no installed font can draw {characters!r}, so PNG figures show boxes in their place. Install a font that can "
    "(for Chinese, Noto Sans CJK or Microsoft YaHei), or save the figures as SVG. report.html is not affected",
    zh="已安装的字体都无法显示 {characters!r}，PNG 图中将以方框代替。请安装相应字体"
    "（中文可用 Noto Sans CJK 或微软雅黑），或将图保存为 SVG。report.html 不受影响",
)
SETTINGS = {"font.size": SIZE, "text.color": INK, "text.parse_math": False, "svg.fonttype": "none", "pdf.fonttype": 42}
UNDATED = {"png": ("Software",), "pdf": ("Creator", "Producer", "CreationDate")}

_drawing = threading.RLock()  # matplotlib's settings, its fonts and Python's warning filters are shared by all threads


def titled_figure(chart: Chart, lang: str, title: str, *, raster: bool, width: float | None = None) -> Figure:
    """A figure that stands alone, the same whatever the user's matplotlib settings."""
    with _house_style({}):
        return users_figure(chart, lang, title, raster=raster, width=width)


def users_figure(chart: Chart, lang: str, title: str, *, raster: bool = True, width: float | None = None) -> Figure:
    """The same, made without touching those settings even for a moment."""
    with _drawing:
        figure, lacking = _figure(chart, lang, width or (WIDE if chart.wide else FILE), title)
    if lacking and raster:
        warnings.warn(in_language(NO_FONT.format(characters=lacking[:8]), lang), stacklevel=4)
    # A notebook shows a plain Figure only once pyplot has been started. After that it uses its own way instead.
    vars(figure)["_repr_png_"] = partial(_for_notebook, figure)
    return figure


def file_bytes(figure: Figure, format: str, salt: str = "greychain", dpi: int = DPI) -> bytes:
    """As png, svg or pdf."""
    stream = io.BytesIO()
    metadata = dict.fromkeys(UNDATED.get(format, ("Creator", "Date", "Format", "Type")))
    with _house_style({"svg.hashsalt": salt}):
        figure.savefig(stream, format=format, dpi=dpi, metadata=metadata)
    if format != "svg":
        return stream.getvalue()
    # The text stays text, so the fonts that matter are the viewer's. Users' text cannot match: its < is escaped.
    fonts = rf"""(<text [^>]*?)'{LATIN}'[^;"]*"""
    return re.sub(fonts, rf"\1{VIEWER_FONTS}, sans-serif", stream.getvalue().decode()).encode()


def inline_svg(chart: Chart, lang: str, width: float, salt: str) -> str:
    """`salt` keeps the ids of this chart's markers and clip paths apart from those of the others in the page."""
    svg = file_bytes(titled_figure(chart, lang, "", raster=False, width=width), "svg", salt).decode()
    svg = re.sub(r"<style.*?</style>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    svg = re.sub(r'<svg [^>]*(viewBox="[^"]*")[^>]*>', r"<svg \1>", svg)
    svg = re.sub(r"(<text [^>]*?)font-family:[^;\"]*;?", r"\1", re.sub(r'<g id="[^"]*"', "<g", svg))
    svg = re.sub(r'<path [^>]*?\bd="[^"]*"', lambda path: re.sub(r"(\.\d\d)\d+|\s(?=\s)", r"\1", path[0]), svg)
    return re.sub(r">\s+<", "><", svg)


def _figure(chart: Chart, lang: str, width: float, title: str = "") -> tuple[Figure, str]:
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine
    from matplotlib.text import Text as Label

    height, pad = (chart.height + 0.7, 0.08) if title else (chart.height, 0.07)
    figure = Figure(figsize=(width, height), facecolor="white", layout=ConstrainedLayoutEngine(w_pad=pad, h_pad=pad))
    canvas = Canvas(figure, lang)
    chart.draw(canvas)
    if title:
        words = canvas.say(title)
        lines = textwrap.fill(words, int(width * 11) * len(words) // columns_of(words))
        figure.suptitle(lines, x=0.012, ha="left", fontsize=11, color=INK)
    labels = figure.findobj(Label)
    families, lacking = families_for("".join(label.get_text() for label in labels))
    for label in labels:
        label.set(fontfamily=families, parse_math=False, usetex=False)
    return figure, lacking


@contextmanager
def _house_style(settings: dict[str, Any]) -> Iterator[None]:
    """Starts from matplotlib's defaults, so that the user's own settings neither change a chart nor are changed."""
    from matplotlib import style

    with _drawing, style.context(["default", SETTINGS | settings]):
        # Not `catch_warnings`, which would swap every other thread's filters too.
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing|Matplotlib currently does not support")
        added = warnings.filters[0]
        try:
            yield
        finally:
            with suppress(ValueError):
                warnings.filters.remove(added)  # type: ignore[attr-defined]


def _for_notebook(figure: Figure) -> tuple[bytes, dict[str, int]]:
    return file_bytes(figure, "png"), {"width": round(figure.get_figwidth() * 100)}
