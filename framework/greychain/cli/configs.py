"""`greychain check` and `greychain schema`."""

from typing import TYPE_CHECKING, Annotated

import typer

from greychain.cli.console import AsJson, print_json, say
from greychain.cli.experiments import AllowLocal, Config, Overrides

if TYPE_CHECKING:
    from greychain.chain.chain import Chain
    from greychain.config.experiment import Experiment


def check(
    config: Config,
    overrides: Overrides = None,
    allow_local_plugins: AllowLocal = False,
    as_json: AsJson = False,
) -> None:
    """Validate an experiment and say what would run, without fitting anything."""
    from greychain.config.load import check_experiment

    experiment = check_experiment(config, overrides or [], allow_local_plugins=allow_local_plugins)
    if as_json:
        print_json({"models": list(experiment.models), "config": experiment.to_config()})
    else:
        say("\n".join([f"{config} is valid.", *_plan(experiment)]))


def schema(as_json: Annotated[bool, typer.Option("--json", hidden=True)] = False) -> None:
    """Print the JSON Schema of an experiment, with which an editor completes keys and stage names."""
    from greychain.config.schema import experiment_schema

    print_json(experiment_schema())


def _plan(experiment: "Experiment") -> list[str]:
    data, backtest, forecast = experiment.data, experiment.backtest, experiment.forecast
    source = "standard input" if data.path == "-" else data.path or "values in the file"
    suited = "to suit the data"
    origins = f"origins {backtest.origins or suited}, horizon {backtest.horizon or suited}, step {backtest.step}"
    intervals = ", ".join(f"{level:g}%" for level in forecast.levels) or "none"
    return [
        *(f"Plugin:   {path}" for path in experiment.plugins),
        f"Data:     {source}",
        f"Backtest: {'none' if backtest.origins == 0 else f'{origins}; ranked by {experiment.rank.by.name}'}",
        f"Forecast: horizon {forecast.horizon or suited}, intervals {intervals}",
        f"Models:   {len(experiment.models):,}",
        *(f"  {name}: {_outline(chain)}" for name, chain in experiment.models.items()),
    ]


def _outline(chain: "Chain") -> str:
    from greychain.chain.chain import Chain

    base = f"({_outline(chain.base)})" if isinstance(chain.base, Chain) else chain.base.name
    window = [f"newest {chain.window}"] if chain.window else []
    return " > ".join([*window, *(t.name for t in chain.transforms), base, *(c.name for c in chain.correctors)])
