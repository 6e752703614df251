"""The root of all stages: a frozen pydantic model whose fields are its YAML options."""

# Annotations are not postponed where stages declare tags: pydantic would compile them again for every subclass.
import inspect
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, ClassVar, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    TypeAdapter,
    ValidationError,
    model_validator,
)
from pydantic_core import to_jsonable_python

from greychain.basics.errors import ConfigError
from greychain.basics.text import Text, joined
from greychain.basics.validation import UNKNOWN_KEY, Problem, error_at, error_of, explained, problems_in
from greychain.registry.loading import kind_text
from greychain.registry.names import PREFIX, is_built_in, kind_class, marked
from greychain.registry.registry import registry
from greychain.stages.auto import open_options
from greychain.stages.budget import MISTAKE, spending
from greychain.stages.inheriting import make_way
from greychain.stages.options import read_options, shapes_of

PLAIN = (type(None), str, bool, int, float)
NEVER_FITTED = ("metric", "optimiser", "reconciler")
NO_NAME = Text(
    "give the {kind}'s name, or a mapping with `use: NAME` and its options",
    zh="请给出{kind}的名称，或含 `use: 名称` 及其选项的映射",
)
NO_AUTO = Text(
    "`auto` takes the value that fits a series best, and this {kind} is not fitted to one: give a number",
    zh="`auto` 取的是对序列拟合最好的值，而{kind}并不拟合序列：请给出数字",
)


# Pydantic looks for plugins of its own once, and raises that once if any package's entry points are malformed.
with suppress(TypeError, ValueError):
    TypeAdapter(int)


class Spec(BaseModel):
    """Validated, immutable options that may hold stages."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, allow_inf_nan=False, protected_namespaces=()
    )

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        if not is_built_in(cls):
            make_way(cls)

    @classmethod
    def __pydantic_init_subclass__(cls, **keywords: Any) -> None:
        for field in cls.model_fields.values() if is_built_in(cls) else ():
            if field.validate_default:
                field.default = marked(field.default)

    @classmethod
    def parse(cls, spec: object) -> Self:
        """Build from what an experiment file would hold: a name or a mapping."""
        try:
            return cls.model_validate(spec)
        except ValidationError as error:
            raise ConfigError(joined((found.text for found in problems_in(error)), "\n", "\n")) from None

    def to_config(self) -> dict[str, Any]:
        """Every option, defaults included, in the form that `parse` takes."""
        return _options_of(self)

    def stages(self) -> Iterator["Stage"]:
        """Every stage in here, at any depth."""
        for key in type(self).model_fields:
            if type(value := getattr(self, key)) not in PLAIN:
                yield from _stages_in(value)

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, spec: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(spec, str):
            return cls._named(spec, build)
        return spec if isinstance(spec, cls) else cls._build(spec, build)

    @classmethod
    def _named(cls, name: str, build: ModelWrapValidatorHandler[Self]) -> Self:
        """A name is parsed once if it gives only built-in stages. A plugin's might keep state."""
        parsed, key = registry().parsed, (cls, type(name), name)
        built: Self
        built, cost = parsed.get(key, (None, 0))
        with spending(cost, levels=0) as budget:
            if built is None:
                before = budget.values
                built = cls._build(name, build)
                if all(is_built_in(type(part)) for part in (built, *built.stages())):
                    parsed[key] = built, budget.values - before
        return built

    @classmethod
    def _build(cls, spec: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        problems: list[Problem] = []
        with spending(1 + len(shapes_of(cls))) as budget:
            try:
                built = build(read_options(spec, cls, problems) if isinstance(spec, Mapping) else spec)
            except ValidationError as error:
                reported = {problem.path for problem in problems}
                problems += [found for found in problems_in(explained(error, cls)) if found.path not in reported]
                budget.values += MISTAKE * sum(len(p.path) == 1 and p.message.startswith(UNKNOWN_KEY) for p in problems)
            if problems:
                raise error_of(problems)
        return built


class Stage(Spec):
    """A link of a chain. A subclass that sets `kind` declares a kind; one that sets `name` is a stage of its kind."""

    kind: ClassVar[str]
    name: ClassVar[str]
    detail_words: ClassVar[Mapping[str, str]] = {}
    """The Chinese for the keys and words in its details, for the reports. Any other is shown as it is."""
    summary_zh: ClassVar[str] = ""
    """The Chinese for the first line of the docstring."""

    @classmethod
    def summary(cls) -> str:
        """The first line of the docstring."""
        return Text(inspect.cleandoc(cls.__doc__ or "").partition("\n")[0], zh=vars(cls).get("summary_zh") or None)

    def in_words(self, details: Mapping[str, Any]) -> str:
        """What it did to one series, for a reader who knows no statistics; "" if nothing. `details` are its own."""
        return self.summary()

    def to_config(self) -> dict[str, Any]:
        return {"use": spelling(self), **super().to_config()}

    def stages(self) -> Iterator["Stage"]:
        yield self
        yield from super().stages()

    @classmethod
    def _build(cls, spec: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        name, options = (spec, {}) if isinstance(spec, str) else (None, spec)
        if isinstance(spec, Mapping) and isinstance(spec.get("use"), str):
            name, options = spec["use"], {key: value for key, value in spec.items() if key != "use"}
        if hasattr(cls, "name"):
            return super()._build(options if name in (cls.name, PREFIX + cls.name) else spec, build)
        if name is None:
            raise ValueError(NO_NAME.format(kind=kind_text(cls.kind)))
        with spending(0) as budget:
            try:
                found: type[Self] = registry().stage(cls, name)
            except ConfigError as error:
                budget.values += MISTAKE
                raise error_at(() if isinstance(spec, str) else ("use",), error.text) from None
        built = found.model_validate(options)
        if cls.kind in NEVER_FITTED and is_built_in(kind_class(cls) or cls) and (unset := open_options(built)):
            raise error_at(tuple(next(iter(unset)).split(".")), NO_AUTO.format(kind=kind_text(cls.kind)))
        return built


def spelling(stage: Stage) -> str:
    """The name that gives this stage's class in a config."""
    return registry().spelling(stage.kind, stage.name, is_built_in(type(stage)))


def default(spec: object, description: str | None = None) -> Any:
    """The default of an option that holds a stage or a chain, by name: `estimator: Estimator = default("l1")`."""
    return Field(default=spec, validate_default=True, description=description)


def _options_of(model: BaseModel) -> dict[str, Any]:
    return {field.alias or key: _to_config(getattr(model, key)) for key, field in type(model).model_fields.items()}


def _to_config(value: Any) -> Any:
    if type(value) in PLAIN:
        return value
    if isinstance(value, BaseModel):
        return value.to_config() if isinstance(value, Spec) else _options_of(value)
    if isinstance(value, Mapping):
        return {key: _to_config(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_to_config(item) for item in value]
    return _to_config(value.tolist()) if hasattr(value, "tolist") else to_jsonable_python(value, fallback=repr)


def _stages_in(value: Any) -> Iterator[Stage]:
    if isinstance(value, Spec):
        yield from value.stages()
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _stages_in(item)
