"""Which files a run is saved as."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any, get_args

import pandas as pd

from greychain.basics.choices import FigureFormat, Language, TableFormat
from greychain.basics.errors import ConfigError, suggestion
from greychain.basics.text import language
from greychain.evaluation.findings import TABLES, Run
from greychain.output.record import Provenance
from greychain.output.staging import RECORD, Staging, sealed
from greychain.output.tables import write_csv, write_parquet
from greychain.output.workbook import write_workbook

CHOICES = {"format": get_args(TableFormat), "lang": get_args(Language), "figures": get_args(FigureFormat)}
MOST_DETAILS = 500  # fits; each is made again, and can run to pages


@dataclass(frozen=True)
class Destination:
    folder: Path
    format: str
    lang: str
    figures: str

    @classmethod
    def of(cls, out: str | os.PathLike[str], format: str, lang: str | None, figures: str) -> Destination:
        lang = language(lang)
        for key, value in (("format", format), ("lang", lang), ("figures", figures)):
            if value not in CHOICES[key]:
                raise ConfigError(f"{key} cannot be '{value}'. {suggestion(str(value), CHOICES[key])}")
        if format == "parquet" and not find_spec("pyarrow"):
            raise ConfigError('writing Parquet needs pyarrow. Install it with: pip install "greychain[parquet]"')
        return cls(Path(out).expanduser(), format, lang, figures)


def destination(out: str | os.PathLike[str] | None, format: str, lang: str | None, figures: str) -> Destination | None:
    if out is None and format != "csv":
        raise ConfigError(f"the format '{format}' is for saved tables: also say where they go, with --out DIR")
    return None if out is None else Destination.of(out, format, lang, figures)


@contextmanager
def staging_for(target: Destination, provenance: Provenance) -> Iterator[Staging]:
    with Staging(target.folder, provenance.inputs) as staging:
        tables = [f"{name}.{target.format}" for name in ("ranking", *TABLES)]
        staging.check([*tables, "report.html", RECORD, *(["results.xlsx"] if target.format == "csv" else [])])
        yield staging


def save(run: Run, provenance: Provenance, target: Destination) -> list[Path]:
    with staging_for(target, provenance) as staging:
        return write_results(run, provenance, target, staging)


def write_results(run: Run, provenance: Provenance, target: Destination, staging: Staging) -> list[Path]:
    try:
        _write_tables(run, target, staging.path)
        _write_report(run, target, staging.path)
        if run.summary.forecasts <= MOST_DETAILS:
            _write_json(run.details, staging.path / "details.json")
        files = staging.digests()
        _write_json(sealed(provenance.record(run, files)), staging.path / RECORD)
        return staging.commit([*files, RECORD])
    except PermissionError as error:
        raise ConfigError(
            f"cannot replace the results in {target.folder} ({error}): close any that is open in Excel, or choose "
            "another folder. Nothing was changed"
        ) from error
    except OSError as error:
        raise ConfigError(
            f"cannot save in {target.folder} ({error.strerror or error}): free some space, or choose another folder. "
            "Any earlier results there are unchanged"
        ) from error


def _write_tables(run: Run, target: Destination, folder: Path) -> None:
    def tables() -> dict[str, Iterable[pd.DataFrame]]:
        every: dict[str, Iterable[pd.DataFrame]] = {name: run.pieces(name) for name in TABLES}
        return {"forecast": every.pop("forecast"), "ranking": [run.ranking], **every}

    write = write_csv if target.format == "csv" else write_parquet
    for name, pieces in tables().items():
        if not (folder / name).is_dir():  # else the workers have written it
            write(pieces, folder / f"{name}.{target.format}")
    if target.format == "csv":
        write_workbook(tables(), run.notes, target.lang, folder / "results.xlsx")


def _write_report(run: Run, target: Destination, folder: Path) -> None:
    from greychain.report.figures import figure_files
    from greychain.report.page import report_html

    (folder / "report.html").write_bytes(report_html(run, target.lang).encode(errors="backslashreplace"))
    if target.figures != "none":
        (folder / "figures").mkdir()
        for name, content in figure_files(run, target.lang, target.figures):
            (folder / "figures" / name).write_bytes(content)


def _write_json(content: Any, path: Path) -> None:
    text = json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False)
    path.write_bytes(f"{text}\n".encode(errors="backslashreplace"))
