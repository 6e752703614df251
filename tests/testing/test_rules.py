"""Each rule of the conformance kit catches a stage that breaks it, and only such a stage."""

from pathlib import Path

import pytest
from pydantic import Field

import greychain as gc
from greychain.testing import assert_conforms, check
from greychain.testing.checking import RULES
from testing import rule_breakers as stages

BROKEN = [
    ("summary", stages.Undocumented, "", "none"),
    ("options", stages.Forgetful, "any", "read back as other options"),
    ("picklable", stages.made_in_a_function(), "", "Local"),
    ("runs", stages.Flat, "crashes", "no_such_attribute' (rule_breakers.py, line"),
    ("runs", stages.Flat, "crashes on a constant", "on a constant series, ZeroDivisionError"),
    ("runs", stages.Flat, "refuses all", "every ordinary sample: never"),
    ("runs", stages.Flat, "returns a tuple", "must return Fit"),
    ("runs", stages.CrashesPerSeries, "", "on a series of 5 points, IndexError"),
    ("shapes", stages.Flat, "transposes", "`predict(3)` has shape (3, 4), not (4, 3)"),
    ("shapes", stages.Nudge, "drops a point", "`fitted` has shape"),
    ("shapes", stages.Double, "ignores the future", "undo(a short path)"),
    ("shapes", stages.Ones, "adds one", "(4, 3), not (4, 2)"),
    ("finite", stages.Flat, "divides by zero", "on a constant series, `fitted` holds nan"),
    ("finite", stages.Error, "never defined", "`scores` holds nan"),
    ("input_unchanged", stages.Flat, "sorts its input", "`history.values`"),
    ("input_unchanged", stages.Nudge, "writes to the forecast", "baseline.predict"),
    ("input_unchanged", stages.Ones, "scales in place", "regression.columns['a']"),
    ("repeatable", stages.Flat, "counts its calls", "`fitted` came out differently"),
    ("repeatable", stages.Flat, "remembers", "a second `predict(3)`"),
    ("batch_equals_single", stages.Flat, "pools the batch", "series 1 alone, `fitted`"),
    ("details", stages.Flat, "shares an array", "'weights'"),
    ("horizon_extends", stages.Flat, "stretches", "`predict(7)` does not start with `predict(3)`"),
    ("horizon_extends", stages.Nudge, "stretches", "`predict(7)`"),
    ("horizon_extends", stages.Double, "stretches", "undo(a long path)"),
    ("response_accumulated", stages.Steady, "returns x", "follows x, not X"),
    ("equation_filled", stages.Steady, "misnames", "nothing fills {w}"),
    ("equation_filled", stages.Steady, "formats", "nothing fills {b:.2f}"),
    ("corrections_only", stages.Nudge, "corrects the fit", "`fitted` is about as large as the series"),
    ("corrections_only", stages.Nudge, "corrects the forecast", "`predict(3)` is about as large"),
    ("inverts", stages.Double, "forgets", "is not the series"),
    ("inverts", stages.Buffer, "", "`undone` is False"),
    ("restores", stages.Sum, "forgets", "is not the series"),
    ("accumulates_forwards", stages.Sum, "doubles", "X(1) is not x(1)"),
    ("accumulates_forwards", stages.Sum, "looks ahead", "dropping the last value"),
    ("accumulates_forwards", stages.NoSum, "", "not the running sum"),
    ("memberships_sum_to_one", stages.Halves, "short", "sum to 0.9"),
    ("memberships_sum_to_one", stages.Halves, "negative", "-0.5"),
    ("edges_cover", stages.Halves, "narrow", "outside the edges"),
    ("edges_cover", stages.Halves, "falling", "below the one before"),
    ("weights_sum_to_one", stages.Even, "unscaled", "sum to 3"),
    ("weights_sum_to_one", stages.Even, "negative", "-1"),
    ("bands_named", stages.Parts, "misnames", "'two'"),
    ("bands_add_up", stages.Parts, "leaks", "not the series"),
    ("perfect_is_best", stages.Error, "rewards errors", "scores better"),
    ("runs", stages.Sweep, "transposes", "shape (points, 1)"),
    ("runs", stages.Sweep, "returns the point", "returned ndarray"),
    ("finds_least", stages.Sweep, "assumes a unit box", "no point that works"),
    ("repeatable", stages.Sweep, "unseeded", "another way"),
    ("runs", stages.Share, "adds in place", "read-only"),
    ("shapes", stages.Share, "returns the totals", "(5, 3), not (4, 3)"),
    ("finite", stages.Share, "divides by zero", "no variance"),
    ("unit_and_order_free", stages.Share, "favours the first", "order"),
    ("unit_and_order_free", stages.Share, "has a fixed scale", "unit"),
    ("runs", stages.InContext, "needs relatives", "TypeError"),
    ("finite", stages.InContext, "needs future weather", "on annual series, `undo(a short path)` holds nan"),
    ("batch_equals_single", stages.InContext, "pools the batch", "series 1 alone"),
]


