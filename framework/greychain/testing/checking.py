"""Which rules hold for which kind, and applying them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from greychain.basics.errors import ConfigError
from greychain.basics.text import Text
from greychain.basics.validation import fields_of
from greychain.chain.chain import Chain
from greychain.registry.loading import stage_entry
from greychain.stages.bands import Decomposer
from greychain.stages.grey import Accumulation, GreyModel
from greychain.stages.links import Corrector, Model, Transform
from greychain.stages.mistakes import reason_for
from greychain.stages.reconciling import Reconciler
from greychain.stages.scores import Metric
from greychain.stages.searching import Optimiser
from greychain.stages.stage import Stage
from greychain.stages.states import Partitioner, Weighting
from greychain.testing import common_rules as common
from greychain.testing import kind_rules as special
from greychain.testing import optimiser_rules as optimiser
from greychain.testing import reconciler_rules as reconciler
from greychain.testing.calls import CALLERS
from greychain.testing.runs import Subject

Rule: TypeAlias = Callable[[Subject], Iterator[str]]
Checkable: TypeAlias = type[Stage] | Stage | Chain | Mapping[str, Any]

KNOWN_KINDS = tuple(CALLERS)
RULES: dict[Rule, tuple[type, ...]] = {
    common.summary: (object,),
    common.options: (object,),
    common.picklable: (object,),
    common.runs: KNOWN_KINDS,
    common.shapes: KNOWN_KINDS,
    common.finite: KNOWN_KINDS,
    common.input_unchanged: KNOWN_KINDS,
    common.repeatable: KNOWN_KINDS,
    common.batch_equals_single: KNOWN_KINDS,
    common.details: (Model, Chain, Corrector, Transform, Partitioner),
    special.horizon_extends: (Model, Chain, Corrector, Transform, Accumulation),
    special.response_accumulated: (GreyModel,),
    special.equation_filled: (GreyModel,),
    special.corrections_only: (Corrector,),
    special.inverts: (Transform,),
    special.restores: (Accumulation,),
    special.accumulates_forwards: (Accumulation,),
    special.memberships_sum_to_one: (Partitioner,),
    special.edges_cover: (Partitioner,),
    special.weights_sum_to_one: (Weighting,),
    special.bands_named: (Decomposer,),
    special.bands_add_up: (Decomposer,),
    special.perfect_is_best: (Metric,),
    optimiser.runs: (Optimiser,),
    optimiser.finds_least: (Optimiser,),
    optimiser.repeatable: (Optimiser,),
    reconciler.runs: (Reconciler,),
    reconciler.shapes: (Reconciler,),
    reconciler.finite: (Reconciler,),
    reconciler.repeatable: (Reconciler,),
    reconciler.unit_and_order_free: (Reconciler,),
}

BROKEN = Text("{rule}: {problem}\n    The rule: {statement}", zh="{rule}：{problem}\n    规则：{statement}")
KEPT = Text("{rule}: {statement}", zh="{rule}：{statement}")
HAS_OPTIONS = Text(
    "this stage has its options already: pass its class to give others", zh="该环节已带有选项：要另给选项，请传入它的类"
)
NEEDS_OPTION = Text(
    "{name} needs its option '{key}' to be checked: give it (--set {key}=VALUE), "
    "or add `examples=[VALUE]` to its Field",
    zh="检查 {name} 需要其选项“{key}”：请给出（--set {key}=值），或在其 Field 中加上 `examples=[值]`",
)


@dataclass(frozen=True)
class Finding:
    """How a stage did under one rule."""

    rule: str
    statement: str
    problem: str | None
    """The first way in which the rule was broken, or None if it held."""

    def __str__(self) -> str:
        return str(wording(self))


def wording(finding: Finding) -> Text:
    return (BROKEN if finding.problem else KEPT).format(**vars(finding))


def check(stage: Checkable, /, **options: Any) -> list[Finding]:
    """Try a stage class, a stage, or a recipe (a chain or its mapping) under every rule of its kind.

    `options` go to a class or a mapping. A required option that is not given takes the first of its field's
    `examples`. A kind that a plugin declares is held only to the rules that need no call. If the stage gives no
    usable result at all, the rules about results are left out.
    """
    try:
        subject = Subject(_built(stage, options))
    except ConfigError as error:
        if options or not isinstance(stage, Mapping):
            raise
        return [_finding(common.options, error.text)]
    findings = []
    for rule in (rule for rule, kinds in RULES.items() if isinstance(subject.stage, kinds)):
        findings.append(_finding(rule, _first_problem(rule, subject)))
        if findings[-1].problem and findings[-1].rule in ("runs", "shapes") and not _gave_results(subject):
            break
    return findings


def assert_conforms(stage: Checkable, /, **options: Any) -> None:
    """As `check`, for a test: raises an AssertionError that states each broken rule."""
    __tracebackhide__ = True
    if broken := [found for found in check(stage, **options) if found.problem]:
        raise AssertionError("\n".join(map(str, broken)))


def _built(stage: Checkable, options: dict[str, Any]) -> Stage | Chain:
    if isinstance(stage, Stage | Chain):
        if options:
            raise ConfigError(HAS_OPTIONS)
        return stage
    if isinstance(stage, Mapping):
        return Chain.parse({**stage, **options})
    stage_entry(stage, "")
    for key, field in fields_of(stage).items():
        if field.is_required() and key not in options:
            if not field.examples:
                raise ConfigError(NEEDS_OPTION.format(name=stage.name, key=key))
            options = {**options, key: field.examples[0]}
    return stage.parse(options)


def _gave_results(subject: Subject) -> bool:
    return isinstance(subject.stage, KNOWN_KINDS) and bool(subject.sound_runs)


def _first_problem(rule: Rule, subject: Subject) -> str | None:
    try:
        return next(rule(subject), None)
    except Exception as error:
        return reason_for(error)


def _finding(rule: Rule, problem: str | None) -> Finding:
    return Finding(rule.__name__, rule.__doc__ or "", problem)
