"""From a file or a mapping to a validated experiment, or else to one error that lists every fault."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from greychain.basics.errors import ConfigError
from greychain.basics.text import Text
from greychain.basics.validation import Problem, problems_in
from greychain.chain.editing import GRID, Edit
from greychain.chain.tree import Node, Origin, Place
from greychain.config import typos
from greychain.config.experiment import Experiment
from greychain.config.faults import WITH_ASIDE, Fault, refusal
from greychain.config.files import NOT_AN_EXPERIMENT, read_file, read_record
from greychain.config.grid import expand_grids
from greychain.config.overrides import SET, Overrides, overridden, read_overrides
from greychain.config.paths import check_data_file, load_plugins, with_absolute_paths
from greychain.config.size import Meter

ANCHORS = "x-"
_UNKNOWN_STAGE = re.compile(r"unknown \w+ '")

NOT_A_SOURCE = Text(
    "an experiment is a file's path or a mapping, not {kind}", zh="实验应为文件路径或映射，而不是 {kind}"
)
EMPTY_FILE = Text(
    "the file is empty. `greychain init` writes an experiment to start from",
    zh="文件是空的。可用 `greychain init` 生成一个示例实验",
)
NO_DATA = Text(
    "give `path` (a data file) or `values` (the numbers themselves)",
    zh="请给出 `path`（数据文件）或 `values`（数值本身）",
)
IN_VARIANT = Text("in {variant}", zh="在 {variant} 中")
AFTER_SET = Text("after --set {keys}", zh="由 --set {keys} 引起")


def load_experiment(
    source: str | os.PathLike[str] | Mapping[str, Any],
    overrides: Overrides = (),
    *,
    allow_local_plugins: bool = False,
    needs_data: bool = True,
) -> Experiment:
    """Paths in the experiment come back absolute. Without `needs_data`, `data` may name neither a path nor values."""
    return _load(source, overrides, _Rules(allow_local_plugins, needs_data))


def check_experiment(
    source: str | os.PathLike[str], overrides: Overrides = (), *, allow_local_plugins: bool = False
) -> Experiment:
    """As `load_experiment`, with a missing data file among the faults."""
    recorded = (recorded_run(source) or {}).get("data")
    holds_data = isinstance(recorded, Mapping) and "panel" in recorded
    return _load(source, overrides, _Rules(allow_local_plugins, needs_data=not holds_data, needs_file=True))


def recorded_run(path: str | os.PathLike[str]) -> Mapping[str, Any] | None:
    """The whole of a run.json, or None if the file is an ordinary experiment."""
    return read_record(Path(path))


@dataclass(frozen=True)
class _Rules:
    allow_local_plugins: bool
    needs_data: bool = True
    needs_file: bool = False


def _load(source: object, overrides: Overrides, rules: _Rules) -> Experiment:
    faults: list[Fault] = []
    root, recorded = _read(source, faults)
    edits = read_overrides(overrides, faults)
    misread = {(fault.place.origin, fault.place.path) for fault in faults if "duplicate" not in fault.message}
    experiment, found = _validate(root, edits, rules, recorded)
    if experiment and not faults and not found:
        return experiment
    if edits and any(fault.place.origin != SET for fault in found):
        found = _blaming(edits, found, root, recorded)
    for fault in found:
        origin, path = fault.place[:2]
        if not any((origin, path[:length]) in misread for length in range(1, len(path) + 1)):
            faults.append(fault)
    raise refusal(faults)


def _read(source: object, faults: list[Fault]) -> tuple[Node, bool]:
    if isinstance(source, Mapping):
        root, recorded = Node(Place(Origin("")), source), False
        Meter().count_all(root.place, source)
    elif isinstance(source, str | os.PathLike):
        root, recorded = read_file(Path(source), faults)
    else:
        raise ConfigError(NOT_A_SOURCE.format(kind=type(source).__name__))
    if root.is_empty:
        raise refusal([Fault(root.place, EMPTY_FILE)])
    if (sections := root.entries()) is None:
        slip = typos.in_text(root.value) if isinstance(root.value, str) and "models" in root.value else None
        raise refusal([*faults, Fault(root.place, slip or NOT_AN_EXPERIMENT)])
    return root.holding({key: node for key, node in sections.items() if not key.startswith(ANCHORS)}), recorded


def _validate(
    root: Node, edits: Sequence[Edit], rules: _Rules, recorded: bool
) -> tuple[Experiment | None, list[Fault]]:
    faults: list[Fault] = []
    # Plugins come first, since the other edits may reach into their stages.
    root, _ = overridden(root, [edit for edit in edits if _is_of_plugins(edit)], faults)
    root = with_absolute_paths(root, "plugins", faults, recorded=recorded)
    all_known = load_plugins(root, faults, allowed=rules.allow_local_plugins)
    root, waiting = overridden(root, [edit for edit in edits if not _is_of_plugins(edit)], faults)
    root = with_absolute_paths(root, "data", faults, recorded=recorded)
    root, families = expand_grids(with_absolute_paths(root, "plan", faults, recorded=recorded), waiting, faults)
    if rules.needs_file:
        check_data_file(root, faults)
    config = root.plain() if rules.needs_data else {"data": {}} | root.plain()
    experiment, problems = None, []
    try:
        experiment = Experiment.model_validate(config)
    except ValidationError as error:
        problems = [p for p in problems_in(error) if all_known or not _UNKNOWN_STAGE.match(p.message)]
    if rules.needs_data and not _names_data(root) and not any(p.path[:1] == ("data",) for p in problems):
        problems.append(Problem(("data",), NO_DATA))
    return experiment, faults + _placed(problems, root, families)


def _is_of_plugins(edit: Edit) -> bool:
    return edit.key.partition(".")[0] == "plugins"


def _names_data(root: Node) -> bool:
    """True also with no `data` at all, which is another fault."""
    if (data := (root.entries() or {}).get("data")) is None:
        return True
    return any(not node.is_empty for key, node in (data.entries() or {}).items() if key in ("path", "values"))


def _placed(problems: list[Problem], root: Node, families: Mapping[str, list[str]]) -> list[Fault]:
    faults = []
    for problem in problems:
        node, beyond = root.nearest(problem.path)
        message = problem.message
        suspects = [node.value, *(problem.path[-1:] if message.startswith("unknown key") else ())]
        if node.place.line and not beyond:
            slips = [typos.in_text(text) for text in suspects if isinstance(text, str)]
            slips.append(typos.in_key(problem.path))
            message = next((WITH_ASIDE.format(message=message, aside=slip) for slip in slips if slip), message)
        faults.append(Fault(node.place.below(*beyond), message))
    counts = Counter(fault.identity for fault in faults)
    sizes = {variant: len(variants) for variants in families.values() for variant in variants}
    for index, (problem, fault) in enumerate(zip(problems, faults, strict=True)):
        variant = str(problem.path[1]) if problem.path[:1] == ("models",) and problem.path[1:] else ""
        if counts[fault.identity] < sizes.get(variant, 0) and GRID not in fault.place.path:
            faults[index] = fault._replace(context=IN_VARIANT.format(variant=variant))
    return faults


def _blaming(edits: Sequence[Edit], faults: list[Fault], root: Node, recorded: bool) -> list[Fault]:
    """Mark the faults that stand in the file, but are not there without the edits."""
    own = {fault.identity[:-1] for fault in faults if fault.place.path[:1] == ("plugins",)}
    with suppress(ConfigError):
        without_plugins = root.holding({key: node for key, node in (root.entries() or {}).items() if key != "plugins"})
        found = _validate(without_plugins, (), _Rules(False, needs_file=True), recorded)[1]
        own |= {fault.identity[:-1] for fault in found}
    cause = AFTER_SET.format(keys=", ".join(edit.key for edit in edits))
    return [
        fault if fault.place.origin == SET or fault.identity[:-1] in own else fault._replace(context=cause)
        for fault in faults
    ]
