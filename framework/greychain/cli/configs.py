"""`greychain check` and `greychain schema`."""

from typing import TYPE_CHECKING, Annotated

import typer

from greychain.basics.text import Text, joined
from greychain.cli.console import AsJson, described, print_json, say, show_notes
from greychain.cli.experiments import AllowLocal, Config, Overrides

if TYPE_CHECKING:
    from greychain.chain.chain import Chain
    from greychain.config.experiment import Experiment

VALID = Text("{} is valid.", zh="{} 检查通过。")
PLUGIN = Text("Plugin:   {}", zh="插件：{}")
DATA = Text("Data:     {}", zh="数据：{}")
BACKTEST = Text(
    "Backtest: origins {}, horizon {}, step {}; ranked by {}", zh="回测：起点数 {}，步数 {}，间隔 {}；按 {} 排名"
)
NO_BACKTEST = Text("Backtest: none", zh="回测：无")
FORECAST = Text("Forecast: horizon {}, intervals {}", zh="预测：步数 {}，区间 {}")
PLAN = Text("Plan:     {}", zh="规划：{}")
MODELS = Text("Models:   {:,}", zh="模型：{:,} 个")
MODEL = Text("  {}: {}", zh="  {}：{}")
NEWEST = Text("newest {}", zh="最近 {} 期")
STANDARD_INPUT, INLINE = Text("standard input", zh="标准输入"), Text("values in the file", zh="文件中的数值")
SUITED, NONE = Text("to suit the data", zh="视数据而定"), Text("none", zh="无")


@described(
    Text(
        "Validate an experiment and say what would run, without fitting anything.",
        zh="检查实验并说明将运行什么，不做任何拟合。",
    )
)
def check(
    config: Config,
    overrides: Overrides = None,
    allow_local_plugins: AllowLocal = False,
    as_json: AsJson = False,
) -> None:
    from greychain.chain.shadowing import shadow_notes
    from greychain.config.load import check_experiment

    experiment = check_experiment(config, overrides or [], allow_local_plugins=allow_local_plugins)
    if as_json:
        print_json({"models": list(experiment.models), "config": experiment.to_config()})
    else:
        for line in (VALID.format(config), *_plan(experiment)):
            say(line)
    show_notes(shadow_notes(experiment))


@described(
    Text(
        "Print the JSON Schema of an experiment, with which an editor completes keys and stage names.",
        zh="输出实验的 JSON Schema，供编辑器补全键名和环节名。",
    )
)
def schema(as_json: Annotated[bool, typer.Option("--json", hidden=True)] = False) -> None:
    from greychain.config.schema import experiment_schema

    print_json(experiment_schema())


def _plan(experiment: "Experiment") -> list[str]:
    data, backtest, forecast = experiment.data, experiment.backtest, experiment.forecast
    origins = (backtest.origins or SUITED, backtest.horizon or SUITED, backtest.step)
    return [
        *map(PLUGIN.format, experiment.plugins),
        DATA.format(STANDARD_INPUT if data.path == "-" else data.path or INLINE),
        NO_BACKTEST if backtest.origins == 0 else BACKTEST.format(*origins, experiment.rank.by.name),
        FORECAST.format(forecast.horizon or SUITED, joined(f"{level:g}%" for level in forecast.levels) or NONE),
        *([PLAN.format(joined(sorted(experiment.plan.model_fields_set)) or "years")] if experiment.plan else []),
        MODELS.format(len(experiment.models)),
        *(MODEL.format(name, _outline(chain)) for name, chain in experiment.models.items()),
    ]


def _outline(chain: "Chain") -> str:
    from greychain.chain.chain import Chain

    base = Text("({})", zh="（{}）").format(_outline(chain.base)) if isinstance(chain.base, Chain) else chain.base.name
    window = [NEWEST.format(chain.window)] if chain.window else []
    return joined(
        [*window, *(t.name for t in chain.transforms), base, *(c.name for c in chain.correctors)], " > ", " > "
    )
