"""The root of all stages: a frozen pydantic model whose fields are its YAML options."""

from __future__ import annotations

import inspect
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, Field, ModelWrapValidatorHandler, ValidationError, model_validator

from greychain.errors import ConfigError
from greychain.plugins.registry import registry
from greychain.validation import error_at, explained, problems_in


class Spec(BaseModel):
    """Validated, immutable options that may hold stages."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, allow_inf_nan=False, protected_namespaces=()
    )

    @classmethod
    def parse(cls, spec: object) -> Self:
        """Build from what an experiment file would hold: a name or a mapping."""
        try:
            return cls.model_validate(spec)
        except ValidationError as error:
            raise ConfigError("\n".join(str(found) for found in problems_in(error))) from None

    def to_config(self) -> dict[str, Any]:
        """Every option, defaults included, in the form that `parse` takes."""
        return {key: _to_config(getattr(self, key)) for key in type(self).model_fields}

    def stages(self) -> Iterator[Stage]:
        """Every stage in here, at any depth."""
        for key in type(self).model_fields:
            yield from _stages_in(getattr(self, key))

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, spec: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        return spec if isinstance(spec, cls) else cls._build(spec, build)

    @classmethod
    def _build(cls, spec: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(spec, Mapping):
            return build(spec)
        try:
            return build(spec)
        except ValidationError as error:
            raise explained(error, cls) from None


class Stage(Spec):
    """A link of a chain. A subclass that sets `kind` declares a kind; one that sets `name` is a stage of its kind."""

    kind: ClassVar[str]
    name: ClassVar[str]

    @classmethod
    def summary(cls) -> str:
        """The first line of the docstring."""
        return inspect.cleandoc(cls.__doc__ or "").partition("\n")[0]

    def to_config(self) -> dict[str, Any]:
        return {"use": self.name, **super().to_config()}

    def stages(self) -> Iterator[Stage]:
        yield self
        yield from super().stages()

    @classmethod
    def _build(cls, spec: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        if hasattr(cls, "name"):
            return super()._build(spec, build)
        if isinstance(spec, str):
            name, options = spec, {}
        elif isinstance(spec, Mapping) and isinstance(spec.get("use"), str):
            name, options = spec["use"], {key: value for key, value in spec.items() if key != "use"}
        else:
            raise ValueError(f"give a {cls.kind}'s name, or a mapping with `use: NAME` and its options")
        try:
            found = registry().stage(cls.kind, name)
        except ConfigError as error:
            raise error_at(() if isinstance(spec, str) else ("use",), str(error)) from None
        if not issubclass(found, cls):
            raise ValueError(f"'{name}' is not a {cls.__name__}, which is what this option takes")
        return found.model_validate(options)


def default(spec: object, description: str | None = None) -> Any:
    """The default of an option that holds a stage or a chain, by name: `estimator: Estimator = default("l1")`."""
    return Field(default=spec, validate_default=True, description=description)


def _to_config(value: Any) -> Any:
    if isinstance(value, Spec):
        return value.to_config()
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json")
    if isinstance(value, Mapping):
        return {key: _to_config(item) for key, item in value.items()}
    return [_to_config(item) for item in value] if isinstance(value, list | tuple) else value


def _stages_in(value: Any) -> Iterator[Stage]:
    if isinstance(value, Spec):
        yield from value.stages()
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _stages_in(item)
