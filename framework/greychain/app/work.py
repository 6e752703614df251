"""What a tab has chosen, and the experiment that it stands for."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict

from greychain.basics.choices import Language
from greychain.basics.errors import ConfigError
from greychain.basics.text import Text

Job = Literal["plan", "months", "estimate", "compare"]
Report = Literal["docx", "xlsx", "html", "project"]
Role = Literal["forecast", "total", "peak", "driver", "weather", "ignore"]
Sum = Literal["hierarchy", "peak"]
SUMS = get_args(Sum)
SUM_KEYS: dict[str, tuple[Sum, str]] = {"total": ("hierarchy", "total"), "peak": ("peak", "series")}
NOTES = "x-page"  # `greychain run` passes over it

NAMES_FILE = Text(
    "`{key}` is refused: the page opens no file that an experiment names, and loads no plugin file. "
    "Use `greychain run` for such an experiment.",
    zh="不接受 `{key}`：本页面不会打开实验中指定的文件，也不加载插件文件。这类实验请用 `greychain run` 运行。",
)
NAME_EACH = Text("Give each scenario a name of its own.", zh="请给每个方案起一个不同的名称。")


class _Choices(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Scenario(_Choices):
    """In a list, since a browser would put a mapping's `2030` ahead of its `middle`, and the first is the main one."""

    name: str
    keys: dict[str, Any] = {}


class Draft(_Choices):
    """One job's part of the experiment."""

    models: dict[str, Any] = {}
    forecast: dict[str, Any] = {}
    backtest: dict[str, Any] = {}
    rank: dict[str, Any] = {}
    plan: dict[str, Any] = {}
    scenarios: list[Scenario] = []


class Work(_Choices):
    file: str
    """The data. This and `previous` are handles in the browser, and paths once `located`."""
    previous: str | None = None
    data: dict[str, Any] = {}
    sums: dict[Sum, dict[str, Any]] = {}
    """The keys of `plan` that follow from the series' roles, for every job."""
    job: Job = "plan"
    draft: Draft = Draft()

    def holder(self, role: str) -> Any:
        """The name of the total, or of the peak's series."""
        block, key = SUM_KEYS[role]
        return self.sums.get(block, {}).get(key)

    def located(self, path_of: Callable[[str], Path]) -> Self:
        for key, keys in (("path", self.data), ("values", self.data), ("previous", self.draft.plan)):
            if key in keys:
                raise ConfigError(NAMES_FILE.format(key=key))
        paths = {"file": self.file, "previous": self.previous}
        return self.model_copy(update={key: os.fspath(path_of(handle)) for key, handle in paths.items() if handle})

    def config(self) -> dict[str, Any]:
        """As an experiment file holds it."""
        draft, planned = self.draft, self.job != "compare"
        scenarios = {scenario.name.strip(): scenario.keys for scenario in draft.scenarios}
        if len(scenarios) < len(draft.scenarios) or "" in scenarios:
            raise ConfigError(NAME_EACH)
        sums = {str(block): keys for block, keys in self.sums.items()}
        plan = {"scenarios": scenarios or None, **(sums if planned else {}), **draft.plan, "previous": self.previous}
        plan = {key: value for key, value in plan.items() if value not in (None, [])}
        return {
            "data": {"path": self.file, **self.data},
            **{key: value for key, value in draft.model_dump(exclude={"plan", "scenarios"}).items() if value},
            **({"plan": plan} if plan or planned else {}),
            NOTES: {"job": self.job, **({} if planned else sums)},
        }

    @classmethod
    def of_config(cls, config: Mapping[str, Any]) -> Self:
        """The reverse of `config`. The experiment may have been edited by hand."""
        data, plan, notes = (dict(config.get(key) or {}) for key in ("data", "plan", NOTES))
        usual: Job = "compare" if len(config["models"]) > 1 and "plan" not in config else "plan"
        sums = notes | {key: plan.pop(key) for key in SUMS if key in plan and "hours" not in (plan[key] or {})}
        previous, scenarios = plan.pop("previous", None), plan.pop("scenarios", None) or {}
        return cls(
            file=data.pop("path"),
            previous=previous,
            data=data,
            sums={key: sums[key] for key in SUMS if sums.get(key) is not None},
            job=notes["job"] if notes.get("job") in get_args(Job) else usual,
            draft=Draft(
                **{key: config[key] for key in ("models", "forecast", "backtest", "rank") if config.get(key)},
                plan=plan,
                scenarios=[Scenario(name=name, keys=keys or {}) for name, keys in scenarios.items()],
            ),
        )


class Order(_Choices):
    """What the browser asks for."""

    work: Work
    lang: Language = "en"
    roles: dict[str, Role] | Literal["guess"] = {}
    """For `read`: the roles to change."""
    others: Role | None = None
    """For `read`: the role of the other series. Drivers, weather and the peak keep theirs."""
    series: str | None = None
    """For `run`: the one to draw."""
    report: Report = "docx"
    """For `save`."""