def problems(stage, **options):
    return {finding.rule: finding.problem for finding in check(stage, **options) if finding.problem}


@pytest.mark.parametrize(("rule", "stage", "fault", "evidence"), BROKEN, ids=lambda part: getattr(part, "name", part))
def test_a_fault_breaks_its_rule_and_no_other(rule, stage, fault, evidence):
    found = problems(stage, **({"fault": fault} if fault else {}))
    assert evidence in found[rule]
    assert set(found) == ({rule, "restores"} if fault == "looks ahead" else {rule})


@pytest.mark.parametrize(
    "name",
    [
        "Flat",
        "Steady",
        "Nudge",
        "Double",
        "Sum",
        "Ones",
        "Halves",
        "Even",
        "Parts",
        "Error",
        "Sweep",
        "Share",
        "InContext",
    ],
)
def test_without_its_fault_a_stage_passes(name):
    assert problems(getattr(stages, name)) == {}


@pytest.mark.parametrize(("fault", "last"), [("crashes", "runs"), ("transposes", "shapes")])
def test_a_rule_that_could_not_be_tried_is_not_said_to_hold(fault, last):
    assert check(stages.Flat, fault=fault)[-1].rule == last


def test_a_buffer_operator_need_not_invert():
    assert problems(stages.Buffer, fault="forgets") == {}


def test_every_rule_has_a_breaker_and_a_line_in_the_manual():
    manual = (Path(__file__).parents[2] / "docs" / "writing-plugins.md").read_text(encoding="utf-8")
    names = {rule.__name__ for rule in RULES}
    assert names == {rule for rule, *_ in BROKEN}
    assert [name for name in names if f"| `{name}` |" not in manual] == []


def test_a_failure_states_the_rule():
    with pytest.raises(AssertionError, match=r"^bands_add_up: on annual series.*\s+The rule: The bands add up"):
        assert_conforms(stages.Parts(fault="leaks"))


def test_a_recipe_is_checked_as_a_whole():
    assert problems({"summary": "Sound.", "base": "gm11", "correctors": ["anchor"]}) == {}
    assert list(problems({"base": "gm11"})) == ["summary"]
    assert "Did you mean 'gm11'" in problems({"summary": "Misspelt.", "base": "gm111"})["options"]
    assert "horizon_extends" in problems(gc.Chain(base=stages.Flat(fault="stretches")))


def test_a_new_kind_gets_the_rules_that_need_no_call():
    findings = check(stages.Unit, size=2)
    assert [(f.rule, f.problem) for f in findings] == [("summary", None), ("options", None), ("picklable", None)]


class UnitWithExample(stages.Unit):
    """Offers a value for its required option."""

    name = "unit_with_example"
    size: float = Field(examples=[3])


def test_a_required_option_comes_from_the_caller_or_its_example():
    assert problems(UnitWithExample) == {}
    with pytest.raises(gc.ConfigError, match="--set size=VALUE"):
        check(stages.Unit)


@pytest.mark.parametrize("wrong", ["gm11", int, gc.Model])
def test_only_a_stage_can_be_checked(wrong):
    with pytest.raises(gc.ConfigError, match=r"not a stage class|needs a name"):
        check(wrong)
