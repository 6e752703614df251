"""`--set KEY=VALUE`, and its twin in Python."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from greychain.basics.errors import ConfigError
from greychain.basics.text import Text
from greychain.chain.editing import GRID, Edit
from greychain.chain.tree import Node, Origin, Place
from greychain.config.experiment import Experiment
from greychain.config.faults import Fault
from greychain.config.reader import bare, read_yaml
from greychain.config.size import Meter
from greychain.stages.options import Shape

Overrides: TypeAlias = Sequence[str] | Mapping[str, Any]

SET = Origin("--set")
NOT_A_SETTING = Text(
    "'{given}' should be KEY=VALUE, as in forecast.horizon=5", zh="“{given}”应写成 键=值，如 forecast.horizon=5"
)


def read_overrides(overrides: Overrides, faults: list[Fault]) -> list[Edit]:
    edits = []
    if isinstance(overrides, Mapping):
        for key, value in overrides.items():
            place = Place(SET, tuple(str(key).split(".")))
            Meter().count_all(place, value)
            edits.append(Edit(str(key), Node(place, value)))
        return edits
    for given in [overrides] if isinstance(overrides, str) else overrides:
        key, equals, text = (part.strip() for part in str(given).partition("="))
        place = Place(SET, tuple(key.split(".")))
        if not key or not equals:
            faults.append(Fault(Place(SET), NOT_A_SETTING.format(given=given)))
        elif text.startswith(("[", "{", '"', "'")):
            edits.append(Edit(key, read_yaml(text, place, faults, numbered=False)))
        else:  # as typed: YAML would cut `Line #2` short, and take `-` for a list
            edits.append(Edit(key, Node(place, bare(text))))
    return edits


def overridden(root: Node, edits: Sequence[Edit], faults: list[Fault]) -> tuple[Node, dict[str, list[Edit]]]:
    """The edited experiment, and by model the edits that must wait for each variant of its grid."""
    waiting: dict[str, list[Edit]] = {}
    for edit in edits:
        models = (root.entries() or {}).get("models", Node(root.place)).entries() or {}
        names = [name for name in models if edit.key.startswith(f"models.{name}.")]
        if len(names) == 1 and GRID in (models[names[0]].entries() or {}):
            key = edit.key.removeprefix(f"models.{names[0]}.")
            if key.partition(".")[0] != GRID:
                waiting.setdefault(names[0], []).append(Edit(key, edit.value))
                continue
        try:
            root = edit.applied(root, Shape.of(Experiment))
        except ConfigError as error:
            faults.append(Fault(edit.value.place, error.text))
        waiting = {name: held for name, held in waiting.items() if edit.key not in ("models", f"models.{name}")}
    return root, waiting
