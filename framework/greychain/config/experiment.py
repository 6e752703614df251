"""The keys of an experiment."""

from __future__ import annotations

from typing import Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, Field, field_validator

from greychain.basics import limits
from greychain.basics.text import Text
from greychain.chain.chain import Chain
from greychain.config.plan import IN_PER_CENT, PlanSpec
from greychain.reading.spec import DataSpec
from greychain.registry.names import is_built_in
from greychain.registry.registry import registry
from greychain.stages.scores import Metric
from greychain.stages.stage import Spec, default, spelling

Scale: TypeAlias = Literal["none", "initial", "mean", "minmax"]

IGNORES_LEVEL = Text(
    "{name} compares shapes and ignores level, so a forecast that is far too high could win. "
    "Rank by grey_degree or mase; for factor analysis use `greychain rank --degree`",
    zh="{name} 只比较形状、不看水平，严重偏高的预测也可能胜出。"
    "请按 grey_degree 或 mase 排名；因素分析请用 `greychain rank --degree`",
)
DEGREE_OPTIONS = Text(
    "set the grey degree's options as `rank.scale` and `rank.rho`",
    zh="灰色关联度的选项请通过 `rank.scale` 和 `rank.rho` 设置",
)


def _in_per_cent(level: float) -> float:
    if level < 1:
        raise ValueError(IN_PER_CENT.format(meant=100 * level, given=level))
    return level


Level: TypeAlias = Annotated[float, Field(gt=0, lt=100), AfterValidator(_in_per_cent)]


class BacktestSpec(Spec):
    """Rolling origins. The last one's forecast ends at the last value."""

    origins: int | None = Field(
        None, ge=0, le=limits.ORIGINS, description="How many forecasts to test; 0 for none. By default up to 5."
    )
    horizon: int | None = Field(
        None, ge=1, le=limits.HORIZON, description="Steps in each. By default the forecast's, if the length allows."
    )
    step: int = Field(1, ge=1, le=limits.SERIES_LENGTH, description="Periods from one origin to the next.")


def _is_grey_degree(metric: Metric) -> bool:
    return is_built_in(type(metric)) and metric.name == "grey_degree"


class RankSpec(Spec):
    """How the backtest forecasts are scored."""

    by: Metric = default("grey_degree", "The metric that orders the models.")
    scale: Scale = Field("none", description="How each series is scaled for the grey degree.")
    rho: float = Field(0.5, gt=0, le=1, description="The grey degree's distinguishing coefficient.")

    @field_validator("by", mode="before")
    @classmethod
    def _short_degree_names(cls, by: Any) -> Any:
        return f"{by}_degree" if isinstance(by, str) and registry().find("metric", f"{by}_degree") else by

    @field_validator("by")
    @classmethod
    def _sees_level(cls, by: Metric) -> Metric:
        if by.ignores_level:
            raise ValueError(IGNORES_LEVEL.format(name=by.name))
        if _is_grey_degree(by) and by.model_fields_set:
            raise ValueError(DEGREE_OPTIONS)
        return by

    def to_config(self) -> dict[str, Any]:
        config = super().to_config()
        return {**config, "by": spelling(self.by)} if _is_grey_degree(self.by) else config


class ForecastSpec(Spec):
    """The forecast from all the data."""

    horizon: int | None = Field(
        None,
        ge=1,
        le=limits.HORIZON,
        description="Steps ahead. By default as far as the drivers go, or else one season, or else 5.",
    )
    levels: tuple[Level, ...] = Field(
        (80.0, 95.0), max_length=99, description="Prediction intervals, in per cent; [] for none."
    )

    @field_validator("levels", mode="before", json_schema_input_type=Level | list[Level])
    @classmethod
    def _one_level(cls, levels: Any) -> Any:
        return [levels] if isinstance(levels, int | float) else levels

    @field_validator("levels")
    @classmethod
    def _in_order(cls, levels: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(sorted(set(levels)))


class Experiment(Spec):
    """Data, the models to try on it, and how to judge them."""

    plugins: tuple[str, ...] = Field((), description="Python files with stages. They need --allow-local-plugins.")
    data: DataSpec = Field(description="Where the series are.", examples=[{"path": "use.csv"}])
    models: dict[str, Chain] = Field(
        min_length=1, max_length=limits.MODELS, description="Each model, by your name.", examples=[{"auto": "auto"}]
    )
    backtest: BacktestSpec = default({}, "How the models are tested.")
    rank: RankSpec = default({}, "How the tests are scored.")
    forecast: ForecastSpec = default({}, "What is forecast.")
    plan: PlanSpec | None = Field(None, description="Scenarios, new loads, totals, peaks and last time's record.")
