"""Saving a ranking of columns as a table and a chart."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from greychain.basics.errors import ConfigError
from greychain.basics.text import Caution, Text, in_language, joined, language
from greychain.output.saving import CANNOT_SAVE
from greychain.output.staging import RECORD, sealed, staged
from greychain.output.tables import write_csv
from greychain.report import wording as w
from greychain.report.canvas import BLUE, INK, SIZE, Canvas, Chart
from greychain.report.rendering import file_bytes, titled_figure

MOST_BARS = 40

BEST = Text("the first {shown} of {count:,}", zh="共 {count:,} 列，图中为前 {shown} 列")
DOUBTFUL = Text("read the warning in run.json", zh="请先阅读 run.json 中的警告")
HOLDS_A_RUN = Text(
    "{folder} holds the results of a forecast, which would be replaced: choose another folder",
    zh="{folder} 中存有一次预测的结果，保存会将其覆盖：请另选文件夹",
)


def save_ranking(
    table: pd.DataFrame, notes: Sequence[str], title: str, asked: Mapping[str, Any], folder: Path
) -> list[Path]:
    """`asked` is the file and the options, which `run.json` keeps with the notes."""
    with staged(folder, [Path(asked["file"]).expanduser()]) as staging:
        with suppress(OSError, json.JSONDecodeError, UnicodeError, TypeError):
            if "config" in json.loads((folder / RECORD).read_bytes()):
                raise ConfigError(HOLDS_A_RUN.format(folder=folder))
        remarks = [BEST.format(shown=MOST_BARS, count=len(table))] * (len(table) > MOST_BARS)
        remarks += [DOUBTFUL] * any(isinstance(note, Caution) for note in notes)
        figure = titled_figure(_chart(table.head(MOST_BARS)), language(), joined([title, *remarks]), raster=True)
        try:
            write_csv([table], staging.path / "ranking.csv")
            (staging.path / "ranking.png").write_bytes(file_bytes(figure, "png", dpi=300))
            files, said = staging.digests(), [in_language(note) for note in notes]
            record = sealed({"greychain": version("greychain"), "rank": asked, "notes": said, "files": files})
            text = json.dumps(record, indent=1, ensure_ascii=False)
            (staging.path / RECORD).write_bytes(text.encode(errors="backslashreplace"))
            return staging.commit(files)
        except OSError as error:
            raise ConfigError(CANNOT_SAVE.format(folder=folder, reason=error.strerror or error)) from error


def _chart(table: pd.DataFrame) -> Chart:
    def draw(canvas: Canvas) -> None:
        [axes] = canvas.axes(x=w.METRICS["grey_degree"])
        degrees, places = table["grey_degree"], range(len(table))
        bars = axes.barh(places, degrees.fillna(0), 0.62, color=BLUE)
        axes.bar_label(bars, [w.amount(degree, 1) for degree in degrees], padding=3, fontsize=SIZE, color=INK)
        axes.set_yticks(places, [canvas.say(name, 36) for name in table["model"]], color=INK)
        axes.margins(x=0.12)
        axes.invert_yaxis()
        axes.grid(False)

    return Chart("ranking", "", draw, height=0.8 + 0.3 * len(table))
