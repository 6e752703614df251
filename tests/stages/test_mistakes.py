"""An author's mistakes are put in words, and an exception says where it came from."""

import re

import numpy as np
import pytest

import greychain as gc
from authoring.terminal import greychain
from greychain.testing import check

X = np.array([102.0, 109, 118, 124, 135, 141, 153, 160, 174, 181])
DESIGNS = {
    "": lambda s: ({"a": -s.z, "b": 1.0}, s.dX),
    "whole k": lambda s: ({"a": -s.z, "b": s.k}, s.dX),
    "x as target": lambda s: ({"a": -s.z, "b": 1.0}, s.x),
    "no target": lambda s: {"a": -s.z, "b": 1.0},
    "swapped": lambda s: (s.dX, {"a": -s.z, "b": 1.0}),
    "unnamed": lambda s: ([-s.z, s.z], s.dX),
}


class Grey(gc.GreyModel):
    """Takes its design from `DESIGNS`."""

    name = "grey"
    fault: str = ""

    def design(self, s):
        return DESIGNS[self.fault](s)

    def response(self, s, p):
        return s.x1 * s.k


class LoopedGrey(Grey):
    design = gc.per_series(Grey.design)


class Neutral(Grey):
    neutral = {"c": 1.0}  # noqa: RUF012


class ShortResponse(Grey):
    def response(self, s, p):
        return s.x1 * s.k[1:]


class OneParameter(gc.Estimator):
    name = "one"

    def solve(self, regression):
        return regression.target[:, :1]


def stage_with(kind, method, body, looped):
    written = gc.per_series(body) if looped else body
    return type("Mine", (kind,), {"name": "mine", method: written, "__module__": __name__})()


@pytest.mark.parametrize("model", [Grey, LoopedGrey])
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("whole k", "grey.design: column 'b' has 10 values and the target 9: s.x, s.X and s.k start at k = 1"),
        ("x as target", "grey.design: column 'a' has 9 values and the target 10"),
        *((fault, "grey.design must return the columns by name") for fault in ("no target", "swapped", "unnamed")),
    ],
)
def test_a_faulty_design_is_explained_alike_alone_and_in_a_batch(model, fault, message):
    chain = gc.Chain(base=model(fault=fault))
    with pytest.raises(gc.FitError, match=re.escape(message)) as alone:
        chain.fit(X)
    assert chain.fit([X, 2 * X, 3 * X]).failures == dict.fromkeys(range(3), str(alone.value))
    assert check(chain.base)[-1].problem.startswith("on annual series, grey.design")


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (Neutral(), "no column 'c', which `neutral` names"),
        (ShortResponse(), "grey.response has 9 values where 10 are needed"),
        (Grey(estimator=OneParameter()), "one.solve has 1 values where 2 are needed"),
    ],
)
def test_the_other_parts_of_a_grey_model_are_named(model, message):
    with pytest.raises(gc.FitError, match=message):
        gc.Chain(base=model).fit(X)


@pytest.mark.parametrize("looped", [False, True])
@pytest.mark.parametrize(
    ("method", "body", "message"),
    [
        ("fit", lambda _, h: None, "returned nothing"),
        ("fit", lambda _, h: h.values, "mine.fit returned ndarray, and must return Fit"),
        ("fit", lambda _, h: gc.Fit(h.values, h.values), "`predict` must be a function"),
        ("fit", lambda _, h: gc.Fit(h.values, lambda n: h.values), "`predict` has 10 values where 3 are needed"),
        ("correct", lambda _, b: b.residuals, "mine.correct returned ndarray, and must return Fit"),
        ("correct", lambda _, b: gc.Fit(b.residuals, b.residuals), "`predict` must be a function"),
        ("transform", lambda _, h: h.values, "must return Transformed"),
        ("transform", lambda _, h: gc.Transformed(h.values, h.values), "`undo` must be a function"),
        ("transform", lambda _, h: gc.Transformed(h.values, lambda y: h.values), "`undo` has 10 values where 13"),
    ],
)
def test_a_faulty_result_is_explained(method, body, message, looped):
    kind = {"fit": gc.Model, "correct": gc.Corrector, "transform": gc.Transform}[method]
    stage = stage_with(kind, method, body, looped)
    place = {"fit": {"base": stage}, "correct": {"correctors": [stage]}, "transform": {"transforms": [stage]}}[method]
    with pytest.raises(gc.FitError, match=message):
        gc.Chain.parse({"base": "gm11", **place}).fit(X).predict(3)


CRASHING = '''import numpy as np
import greychain as gc

class Crash(gc.Partitioner):
    """Raises inside NumPy, below a built-in stage."""
    name = "crash"
    @gc.per_series
    def partition(self, series):
        return np.linalg.inv(np.zeros((2, 2)))
'''
REASON = "LinAlgError: Singular matrix (crash.py, line 9, in Crash.partition)"


@pytest.mark.parametrize("debug", [[], ["--debug"]])
@pytest.mark.parametrize("command", [["run", "trial.yaml"], ["plugins", "check", "crash.py"]])
def test_an_exception_names_its_line_and_debug_shows_it_once(tmp_path, command, debug):
    (tmp_path / "crash.py").write_text(CRASHING, encoding="utf-8")
    models = "{mine: {base: gm11, correctors: [{use: markov, partitioner: crash}]}}"
    trial = f"plugins: [crash.py]\ndata: {{values: {X.tolist()}}}\nmodels: {models}"
    (tmp_path / "trial.yaml").write_text(trial, encoding="utf-8")
    done = greychain(*command, "--allow-local-plugins", *debug, cwd=tmp_path, status=1)
    assert REASON in " ".join((done.stdout + done.stderr).split())
    assert done.stderr.count("in partition\n") == len(debug)
