"""The rules for an optimiser, which is tried on made-up errors whose least point is known."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from greychain.basics.text import Text
from greychain.stages.batch import Array
from greychain.stages.searching import Search
from greychain.testing.runs import Subject
from greychain.testing.stating import ON_SAMPLE, in_chinese

NEAR = 0.1  # of each range

NOT_A_FLAG = Text("`minimise` returned {found}", zh="`minimise` 返回了 {found}")
NOTHING_FOUND = Text("it tried no point that works", zh="它没有试到任何可用的点")
FAR = Text(
    "its best point is {found}, and the least error is at {best}", zh="它找到的最优点是 {found}，而误差最小处在 {best}"
)
OTHER_POINTS = Text("a second search went another way", zh="第二次搜索的过程与第一次不同")


@dataclass(frozen=True)
class Bowl:
    """An error that rises with the distance from `best`. The model fails in the lowest fifth of the first range."""

    label: str
    low: tuple[float, ...]
    high: tuple[float, ...]
    best: tuple[float, ...]
    whole: tuple[bool, ...]

    def distances(self, point: Array) -> Array:
        shares: Array = np.abs(point - self.best) / np.subtract(self.high, self.low)
        return shares

    def searched(self, subject: Subject) -> tuple[Search, object]:
        def error(point: Array) -> float:
            fails = point[0] < 0.8 * self.low[0] + 0.2 * self.high[0]
            return np.inf if fails else 1 + 10 * float(self.distances(point).sum())

        search = Search(error, self.low, self.high, self.whole)
        with np.errstate(all="ignore"):
            return search, subject.stage.minimise(search)


BOWLS = (
    Bowl(Text("one option", zh="一个选项"), (-1,), (1,), (0.63,), (False,)),
    Bowl(Text("a number and a whole number", zh="一个实数和一个整数选项"), (100, 2), (900, 9), (370, 8), (False, True)),
)


@in_chinese("它能完成搜索（包括部分点的误差为无穷大时），并返回 True 或 False，表示是否收敛。")
def runs(subject: Subject) -> Iterator[str]:
    """It ends its search, even where some errors are infinite, and returns whether it converged: True or False."""
    for bowl in BOWLS:
        if not isinstance(found := bowl.searched(subject)[1], bool | np.bool_):
            yield ON_SAMPLE.format(sample=bowl.label, problem=NOT_A_FLAG.format(found=type(found).__name__))


@in_chinese("误差只有一个谷底时，它找到的点与谷底的距离不超过各范围的十分之一。")
def finds_least(subject: Subject) -> Iterator[str]:
    """Where the error has one valley, it comes within a tenth of each range of the least point."""
    for bowl in BOWLS:
        if (found := bowl.searched(subject)[0].best) is None:
            yield ON_SAMPLE.format(sample=bowl.label, problem=NOTHING_FOUND)
        elif bowl.distances(found).max() > NEAR:
            problem = FAR.format(found=found.round(3).tolist(), best=list(bowl.best))
            yield ON_SAMPLE.format(sample=bowl.label, problem=problem)


@in_chinese("同样的问题得到同样的结果：每次调用都用 `self.seed` 重新生成随机数。")
def repeatable(subject: Subject) -> Iterator[str]:
    """The same search gives the same result: start any random numbers from `self.seed`, afresh in each call."""
    for bowl in BOWLS:
        one, other = (bowl.searched(subject)[0] for _ in range(2))
        if one.convergence != other.convergence:
            yield ON_SAMPLE.format(sample=bowl.label, problem=OTHER_POINTS)
