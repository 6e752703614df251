"""YAML's traps, encodings, paths, and files that are not experiments."""

import copy
import random
from pathlib import Path

import pytest

import greychain as gc
from greychain.config.load import load_experiment

DATA = "data: {values: [1, 2, 3, 4]}\n"
MODELS = "models: {m: gm11}\n"
NAMES = ["NO", "on", "08", "010", "2020.10", "1:30", "2020-01-01", "1e3", "0x10", "1_000", "true", "~x"]


@pytest.mark.parametrize("name", [*NAMES, "null"])
def test_a_name_stays_as_typed(load, name):
    experiment = load(
        f"data:\n  path: a.csv\n  select: [{name}]\n  value: {name}\n"
        f"models:\n  {name}:\n    use: combine\n    models:\n      {name}: drift\n"
    )
    assert experiment.data.select == experiment.data.value == [name]
    assert list(experiment.models) == list(experiment.models[name].base.models) == [name]
    assert type(next(iter(experiment.models))) is str


def test_component_names_stay_as_typed(load):
    components = "{NO: {bands: [a1], base: drift}, 08: {bands: [d1], use: zero}}"
    model = f"{{use: decompose, decomposer: {{use: wavelet, level: 1}}, components: {components}}}"
    base = load(f"{DATA}models: {{m: {model}}}", "models.m.components.08.window=6").models["m"].base
    assert {name: part.window for name, part in base.components.items()} == {"NO": None, "08": 6}


@pytest.mark.parametrize("name", NAMES)
def test_a_period_or_sheet_stays_as_typed(load, name):
    data = load(f"data:\n  path: a.xlsx\n  start: {name}\n{MODELS}", f"data.sheet={name}").data
    assert data.start == data.sheet == name


def test_null_unsets_a_key_that_may_be_unset(load):
    experiment = load(f"data: {{path: null, sheet: ~, values: [1, null, 3]}}\n{MODELS}backtest:\nrank: null\n")
    assert (experiment.data.path, experiment.data.sheet, experiment.data.values) == (None, None, [1, None, 3])


def test_numbers_are_decimal(load):
    experiment = load(f"data: {{values: [1e-3, 010, 08, 1_000, +.5, 2E2, 3.]}}\n{MODELS}rank: {{rho: 1e-3}}")
    assert experiment.data.values == [0.001, 10, 8, 1000, 0.5, 200, 3]
    assert experiment.rank.rho == 0.001


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{DATA}{MODELS}forecast: {{horizon: true}}", "line 3: forecast.horizon: should be a number, not true"),
        (f"{DATA}{MODELS}forecast: {{horizon: yes}}", "forecast.horizon: should be a whole number"),
        (f"{DATA}{MODELS}forecast: {{horizon: 1:30}}", "forecast.horizon: should be a whole number"),
        (f"{DATA}{MODELS}forecast: {{levels: true}}", "forecast.levels: should be a number"),
        (f"data: {{values: [1, false]}}\n{MODELS}", "data.values.1: should be a number, not false"),
        (f"data: {{values: {{a: [1, true]}}}}\n{MODELS}", "data.values.a.1: should be a number"),
        (f"data: {{values: [1], cumulative: 1}}\n{MODELS}", "data.cumulative: should be true or false, not 1"),
        (f"{DATA}models: {{m: {{use: gm11, background: true}}}}", "models.m.background: should be a number"),
        (f"{DATA}models: {{m: {{use: by_season, chains: {{1: naive, 01: drift}}}}}}", "is the same key as 1"),
        (f"data: {{values: [13,472, 14,663]}}\n{MODELS}", "13,472 would be read as separate numbers"),
        (f"data: {{values: [1,5, 2, 2,75]}}\n{MODELS}", "1,5 would be read as separate numbers"),
        (
            f"{DATA}models:\n  m: gm11\n  n: naive\n  m: drift",
            "models.m: duplicate key: it is given twice, on lines 3 and 5",
        ),
        (f"{DATA}models:\n  m：gm11\n  n: naive", "line 3: '：' is a full-width character"),
        (f"{DATA}models:\n  m：gm11", "line 3: models: should be a mapping"),
        (f"{DATA}models:\n  m: {{base: gm11， window: 5}}", "line 3: '，' is a full-width character"),
        (f"data: {{path: a.csv, select: [北京，上海]}}\n{MODELS}", "line 1: data.select.0: '，' is a full-width"),
        (f"data: {{path: “a.csv”}}\n{MODELS}", "curly quotes"),
        (f"{DATA}models:\n\tm: gm11", "line 3: there is a tab"),
        (f"{DATA}models:\n  m:gm11\n  n: naive", "line 3: put a space after the colon"),
        (f"{DATA}models:\n  甲，乙: gm11\n   n: naive", "line 4: models.甲，乙: this is not valid YAML"),
        (f"{DATA}models:\n  m: {{base: gm11\n  n: naive", "line 3: models.m.base: this is not valid YAML"),
        (f'data: {{path: "C:\\Users\\a.csv"}}\n{MODELS}', "line 1: in double quotes a backslash"),
        (f'data: {{path: "data\\new.csv"}}\n{MODELS}', "line 1: data.path: in double quotes a backslash"),
        (f"{DATA}models: {{m: *chain}}", "line 2: models.m: no anchor &chain"),
        (f"{DATA}{MODELS}# \x07", "line 3: there is a control character"),
        (f"{DATA}{MODELS}---\n{DATA}", "line 4: a second document"),
        (f"data:\n{MODELS}", "line 1: data: give `path`"),
        (f"```yaml\n{DATA}{MODELS}", "line 1: this is a Markdown fence"),
        (f"{DATA}models: {{灰色模型: gm11}}\n".encode() + b"# caf\xe9", "line 3: this line is not valid UTF-8"),
        ("# nothing\n", "the file is empty"),
        ("year,use\n2000,1\n", "greychain forecast FILE"),
        (b"PK\x03\x04\0\0\x08\0\xff\xfe\x01\0\0", "not a text file"),
    ],
)
def test_a_slip_gives_one_fault_that_points_at_it(faults, text, expected):
    (fault,) = faults(text)
    assert fault.startswith("e.yaml")
    assert expected in fault


