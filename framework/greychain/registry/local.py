"""Plugins that are a single Python file, loaded without being installed. Loading one runs its code."""

from __future__ import annotations

import hashlib
import os
import re
import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any

from greychain.basics.errors import ConfigError
from greychain.basics.text import Text
from greychain.registry.loading import STAGES_HOOK, Entry, cause_of, entries_of, hooks_of, stage_entry
from greychain.registry.registry import registry

NOT_PYTHON = Text(
    "{file}: a local plugin is a .py file. An installed plugin is found without being listed",
    zh="{file}：本地插件必须是 .py 文件。已安装的插件无需列出即可找到",
)
UNREADABLE = Text("{file}: the file cannot be opened ({reason})", zh="{file}：无法打开该文件（{reason}）")
NO_STAGE = Text(
    "it defines no stage: subclass gc.Model, gc.Corrector or another kind, and give it a `name`",
    zh="其中没有定义任何环节：请继承 gc.Model、gc.Corrector 或其他类别，并给出 `name`",
)
AT_LINE = Text("{file}, line {line}: {cause}", zh="{file} 第 {line} 行：{cause}")
IN_FILE = Text("{file}: {cause}", zh="{file}：{cause}")

_sources: dict[str, bytes] = {}


def loaded() -> dict[str, bytes]:
    """The source of each loaded file, by path: what another process needs in order to know the same stages."""
    return dict(_sources)


def load_file(path: str | os.PathLike[str]) -> None:
    file = Path(path).absolute()
    if file.suffix.lower() != ".py":
        raise ConfigError(NOT_PYTHON.format(file=file))
    try:
        source = file.read_bytes()
    except OSError as error:
        raise ConfigError(UNREADABLE.format(file=file, reason=error.strerror)) from None
    load_source(str(file), source)


def load_source(path: str, source: bytes) -> None:
    """Register a file's stages and recipes in place of its earlier ones. The same source is run only once."""
    with registry().lock:
        if _sources.get(path) == source:
            return
        unload(path)
        module = sys.modules[_module_name(path)] = ModuleType(_module_name(path))
        module.__file__ = path
        known = len(registry().problems)
        try:
            with redirect_stdout(sys.stderr):  # standard output may be JSON
                exec(compile(source, path, "exec", dont_inherit=True), vars(module))
                _register(_entries(module, path))
        except (Exception, SystemExit) as error:
            unload(path)
            del registry().problems[known:]
            raise ConfigError(_explained(error, path, source)) from error
        _sources[path] = source


def unload(path: str) -> None:
    registry().forget(path, _module_name(path))  # `register` names the module as the owner
    sys.modules.pop(_module_name(path), None)
    _sources.pop(path, None)


def _module_name(path: str) -> str:
    """The same in every process, so that the stages can be pickled."""
    return f"greychain_local_{hashlib.sha256(path.encode('utf-8', 'replace')).hexdigest()[:12]}"


def _entries(module: ModuleType, owner: str) -> list[Entry]:
    implemented = hooks_of(module)
    entries = entries_of(module, owner) if implemented else []
    if STAGES_HOOK not in implemented.values():
        entries += [stage_entry(item, owner) for item in vars(module).values() if _is_stage_of(module, item)]
    if not entries and not any(entry.owner == module.__name__ for entry in registry().entries()):
        raise ConfigError(NO_STAGE)
    return entries


def _is_stage_of(module: ModuleType, item: Any) -> bool:
    """A class with no name counts too, to be told so, unless it declares a kind or is a base for others."""
    if not isinstance(item, type) or item.__module__ != module.__name__:
        return False
    is_stage = hasattr(item, "kind") and hasattr(item, "to_config")
    return is_stage and ("name" in vars(item) or not ("kind" in vars(item) or item.__subclasses__()))


def _register(entries: list[Entry]) -> None:
    registry().add(entries)
    for entry in entries:
        registry().find(entry.kind, entry.name)  # raises if the name is disputed


def _explained(error: BaseException, path: str, source: bytes) -> str:
    lines = [line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == path]
    cause = cause_of(error)
    if isinstance(error, SyntaxError) and error.filename == path:
        lines, cause = [error.lineno or 1], f"{type(error).__name__}: {error.msg}"
    elif not lines and (subject := re.match(r"'?(\w+)", cause)):
        # The checks of a stage class or a hook start with its name.
        definition = re.search(rb"^(class|def) %b\b" % subject[1].encode(), source, re.MULTILINE)
        lines = [source.count(b"\n", 0, definition.start()) + 1] if definition else []
    return AT_LINE.format(file=path, line=lines[-1], cause=cause) if lines else IN_FILE.format(file=path, cause=cause)
