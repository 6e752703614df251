"""Reading one plugin's stages and recipes, with a clear error for each way that it can be wrong."""

from __future__ import annotations

import inspect
import re
import traceback
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pluggy

from greychain.basics.errors import ConfigError, suggestion
from greychain.basics.text import Text
from greychain.registry import hooks

STAGES_HOOK = "greychain_stages"
HOOKS = (STAGES_HOOK, "greychain_recipes")
RECIPE = "recipe"

KIND_WORDS = {
    RECIPE: "配方",
    "base": "基础模型",
    "transform": "数据变换",
    "corrector": "修正器",
    "estimator": "参数估计方法",
    "accumulation": "累加方式",
    "partitioner": "状态划分方法",
    "weighting": "加权方法",
    "decomposer": "分解方法",
    "metric": "评价指标",
    "optimiser": "优化算法",
    "reconciler": "协调方法",
}
NOT_A_MODULE = Text(
    "its entry point names '{name}', not a module. Name the module alone, and there return the stage classes from a "
    "function `greychain_stages` marked @gc.hookimpl",
    zh="其入口点指向“{name}”，而不是模块。请只写模块名，并用带 @gc.hookimpl 的函数 `greychain_stages` 返回环节类",
)
NOT_A_HOOK = Text("'{name}' is not a hook. {hint}", zh="“{name}”不是钩子。{hint}")
UNMARKED = Text("'{name}' must be marked @gc.hookimpl", zh="“{name}”必须加上 @gc.hookimpl")
NO_HOOK = Text(
    "it has no hook. Return its stage classes from a function `greychain_stages` marked @gc.hookimpl",
    zh="它没有钩子。请用带 @gc.hookimpl 的函数 `greychain_stages` 返回其环节类",
)
NO_RETURN = Text("`{name}` returned nothing: end it with a `return`", zh="`{name}` 没有返回值：请以 `return` 结束")
NOT_A_TAG = Text(
    "'{name}' is not a tag. {hint} An option needs its type, as in `{name}: int = ...`",
    zh="“{name}”不是标记。{hint}选项需要写明类型，如 `{name}: int = ...`",
)
NOT_RECIPES = Text(
    "`greychain_recipes` must return a mapping from names to chains",
    zh="`greychain_recipes` 必须返回从名称到模型链的映射",
)
NOT_A_RECIPE = Text(
    "the recipe '{name}' must be a mapping, as under `models` in an experiment",
    zh="配方“{name}”必须是映射，写法与实验的 `models` 下相同",
)
NOT_A_STAGE = Text(
    "{stage} is not a stage class: subclass gc.Model, gc.Corrector or another kind",
    zh="{stage} 不是环节类：请继承 gc.Model、gc.Corrector 或其他类别",
)
NAMELESS = Text(
    '{stage} needs a name of its own: add the line `name = "..."`, with no annotation',
    zh='{stage} 需要自己的名称：请加上一行 `name = "..."`，不带类型注解',
)
ABSTRACT = Text("{stage} must implement: {missing}", zh="{stage} 必须实现：{missing}")
RECIPE_KIND = Text(
    "{stage} cannot be of the kind 'recipe': return recipes from `greychain_recipes`",
    zh="{stage} 的类别不能是“recipe”：配方请由 `greychain_recipes` 返回",
)


@dataclass(frozen=True)
class Entry:
    """A stage class or a recipe's mapping, and who registered it."""

    kind: str
    name: str
    owner: str
    item: Any
    built_in: bool = False

    @property
    def summary(self) -> str:
        summary = self.item.get("summary", "") if self.kind == RECIPE else self.item.summary()
        return summary if isinstance(summary, Text) else str(summary)


def kind_text(kind: str) -> Text:
    return Text(kind, zh=KIND_WORDS.get(kind))


def hooks_of(plugin: object) -> dict[str, str]:
    """The hook that each marked function implements: the one of its own name, or of its `specname`."""
    manager = pluggy.PluginManager(hooks.GROUP)
    marks = {name: manager.parse_hookimpl_opts(plugin, name) for name in dir(plugin)}
    found = {name: mark.get("specname") or name for name, mark in marks.items() if mark is not None}
    for name, mark in marks.items():
        if mark is None and name in HOOKS:
            raise ConfigError(UNMARKED.format(name=name))
        if mark is not None and found[name] not in HOOKS and not mark.get("optionalhook"):
            raise ConfigError(NOT_A_HOOK.format(name=found[name], hint=suggestion(found[name], HOOKS)))
    return {name: hook for name, hook in found.items() if hook in HOOKS}


def entries_of(plugin: object, owner: str) -> list[Entry]:
    """Call a plugin module's hooks one by one, which keeps its faults from the other plugins."""
    if inspect.isclass(plugin) or inspect.isroutine(plugin):
        raise ConfigError(NOT_A_MODULE.format(name=plugin.__name__))
    if not (implemented := hooks_of(plugin)):
        raise ConfigError(NO_HOOK)
    entries = []
    for name, hook in implemented.items():
        if (returned := getattr(plugin, name)()) is None:
            raise ConfigError(NO_RETURN.format(name=name))
        entries += (_stages if hook == STAGES_HOOK else _recipes)(returned, owner)
    return entries


def cause_of(error: BaseException) -> str:
    """Why a plugin's code could not be loaded."""
    if isinstance(error, ConfigError):
        return error.text
    if found := re.match(r"A non-annotated attribute was detected: `(\w+) = ", str(error)):
        # Pydantic refuses the class before any hook of ours runs, so only its own frames know the bases.
        frames = [frame.f_locals for frame, _ in traceback.walk_tb(error.__traceback__)]
        bases = next((names["bases"] for names in reversed(frames) if "mcs" in names and "bases" in names), ())
        tags = {tag for base in bases for tag in getattr(base, "__class_vars__", ())}
        if "kind" in tags:
            return NOT_A_TAG.format(name=found[1], hint=suggestion(found[1], tags))
    return f"{type(error).__name__}: {error}".partition("\n\n")[0]


def _stages(returned: Any, owner: str) -> list[Entry]:
    several = isinstance(returned, Iterable) and not isinstance(returned, str) and not hasattr(returned, "kind")
    return [stage_entry(stage, owner) for stage in (returned if several else [returned])]


def _recipes(returned: Any, owner: str) -> list[Entry]:
    if not isinstance(returned, Mapping) or not all(isinstance(name, str) for name in returned):
        raise ConfigError(NOT_RECIPES)
    return [Entry(RECIPE, name, owner, _as_mapping(name, chain)) for name, chain in returned.items()]


def stage_entry(stage: Any, owner: str) -> Entry:
    if not all(hasattr(stage, mark) for mark in ("__mro__", "kind", "to_config")):
        raise ConfigError(NOT_A_STAGE.format(stage=repr(stage)))
    if not isinstance(vars(stage).get("name"), str):
        raise ConfigError(NAMELESS.format(stage=stage.__name__))
    if missing := ", ".join(sorted(stage.__abstractmethods__)):
        raise ConfigError(ABSTRACT.format(stage=stage.__name__, missing=missing))
    if stage.kind == RECIPE:
        raise ConfigError(RECIPE_KIND.format(stage=stage.__name__))
    return Entry(stage.kind, stage.name, owner, stage)


def _as_mapping(name: str, chain: Any) -> Mapping[str, Any]:
    if isinstance(chain, str):
        return {"use": chain}
    if isinstance(chain, Mapping):
        return chain
    if inspect.isclass(chain) or not hasattr(chain, "to_config"):
        raise ConfigError(NOT_A_RECIPE.format(name=name))
    return dict(chain.to_config())