def test_tight_commas_alone_are_separators(load):
    assert load(f"data:\n  values: [100,110,120,\n    130,140]\n{MODELS}").data.values == [100, 110, 120, 130, 140]


def test_python_callers_get_the_same_strictness():
    with pytest.raises(gc.ConfigError, match="window: should be a number, not true"):
        gc.Chain.parse({"base": "gm11", "window": True})


def test_a_python_tag_is_refused_and_not_run(faults, folder):
    (fault,) = faults(f"{DATA}models:\n  m: !!python/object/apply:os.mkdir [made]")
    assert "line 3: models.m: the tag !!python/object/apply:os.mkdir is refused" in fault
    assert not (folder / "made").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gbk", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_encodings(load, encoding, ending):
    text = f"# 用电量预测\n{DATA}models:\n  灰色模型: gm11\n".replace("\n", ending)
    assert list(load(text.encode(encoding)).models) == ["灰色模型"]


def test_anchors_and_merge_keys(load):
    models = load(
        f"x-short: &short {{window: 5, base: gm11}}\nx-long: &long {{window: 9, correctors: [damp]}}\n{DATA}"
        "models:\n  same: *short\n  own: {window: 7, <<: *short}\n  both: {<<: [*short, *long]}\n"
    ).models
    assert [chain.window for chain in models.values()] == [5, 7, 5]
    assert [len(chain.correctors) for chain in models.values()] == [0, 0, 1]


def test_paths_start_from_where_they_were_written(folder):
    (folder / "project" / "data").mkdir(parents=True)
    (folder / "project" / "data" / "a.csv").touch()
    config = Path("project", "e.yaml")
    config.write_text(f"data:\n  path: data\\a.csv\n{MODELS}", encoding="utf-8")
    assert load_experiment(config).data.path == str(folder / "project" / "data" / "a.csv")
    assert load_experiment(config, ["data.path=b #1.csv"]).data.path == str(folder / "b #1.csv")
    assert load_experiment(config, ["data={path: b.csv}"]).data.path == str(folder / "b.csv")
    assert load_experiment(config, ["data.path=-"]).data.path == "-"
    assert load_experiment({"data": {"path": Path("b.csv")}, "models": {"m": "gm11"}}).data.path == str(
        folder / "b.csv"
    )


def test_a_mapping_is_never_changed():
    shared = {"base": "gm11", "correctors": [{"use": "damp"}], "grid": {"window": range(5, 7)}}
    source = {"x-note": 1, "data": {"path": "a.csv"}, "models": {2020: shared, "b": shared}}
    before = copy.deepcopy(source)
    models = load_experiment(source, {"models.b.correctors.0.factor": 0.25}).models
    assert source == before
    assert list(models) == ["2020[window=5]", "2020[window=6]", "b[window=5]", "b[window=6]"]
    assert [chain.correctors[0].factor == 0.25 for chain in models.values()] == [False, False, True, True]


def test_data_may_be_left_to_the_caller():
    assert load_experiment({"models": {"m": "gm11"}}, needs_data=False).data.path is None


@pytest.mark.parametrize(
    ("name", "expected"),
    [("experimnt.yaml", "Did you mean 'experiment.yaml'"), (".", "this is a folder"), ("a.xlsx", "greychain forecast")],
)
def test_the_wrong_file(folder, name, expected):
    (folder / "experiment.yaml").touch()
    with pytest.raises(gc.ConfigError, match=expected):
        load_experiment(name)


WHOLE = """x-a: &a {use: damp, factor: 0.5}
data: {values: [1, 2.5, 3], start: 2000, select: [a]}
models:
  a: {use: gm11, estimator: {use: ridge}}
  b:
    base: {use: combine, models: [naive, drift]}
    correctors: [*a, {<<: *a}]
    grid:
      correctors.0.factor: [0.1, 0.2]
      base.models.naive.window: [3]
  c: {use: auto, window: 9}
rank: {by: mase}
forecast: {levels: [80]}
"""
PIECES = [
    *"\t\n :,-[]{}&*!|>'\"%#?.~\\：\0\xe9",
    "null",
    "true",
    "<<",
    "use",
    "grid",
    "base",
    "1e999",
    "---",
    "9" * 5000,
]


def test_damaged_files_and_overrides_give_only_our_own_error(load):
    chance, refused = random.Random(5), 0
    keys = [
        "models",
        "data",
        "values",
        "a",
        "b",
        "c",
        "use",
        "base",
        "grid",
        "correctors",
        "0",
        "plugins",
        "rank",
        "by",
    ]
    for _ in range(600):
        text, at = WHOLE, chance.randrange(len(WHOLE))
        text = text[:at] + chance.choice(["", *PIECES]) + text[at + chance.choice([0, 1, 4, 30]) :]
        key = ".".join([chance.choice(["models.a", "models.b", "models.c", *keys]), *chance.sample(keys, at % 3)])
        override = f"{key}={chance.choice([*PIECES, '[]', '{}', '[{}]', 'gm11', '3'])}"
        for arguments in ([text], [WHOLE, override]):
            try:
                load(*arguments)
            except gc.ConfigError as error:
                refused += 1
                assert str(error).startswith(("e.yaml", "--set"))
    assert 600 < refused < 1200
