"""An outline as HTML that needs no network and runs no script."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import count
from typing import TYPE_CHECKING, Any

from greychain.basics.text import in_language
from greychain.report import wording as w
from greychain.report.blocks import Block
from greychain.report.canvas import Chart
from greychain.report.render.sketch import drawing_of
from greychain.report.rendering import NARROW, WIDE, inline_svg
from greychain.report.stage_cards import SHORTENED

if TYPE_CHECKING:
    from jinja2 import Environment


def fragment(blocks: Sequence[Block], lang: str) -> str:
    """To go inside an element of class `greychain`, with shared.css."""
    return filled("fragment.html", lang, blocks=blocks)


def filled(template: str, lang: str, **parts: Any) -> str:
    salts = count()

    def svg(chart: Chart, wide: bool) -> str:
        return inline_svg(chart, lang, WIDE if wide else NARROW, str(next(salts)))

    return _environment(lang).get_template(template).render(lang=lang, svg=svg, **parts)


@cache
def _environment(lang: str) -> Environment:
    from jinja2 import Environment, PackageLoader, StrictUndefined
    from markupsafe import Markup, escape

    def prose(text: str) -> Markup:
        """A note, with its `options` set as code."""
        return Markup(w.CODE.sub(r"<code>\1</code>", str(escape(in_language(text, lang)))))

    def step(text: str) -> Markup:
        return Markup("<b>{}</b>{}").format(*w.labelled(in_language(text, lang)))

    environment = Environment(
        loader=PackageLoader("greychain.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value if isinstance(value, Markup) else in_language(value, lang),
    )
    environment.globals.update(
        prose=prose, step=step, drawing_of=drawing_of, runs_of=_runs_of, UNIT=w.UNIT, SHORTENED=SHORTENED
    )
    return environment


def _runs_of(blocks: Sequence[Block]) -> list[tuple[str, Any]]:
    """Each block with the name of its kind. Charts that follow one another come as one list, to share a row."""
    runs: list[tuple[str, Any]] = []
    for block in blocks:
        if not isinstance(block, Chart):
            runs.append((type(block).__name__, block))
        elif runs and runs[-1][0] == "Charts":
            runs[-1][1].append(block)
        else:
            runs.append(("Charts", [block]))
    return runs
