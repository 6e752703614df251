"""Finding an installed font for the characters that matplotlib's own lacks."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from pathlib import Path

LATIN = "DejaVu Sans"
# Simplified Chinese first: Windows, macOS, then Linux.
PREFERRED = (
    "Microsoft YaHei", "DengXian", "SimHei", "PingFang SC", "Hiragino Sans GB", "Heiti SC", "Heiti TC",
    "Noto Sans CJK SC", "Noto Sans SC", "Source Han Sans SC", "Source Han Sans CN", "WenQuanYi Micro Hei",
    "WenQuanYi Zen Hei", "Noto Sans CJK JP", "Arial Unicode MS", "SimSun",
)  # fmt: skip
VIEWER_FONTS = ", ".join(f"'{name}'" for name in (LATIN, "Microsoft YaHei", "PingFang SC", "Noto Sans CJK SC"))


def families_for(text: str) -> tuple[list[str], str]:
    """The font families that draw `text`, and the characters that no installed font has."""
    families, lacking = [LATIN], set(text) - {"\n"} - _characters(_file_of(LATIN))
    for family in _installed() if lacking else ():
        if found := lacking & _characters(_file_of(family)):
            families.append(family)
            if not (lacking := lacking - found):
                break
    return families, "".join(sorted(lacking))


def _file_of(family: str) -> str:
    from matplotlib.font_manager import FontProperties, findfont

    # In a list, since a bare string is parsed as a pattern, in which the hyphen of SimSun-ExtB starts a size.
    return findfont(FontProperties(family=[family]))


def _installed() -> Iterator[str]:
    """The preferred families that matplotlib knows; then, since its cache may be older than a font, all on disk."""
    known = _known()
    yield from (name for name in PREFERRED if name in known)
    _add_new_fonts()
    known = _known()
    yield from (name for name in PREFERRED if name in known)
    yield from sorted(known)


def _known() -> set[str]:
    from matplotlib.font_manager import fontManager

    # A "last resort" font has every character, as a box.
    usable = (font for font in fontManager.ttflist if font.style == "normal" and Path(font.fname).is_file())
    return {font.name for font in usable if "lastresort" not in font.name.lower().replace(" ", "")}


@cache
def _add_new_fonts() -> None:
    from matplotlib import font_manager

    known = {font.fname for font in font_manager.fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        try:
            font_manager.fontManager.addfont(path)
        except (OSError, RuntimeError, ValueError):
            continue  # a bitmap or damaged font


@cache
def _characters(path: str) -> frozenset[str]:
    from matplotlib.font_manager import get_font

    return frozenset(map(chr, get_font(path).get_charmap()))
