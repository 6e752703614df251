"""A model as its user declares it: a window, transforms, a base and correctors."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, ModelWrapValidatorHandler, PlainValidator

from greychain.chain.fitted import FittedChain
from greychain.chain.inputs import history_from
from greychain.chain.linking import fit_links
from greychain.errors import ConfigError
from greychain.plugins.registry import registry
from greychain.stages.fit import Fit
from greychain.stages.history import History
from greychain.stages.links import Corrector, Model, Transform
from greychain.stages.stage import Spec
from greychain.validation import error_at


def _model_or_chain(spec: Any) -> Model | Chain:
    name = spec.get("use") if isinstance(spec, Mapping) else spec
    is_recipe = isinstance(name, str) and registry().recipe(name) is not None
    if is_recipe or isinstance(spec, Chain) or (isinstance(spec, Mapping) and name is None and "base" in spec):
        return Chain.model_validate(spec)
    return Model.model_validate(spec)


class Chain(Spec):
    """Stages in order. `Chain.parse` takes a base model's name, a recipe's name, or a mapping."""

    summary: str = Field("", description="One line on what the chain is for.")
    window: int | None = Field(None, ge=1, description="Fit on the newest this many points; all of them by default.")
    transforms: tuple[Transform, ...] = Field((), description="Applied in order, and undone on the forecast.")
    base: Annotated[Model | Chain, PlainValidator(_model_or_chain, json_schema_input_type=Model)] = Field(
        description="The base model, or a recipe to build on."
    )
    correctors: tuple[Corrector, ...] = Field((), description="Each forecasts what the stages before it missed.")

    def fit(self, values: Any, *, season: int = 1, times: Any = None, drivers: Any = None) -> FittedChain:
        """Fit one series (time,), a batch (series, time), or a stage's own `History`.

        `times` and `drivers` may run past the values, into the future. `drivers` is a mapping or DataFrame of named
        series, or an array (drivers, time), or (series, drivers, time).

        One series that fails raises `FitError`. In a batch its row is NaN and `failures` has the reason; so a stage
        that can do without an inner chain calls this, and one that cannot calls `apply`.
        """
        history, single = history_from(values, season, times, drivers)
        return FittedChain(self, history, single)

    def apply(self, history: History) -> Fit:
        """Fit as a part of another stage: a series that fails here fails there."""
        return fit_links(history, self.window, self.transforms, self.base, self.correctors)

    @classmethod
    def expand(cls, spec: Any) -> Any:
        """A name, or `use` with options, as the mapping of chain keys that it stands for."""
        if isinstance(spec, str | Model):
            recipe = registry().recipe(spec) if isinstance(spec, str) else None
            return {"base": spec} if recipe is None else cls.expand(dict(recipe))
        if not isinstance(spec, Mapping) or not isinstance(spec.get("use"), str):
            return spec
        options = {key: value for key, value in spec.items() if key != "use"}
        if (recipe := registry().recipe(spec["use"])) is not None:
            return {**cls.expand(dict(recipe)), **options}
        if "base" in options:
            raise ConfigError("give the base model in `use` or in `base`, not in both")
        model = registry().find("base", spec["use"])
        own = set(cls.model_fields) - set(model.item.model_fields if model else ())
        base = {key: value for key, value in spec.items() if key not in own}
        return {"base": base, **{key: value for key, value in options.items() if key in own}}

    @classmethod
    def _build(cls, spec: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        expanded = cls.expand(spec)
        if not isinstance(expanded, Mapping):
            raise error_at((), "give a model's name, or a mapping with `base` or `use`")
        return super()._build(expanded, build)
