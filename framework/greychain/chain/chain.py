"""A model as its user declares it: a window, transforms, a base and correctors."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, ModelWrapValidatorHandler, PlainValidator, ValidationError

from greychain.basics.errors import ConfigError
from greychain.basics.text import Text, joined
from greychain.basics.validation import UNKNOWN_KEY, Problem, error_at, error_of, fields_of, problems_in, unknown_key
from greychain.chain.fitted import FittedChain
from greychain.chain.inputs import history_from
from greychain.chain.linking import fit_links, rolled
from greychain.registry.loading import RECIPE, Entry
from greychain.registry.names import Exact
from greychain.registry.registry import registry
from greychain.stages.fit import Fit
from greychain.stages.history import History
from greychain.stages.inheriting import setting
from greychain.stages.links import Corrector, Model, Transform
from greychain.stages.per_series import as_batch, as_one_series
from greychain.stages.stage import Spec, Stage

FROM_RECIPES = "_from_recipes"

IN_RECIPE = Text("in the recipe '{name}', {problem}", zh="在配方“{name}”中，{problem}")
CIRCULAR = Text("the recipe '{name}' contains itself: {path}", zh="配方“{name}”包含了自身：{path}")
TWO_BASES = Text(
    "give the base model in `use` or in `base`, not in both", zh="基础模型请只在 `use` 或 `base` 之一中给出"
)
NO_MODEL = Text(
    "give a model's name, or a mapping with `base` or `use`", zh="请给出模型名称，或含 `base` 或 `use` 的映射"
)
NOT_A_NAME = Text("should be the name of one model or recipe", zh="应为一个模型或配方的名称")
STRAY_GRID = Text(
    "a grid goes directly under a model of an experiment's `models`", zh="grid 只能直接写在实验 `models` 的某个模型之下"
)
OF_THE_BASE = Text(
    "is an option of the base model: write `base: {{use: {base}, {key}: ...}}`",
    zh="是基础模型的选项：请写成 `base: {{use: {base}, {key}: ...}}`",
)


def name_in(spec: Any) -> str | None:
    """The name that is given alone, or as `use`."""
    if isinstance(spec, Stage):
        return Exact.of(type(spec))
    name = spec.get("use") if isinstance(spec, Mapping) else spec
    return name if isinstance(name, str) else None


def is_chain(base: Any) -> bool:
    """Whether a chain's base is a chain itself, and not a base model."""
    if (name := name_in(base)) is not None:
        return registry().find(RECIPE, name) is not None
    return isinstance(base, Chain) or (isinstance(base, Mapping) and "base" in base)


def base_options(base: Any) -> list[str]:
    """The keys of the base model that `base` names, if there is such a model."""
    found = registry().find("base", name_in(base) or "")
    return list(fields_of(found.item)) if found else []


def _model_or_chain(spec: Any) -> Model | Chain:
    return Chain.model_validate(spec) if is_chain(spec) else Model.model_validate(spec)


