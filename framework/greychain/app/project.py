"""A project is a zip of the data, the experiment and its results. One that is dropped in is not trusted."""

from __future__ import annotations

import json
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

import yaml

from greychain.app.store import MEGABYTE, file_name
from greychain.app.work import NAMES_FILE, Work
from greychain.basics.errors import ConfigError, DataError, suggestion
from greychain.basics.text import Text
from greychain.config.experiment import Experiment
from greychain.config.faults import Fault, refusal
from greychain.config.files import read_file
from greychain.config.load import ANCHORS
from greychain.output.digests import file_digest
from greychain.stages.options import Bare

EXPERIMENT, RESULTS, PREVIOUS = "experiment.yaml", "results", "previous"
UNPACKED_BYTES = 250 * MEGABYTE
MOST_FILES = 2_000

UNPACKS_TOO_LARGE = Text(
    "The file unpacks to more than {size} MB or {files:,} files, the page's limit. Use the command line for it.",
    zh="文件解压后超过 {size} MB 或 {files:,} 个文件，这是本页面的上限。请改用命令行。",
).format(size=UNPACKED_BYTES // MEGABYTE, files=MOST_FILES)
OUTSIDE = Text(
    "The project is refused, because it names a place outside itself: {name}",
    zh="该项目指向其自身以外的位置，不予打开：{name}",
)
DAMAGED = Text(
    "The file cannot be unpacked: it is damaged, has a password, or is not an ordinary zip file.",
    zh="无法解压：文件已损坏、设有密码，或不是普通的 zip 文件。",
)
NOT_AN_EXPERIMENT = Text(
    "The project's experiment needs a file as `data.path`, and `models`. `greychain check` on it says what is wrong.",
    zh="项目中的实验须在 `data.path` 中指定一个文件，并有 `models`。可用 `greychain check` 查看问题所在。",
)
UNKNOWN = Text(
    "The project's experiment has an unknown key '{key}'. {hint}", zh="项目的实验中有未知的键“{key}”。{hint}"
)
LACKS = Text("The project does not hold '{name}', which its experiment names.", zh="项目中缺少实验所需的“{name}”。")
HOW_TO_RUN = Text(
    "# Drop the zip file on `greychain app` to go on, or run: greychain run experiment.yaml --out results\n",
    zh="# 把 zip 文件拖入 `greychain app` 即可继续，或运行：greychain run experiment.yaml --out results\n",
)


class Project(NamedTuple):
    work: Work
    results: Path | None


class _Dumper(yaml.SafeDumper):
    """Quotes all but plain words, so that a name such as `08` or `农，林` is read back as it is."""

    def text(self, text: str) -> yaml.ScalarNode:
        plain = re.fullmatch(r"[a-z][-a-z\d_]*", text)
        return self.represent_scalar("tag:yaml.org,2002:str", text, None if plain else '"')


_Dumper.add_representer(str, _Dumper.text)


def pack(work: Work, results: Path, heading: str, target: Path) -> None:
    data = Path(work.file)
    name = file_name(data.name)
    portable = work.model_copy(update={"file": name, "previous": work.previous and PREVIOUS})
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(
            EXPERIMENT, heading + yaml.dump(portable.config(), Dumper=_Dumper, allow_unicode=True, sort_keys=False)
        )
        archive.write(data, name)
        for place, folder in {RESULTS: results, **({PREVIOUS: Path(work.previous)} if work.previous else {})}.items():
            for file in sorted(folder.rglob("*")):
                archive.write(file, f"{place}/{file.relative_to(folder).as_posix()}")


def unpack(file: Path, folder: Path) -> Project | None:
    """None if it is not a project."""
    members = _members(file)
    found = [name for name in members if PureWindowsPath(name).name == EXPERIMENT]
    if not found:
        return None
    for name in members:
        _inside(folder, name)
    try:
        with zipfile.ZipFile(file) as archive:
            archive.extractall(folder)  # it makes no links, and reads no more than the stated sizes
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError) as error:
        raise DataError(DAMAGED) from error
    experiment = _inside(folder, min(found, key=len))  # zipped again, it may lie in a folder
    work = _work_in(experiment).located(lambda name: _held(experiment.parent, name))
    if not Path(work.file).is_file():
        raise ConfigError(NOT_AN_EXPERIMENT)
    for inner in filter(Path.is_file, folder.rglob("*")):
        _members(inner)
    results = experiment.with_name(RESULTS)
    if (digest := _recorded_digest(results)) and digest != file_digest(Path(work.file)):
        work.previous = str(results)  # newer data were put into it
    return Project(work, results if digest else None)


def _members(file: Path) -> list[str]:
    """The names in a zip file. A workbook is held to the limits too, and so is a Parquet table."""
    members: list[zipfile.ZipInfo] = []
    with suppress(zipfile.BadZipFile, NotImplementedError, ValueError), zipfile.ZipFile(file) as archive:
        members = archive.infolist()
    if len(members) > MOST_FILES or sum(member.file_size for member in members) + _parquet_bytes(file) > UNPACKED_BYTES:
        raise DataError(UNPACKS_TOO_LARGE)
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise DataError(DAMAGED)  # the other methods would be unpacked in memory before their size was seen
    return [member.filename for member in members]


def _parquet_bytes(file: Path) -> int:
    with suppress(ImportError, OSError, ValueError), file.open("rb") as content:  # the reader will say what is wrong
        if content.read(4) == b"PAR1":
            from pyarrow.parquet import read_metadata

            table = read_metadata(content)
            stated = sum(table.row_group(group).total_byte_size for group in range(table.num_row_groups))
            return int(max(stated, 8 * table.num_rows * table.num_columns))
    return 0


def _inside(folder: Path, name: str) -> Path:
    path = PureWindowsPath(name)  # which knows both kinds of slash
    if path.anchor or ":" in name or name.startswith("~") or any(not part.strip(". ") for part in path.parts):
        raise DataError(OUTSIDE.format(name=name[:200]))
    return folder.joinpath(*path.parts)


def _held(folder: Path, name: str) -> Path:
    path = _inside(folder, name)
    if path not in folder.rglob("*"):
        raise DataError(LACKS.format(name=name[:200]))
    return path


def _work_in(experiment: Path) -> Work:
    faults: list[Fault] = []
    config = _plain(read_file(experiment, faults)[0].plain())
    if faults:
        raise refusal(faults)
    try:
        work = Work.of_config(config)
    except (AttributeError, KeyError, TypeError, ValueError):
        raise ConfigError(NOT_AN_EXPERIMENT) from None
    if config.get("plugins"):
        raise ConfigError(NAMES_FILE.format(key="plugins"))
    if unknown := [key for key in config if key not in Experiment.model_fields and not key.startswith(ANCHORS)]:
        raise ConfigError(UNKNOWN.format(key=unknown[0], hint=suggestion(unknown[0], Experiment.model_fields)))
    return work


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value.value if isinstance(value, Bare) else value


def _recorded_digest(results: Path) -> Any:
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        return json.loads((results / "run.json").read_bytes())["data"]["sha256"]
    return None
