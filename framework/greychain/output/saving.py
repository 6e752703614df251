"""Which files a run is saved as."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeAlias, get_args

import pandas as pd

from greychain.basics.choices import FigureFormat, Language, Report, TableFormat
from greychain.basics.errors import ConfigError, suggestion
from greychain.basics.text import Text, language
from greychain.evaluation.findings import Run, tables_of
from greychain.output.record import Provenance
from greychain.output.staging import RECORD, Staging, sealed, staged
from greychain.output.tables import write_csv, write_parquet
from greychain.output.workbook import write_workbook

CHOICES = {"format": TableFormat, "lang": Language, "figures": FigureFormat, "reports": Report}
Reports: TypeAlias = str | Iterable[str] | None
MOST_DETAILS = 500  # fits; each is made again, and can run to pages

NOT_A_CHOICE = Text("{key} cannot be '{value}'. {hint}", zh="{key} 不能是“{value}”。{hint}")
NO_PYARROW = Text(
    'writing Parquet needs pyarrow. Install it with: pip install "greychain[parquet]"',
    zh='写入 Parquet 需要 pyarrow。安装命令：pip install "greychain[parquet]"',
)
FORMAT_NOWHERE = Text(
    "the format '{format}' is for saved tables: also say where they go, with --out DIR",
    zh="格式“{format}”用于保存的表格：请同时用 --out 指定保存的文件夹",
)
REPORT_NOWHERE = Text(
    "a report is a saved file: also say where it goes, with --out DIR",
    zh="报告需要保存为文件：请同时用 --out 指定保存的文件夹",
)
IN_USE = Text(
    "cannot replace the results in {folder} ({error}): close any that is open in Excel or Word, or choose another "
    "folder. Nothing was changed",
    zh="无法替换 {folder} 中的结果（{error}）：请关闭在 Excel 或 Word 中打开的结果文件，或另选文件夹。原有文件未作改动",
)
CANNOT_SAVE = Text(
    "cannot save in {folder} ({reason}): free some space, or choose another folder. Any earlier results there are "
    "unchanged",
    zh="无法保存到 {folder}（{reason}）：请腾出空间，或另选文件夹。其中原有的结果未作改动",
)


@dataclass(frozen=True)
class Destination:
    folder: Path
    format: str
    lang: str
    figures: str
    reports: tuple[str, ...]

    @classmethod
    def of(
        cls, out: str | os.PathLike[str], format: str, lang: str | None, figures: str, reports: Reports = None
    ) -> Destination:
        lang = language(lang)
        kinds = ("html",) if reports is None else (reports,) if isinstance(reports, str) else tuple(reports)
        for key, value in (("format", format), ("lang", lang), ("figures", figures), *(("reports", k) for k in kinds)):
            if value not in (known := get_args(CHOICES[key])):
                raise ConfigError(NOT_A_CHOICE.format(key=key, value=value, hint=suggestion(str(value), known)))
        if format == "parquet" and not find_spec("pyarrow"):
            raise ConfigError(NO_PYARROW)
        return cls(Path(out).expanduser(), format, lang, figures, tuple(dict.fromkeys(kinds)))

    @property
    def documents(self) -> list[str]:
        """The reports that are one file each."""
        return [kind for kind in self.reports if kind != "paper"]


def destination(
    out: str | os.PathLike[str] | None, format: str, lang: str | None, figures: str, reports: Reports = None
) -> Destination | None:
    if out is None and (format != "csv" or reports):
        raise ConfigError(REPORT_NOWHERE if reports else FORMAT_NOWHERE.format(format=format))
    return None if out is None else Destination.of(out, format, lang, figures, reports)


@contextmanager
def staging_for(target: Destination, provenance: Provenance) -> Iterator[Staging]:
    names = [f"{name}.{target.format}" for name in ("ranking", *tables_of(provenance.experiment))]
    names += [*(f"report.{kind}" for kind in target.documents), RECORD, *["results.xlsx"] * (target.format == "csv")]
    if "paper" in target.reports:
        from greychain.report.paper.files import NO_HOLDOUT

        if provenance.experiment.backtest.origins == 0:
            raise ConfigError(NO_HOLDOUT)
        names += [f"holdout.{target.format}", "paper/tables.tex", "paper/tables.docx"]
    with staged(target.folder, provenance.inputs) as staging:
        staging.check(names)
        yield staging


def save(run: Run, provenance: Provenance, target: Destination) -> list[Path]:
    with staging_for(target, provenance) as staging:
        return write_results(run, provenance, target, staging)


def write_results(run: Run, provenance: Provenance, target: Destination, staging: Staging) -> list[Path]:
    try:
        _write_tables(run, target, staging.path)
        _write_report(run, target, staging.path)
        if "paper" in target.reports:
            _write_paper(run, target.lang, staging.path / "paper")
        if run.summary.forecasts <= MOST_DETAILS:
            _write_json(run.details, staging.path / "details.json")
        files = staging.digests()
        _write_json(sealed(provenance.record(run, files)), staging.path / RECORD)
        return staging.commit(files)
    except PermissionError as error:
        raise ConfigError(IN_USE.format(folder=target.folder, error=error)) from error
    except OSError as error:
        raise ConfigError(CANNOT_SAVE.format(folder=target.folder, reason=error.strerror or error)) from error


def _write_tables(run: Run, target: Destination, folder: Path) -> None:
    def tables() -> dict[str, Iterable[pd.DataFrame]]:
        every: dict[str, Iterable[pd.DataFrame]] = {name: run.pieces(name) for name in run.tables}
        return {"forecast": every.pop("forecast"), "ranking": [run.ranking], **every}

    write = write_csv if target.format == "csv" else write_parquet
    for name, pieces in tables().items():
        if not (folder / name).is_dir():  # else the workers have written it
            write(pieces, folder / f"{name}.{target.format}")
    if "paper" in target.reports:
        write(run.pieces("holdout"), folder / f"holdout.{target.format}")
    if target.format == "csv":
        write_workbook(tables(), run.notes, target.lang, folder / "results.xlsx")


def _write_report(run: Run, target: Destination, folder: Path) -> None:
    from greychain.report.files import report_files

    for name, content in report_files(run, target.documents, target.lang, target.figures):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _write_paper(run: Run, lang: str, folder: Path) -> None:
    from greychain.report.paper.files import paper_files

    folder.mkdir()
    for name, content in paper_files(run, lang):
        if isinstance(content, bytes):
            (folder / name).write_bytes(content)
        else:
            write_csv([content], folder / name)


def _write_json(content: Any, path: Path) -> None:
    text = json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False)
    path.write_bytes(f"{text}\n".encode(errors="backslashreplace"))