class Chain(Spec):
    """Stages in order. `Chain.parse` takes a base model's name, a recipe's name, or a mapping."""

    summary: str = Field("", description="One line on what the chain is for.")
    window: int | None = Field(None, ge=1, description="Fit on the newest this many points; all of them by default.")
    transforms: tuple[Transform, ...] = Field((), description="Applied in order, and undone on the forecast.")
    base: Annotated[Model | Chain, PlainValidator(_model_or_chain, json_schema_input_type=Model)] = Field(
        description="The base model, or a recipe to build on."
    )
    correctors: tuple[Corrector, ...] = Field((), description="Each forecasts what the stages before it missed.")
    metabolic: bool = Field(
        False,
        description="Refit the chain at each step ahead, with the latest forecast added and the oldest point dropped. "
        "The fitted values and details are those of the first fit.",
    )

    def fit(self, values: Any, *, season: int = 1, times: Any = None, drivers: Any = None) -> FittedChain:
        """Fit one series (time,), a batch (series, time), or a stage's own `History`.

        `times` and `drivers` may run past the values, into the future. `drivers` is a mapping or DataFrame of named
        series, or an array (drivers, time), or (series, drivers, time).

        One series that fails raises `FitError`. Among several it comes back as NaN, listed in `failures`; so a stage
        that can do without an inner chain calls this, and one that cannot calls `apply`.
        """
        if isinstance(values, History) and values._rows.ndim == 0:  # under `per_series`
            return FittedChain(self, as_batch(values), single=True)
        history, single = history_from(values, season, times, drivers)
        return FittedChain(self, history, single)

    def with_options(self, changes: Mapping[str, Any] | None = None, /, **more: Any) -> Self:
        """A validated copy, changed at dotted paths as by `--set`: `with_options({"correctors.markov.lags": 3})`."""
        from greychain.chain.editing import edited

        return self.parse(edited(self, {**(changes or {}), **more}))

    def apply(self, history: History) -> Fit:
        """Fit as a part of another stage: a series that fails here fails there."""
        if history._rows.ndim == 0:
            return as_one_series(self.apply(as_batch(history)))
        links = (self.window, self.transforms, self.base, self.correctors)
        fit = fit_links(history, *links)
        if self.metabolic is not True or not setting(self, Chain, "metabolic"):
            return fit
        return rolled(fit, history.last(self.window or history.length), lambda window: fit_links(window, *links))

    @classmethod
    def _expand(cls, spec: Any) -> tuple[Any, list[Entry]]:
        """A name, or `use` with options, as the mapping of chain keys that it stands for; and the recipes met."""
        options: dict[str, Any] = {}
        recipes: list[Entry] = []
        while (name := name_in(spec)) is not None and (recipe := registry().find(RECIPE, name)):
            if any(recipe is met for met in recipes):
                path = joined([*(met.name for met in recipes), name], " uses ", " 引用 ")
                raise ConfigError(CIRCULAR.format(name=name, path=path))
            recipes.append(recipe)
            beside = {key: value for key, value in spec.items() if key != "use"} if isinstance(spec, Mapping) else {}
            spec, options = recipe.item, beside | options
        if isinstance(spec, str | Model):
            return {"base": spec}, recipes
        if name is None:
            return {**spec, **options} if recipes else spec, recipes
        own = cls._keys_beside(name)
        if "base" in own and "base" in spec:
            raise ConfigError(TWO_BASES)
        base = {key: value for key, value in spec.items() if key not in own}
        return {"base": base, **{key: value for key, value in spec.items() if key in own}, **options}, recipes

    @classmethod
    def _keys_beside(cls, model: str) -> set[str]:
        """The keys that belong to the chain when they stand beside `use: model`. The model's own come first."""
        return set(fields_of(cls)) - set(base_options(model))

    @classmethod
    def _build(cls, spec: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        expanded, recipes = cls._expand(spec)
        if not isinstance(expanded, Mapping):
            raise error_at((), NO_MODEL)
        if "use" in expanded:
            raise error_at(("use",), NOT_A_NAME)
        try:
            built = super()._build(expanded, build)
        except ValidationError as error:
            raise error_of(cls._as_written(problem, spec) for problem in problems_in(error)) from None
        if theirs := [recipe.name for recipe in recipes if not recipe.built_in]:
            vars(built)[FROM_RECIPES] = theirs  # no field, so equal chains stay equal
        return built

    @classmethod
    def _as_written(cls, problem: Problem, spec: Any) -> Problem:
        """A problem of the expanded chain, at the key that its author wrote."""
        name, path, message = name_in(spec), problem.path, problem.message
        written = spec if isinstance(spec, Mapping) else {}
        if name is not None and path and path[0] not in written:
            if is_chain(name):
                is_placed = message.startswith(IN_RECIPE.partition("{")[0])
                inside = message if is_placed else IN_RECIPE.format(name=name, problem=problem.text)
                return Problem(("use",) if written else (), inside)
            if path[0] == "base":
                path = path[1:]
        is_unknown = message.startswith(f"{UNKNOWN_KEY}.")
        if is_unknown and path[-1:] == ("grid",):
            return Problem(path, STRAY_GRID)
        if not is_unknown or len(path) != 1:
            return Problem(path, message)
        key = path[0]
        if name is not None and not is_chain(name):
            return Problem(path, unknown_key(key, [*base_options(name), *cls._keys_beside(name) - {"base"}]))
        if key in base_options(base := cls._expand(spec)[0].get("base")):
            return Problem(path, OF_THE_BASE.format(base=name_in(base), key=key))
        return problem if name else Problem(path, unknown_key(key, [*fields_of(cls), "use"]))
