"""Each way in which an installed plugin can be wrong, and classes registered in a notebook."""

import importlib
import json
import sys

import pytest

import greychain as gc
from authoring.terminal import greychain, put_distribution
from greychain.registry.registry import registry

pytestmark = pytest.mark.usefixtures("own_registry")

STAGE = '''
import greychain as gc

class Last(gc.Model):
    """The last value."""

    name = "last"

    def fit(self, history):
        return gc.Fit(history.values, lambda horizon: history.values[:, -1:].repeat(horizon, axis=1))
'''
HOOK = """
@gc.hookimpl
def greychain_stages():
    return [Last]
"""
SOUND = STAGE + HOOK
RECIPES = "import greychain as gc\n@gc.hookimpl\ndef greychain_recipes():\n    return "


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    yield tmp_path
    for file in tmp_path.glob("*.py"):
        sys.modules.pop(file.stem, None)


def forecast(name):
    return gc.Chain.parse(name).fit([1, 2, 3, 5]).predict(1).item()


@pytest.mark.parametrize(
    ("source", "target", "message"),
    [
        ("import no_such_library", None, "ModuleNotFoundError: No module named 'no_such_library'"),
        ("def (", None, "SyntaxError"),
        ("raise SystemExit(3)", None, "SystemExit"),
        (SOUND, "faulty:Last", "names 'Last', not a module"),
        (SOUND, "faulty:greychain_stages", "names 'greychain_stages', not a module"),
        (SOUND.replace("greychain_stages", "greychain_stage"), None, "not a hook. Did you mean 'greychain_stages'?"),
        (SOUND.replace("@gc.hookimpl", ""), None, "must be marked @gc.hookimpl"),
        (STAGE, None, "it has no hook"),
        (SOUND.replace("return [Last]", "[Last]"), None, "returned nothing"),
        (SOUND.replace("[Last]", "Last()"), None, "not a stage class"),
        (SOUND.replace("[Last]", "['Last']"), None, "not a stage class"),
        (SOUND.replace('name = "last"', ""), None, "needs a name of its own"),
        (SOUND.replace("def fit", "def fitt"), None, "must implement: fit"),
        (SOUND.replace('name = "last"', 'name = "last"; size: "Missing" = 1'), None, "'Missing' is not defined"),
        (SOUND.replace('name = "last"', 'name = "last"; kind = "recipe"'), None, "`greychain_recipes`"),
        (RECIPES + "['gm11']", None, "a mapping from names to chains"),
        (RECIPES + "{'mine': 3}", None, "the recipe 'mine' must be a mapping"),
    ],
    ids=lambda part: "" if part is None else part[-24:],
)
def test_a_faulty_plugin_is_named_and_the_rest_works(site, source, target, message):
    put_distribution(site, "faulty", source, target=target)
    put_distribution(site, "sound", SOUND.replace('"last"', '"newest"'))
    with pytest.warns(gc.PluginWarning) as caught:
        registry()
    (warning,) = (str(one.message) for one in caught)
    assert warning.startswith("plugin 'faulty' of faulty 1.0")
    assert message in warning
    assert forecast("newest") == forecast("naive") == 5
    with pytest.raises(gc.ConfigError, match="A plugin was not loaded"):
        forecast("last")


@pytest.mark.parametrize("point", [None, "same"], ids=["own entry-point names", "one entry-point name"])
@pytest.mark.parametrize("rival", [SOUND, RECIPES + "{'last': 'gm11'}"], ids=["stage", "recipe"])
def test_a_disputed_name_gives_both_owners_and_cannot_be_used(site, point, rival):
    put_distribution(site, "first", SOUND, point=point)
    put_distribution(site, "second", rival, point=point)
    with pytest.warns(gc.PluginWarning, match=r"'last' is claimed by first 1\.0 and second 1\.0"):
        owners = [entry.owner for entry in registry().entries() if entry.name == "last"]
    assert owners == ["first 1.0", "second 1.0"]
    with pytest.raises(gc.ConfigError, match=r"first 1\.0 and second 1\.0"):
        forecast("last")
    assert forecast("naive") == 5


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("imported_first", [False, True])
def test_a_plugin_may_parse_a_chain_while_it_is_imported(site, imported_first):
    put_distribution(site, "a_plugin", STAGE + "INNER = gc.Chain.parse('gm11')\n" + HOOK)
    if imported_first:
        importlib.import_module("a_plugin")
    assert forecast("last") == 5


def test_on_the_command_line_a_warning_is_one_line_and_json_stays_clean(tmp_path):
    put_distribution(tmp_path, "faulty", "import no_such_library")
    put_distribution(tmp_path, "talkative", "print('hello')" + SOUND)
    done = greychain("plugins", "list", "--json", cwd=tmp_path, path=[tmp_path])
    listing = json.loads(done.stdout)
    (note,) = listing["notes"]
    assert done.stderr.splitlines() == ["hello", f"Warning: {note}"]
    assert {"kind": "base", "name": "last", "summary": "The last value.", "owner": "talkative 1.0"} in listing["stages"]


def run_cell(source):
    cell = {"__name__": "__main__"}
    exec(source, cell)
    return cell


def test_running_a_notebook_cell_again_replaces_its_class():
    run_cell(STAGE + "gc.register(Last)")
    assert forecast("last") == 5
    run_cell((STAGE + "gc.register(Last)").replace("Last", "Renamed").replace("[:, -1:]", "[:, :1]"))
    assert forecast("last") == 1


def test_a_notebook_cannot_take_or_spoil_a_plugins_name(site):
    put_distribution(site, "first", SOUND)
    with pytest.raises(gc.ConfigError, match=r"'last' is claimed by first 1\.0 and __main__"):
        run_cell(STAGE.replace("[:, -1:]", "[:, :1]") + "gc.register(Last)")
    assert forecast("last") == 5


def test_a_hook_may_have_another_name_and_come_twice(site):
    hook = '@gc.hookimpl(specname="greychain_stages")\ndef {}():\n    return [{}]\n'
    other = "class Other(Last):\n    name = 'other'\n"
    put_distribution(site, "named", STAGE + other + hook.format("one", "Last") + hook.format("two", "Other"))
    assert forecast("last") == forecast("other") == 5


def test_malformed_entry_points_stop_nothing(tmp_path):
    broken = {"stranger": b"[console_scripts]\nnonsense\n", "binary": b"\xff\xfe[", "faulty": b"[greychain]\nfaulty\n"}
    for name, text in broken.items():
        put_distribution(tmp_path, name, "")
        (tmp_path / f"{name}-1.0.dist-info" / "entry_points.txt").write_bytes(text)
    put_distribution(tmp_path, "sound", SOUND)
    (tmp_path / "e.yaml").write_text("data: {values: [1, 2, 3, 5]}\nmodels: {m: last}")
    done = greychain("run", "e.yaml", "--json", cwd=tmp_path, path=[tmp_path])
    assert json.loads(done.stdout)["forecast"][0]["forecast"] == 5
    assert "the plugins of faulty were not loaded" in done.stderr
    assert "stranger" not in done.stderr
