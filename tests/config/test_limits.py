import pytest

import greychain as gc
from greychain.basics import limits
from greychain.config.load import load_experiment

DATA = "data: {values: [1, 2, 3, 4]}\n"
MODELS = "models: {m: gm11}\n"
DOUBLING = "x-0: &a0 [1, 1]\n" + "".join(f"x-{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(30))
MERGING = "x-0: &a0 {a: 1}\n" + "".join(f"x-{n + 1}: &a{n + 1} {{<<: *a{n}, k{n}: *a{n}}}\n" for n in range(30))
DEEPENING = "x-0: &a0 [1]\n" + "".join(f"x-{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(60))
HUNDRED = list(range(1, 101))
REFUSED = {
    "size": (f"{DATA}{MODELS}#{'x' * limits.CONFIG_BYTES}", "larger than 2,000,000 bytes"),
    "aliases": (DOUBLING + DATA + MODELS, "more than 200,000 values"),
    "merges": (MERGING + DATA + MODELS, "more than 200,000 values"),
    "nesting": (f"{DATA}models: {'[' * 50}{']' * 50}", "more than 40 levels"),
    "endless nesting": (f"{DATA}models: {'[' * 100_000}", "more than 40 levels"),
    "nesting by aliases": (DEEPENING + DATA + MODELS, "more than 40 levels"),
    "recursive alias": (f"{DATA}models:\n  m: &m {{base: *m}}", "the alias *m is recursive"),
    "grid": (
        f"{DATA}models: {{m: {{use: select, grid: {{window: {HUNDRED}, origins: {HUNDRED}, horizon: {HUNDRED}}}}}}}",
        "1,000,000 models, and the limit is 2,000",
    ),
    "horizon": (f"{DATA}{MODELS}forecast: {{horizon: 1e9}}", "at most the limit of 10,000"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_file_past_a_limit_is_told_which(faults, case):
    text, expected = REFUSED[case]
    (fault,) = faults(text)
    assert expected in fault


def doubled(times):
    chain = "gm11"
    for _ in range(times):
        chain = {"use": "combine", "models": {"a": chain, "b": chain}}
    return chain


def circular():
    chain = {}
    chain["base"] = chain
    return chain


@pytest.mark.parametrize(
    ("models", "expected"),
    [
        ({"m": circular()}, "more than 40 levels"),
        ({"m": doubled(18)}, "more than 200,000 values"),
        ({"m": {"use": "gm11", "grid": {"window": range(1, 10**12)}}}, "the limit is 2,000"),
        ({f"m{index}": "naive" for index in range(2001)}, "the limit is 2,000"),
    ],
)
def test_a_mapping_is_held_to_the_same_limits(models, expected):
    with pytest.raises(gc.ConfigError, match=expected):
        load_experiment({"data": {"values": [1]}, "models": models})


def test_a_chain_that_contains_itself():
    with pytest.raises(gc.ConfigError, match="nest more than 40 deep"):
        gc.Chain.parse(circular())


def test_numbers_passed_from_python_are_not_counted():
    values = [1.0] * (limits.CONFIG_NODES + 1)
    assert load_experiment({"data": {"values": values}, "models": {"m": "gm11"}}).data.values == values


@pytest.mark.parametrize(
    ("recipes", "expected"),
    [
        ({"one": "two", "two": "one"}, "contains itself: one uses two uses one"),
        ({"one": {"use": "combine", "models": {"a": "one", "b": "one"}}}, "Does a recipe contain itself?"),
        (
            {"one": "r0", "r9": "gm11"}
            | {f"r{n}": {"use": "combine", "models": dict.fromkeys("abcd", f"r{n + 1}")} for n in range(9)},
            "more than 200,000 values",
        ),
    ],
)
def test_recipes_that_never_end(faults, folder, recipes, expected):
    source = f"import greychain as gc\n@gc.hookimpl\ndef greychain_recipes():\n    return {recipes}"
    (folder / "endless.py").write_text(source, encoding="utf-8")
    (fault,) = faults(f"plugins: [endless.py]\n{DATA}models: {{m: one}}", allow_local_plugins=True)
    assert fault.startswith("e.yaml, line 3: models.m: ")
    assert expected in fault
