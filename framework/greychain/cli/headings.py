"""The Chinese for the columns that the terminal shows. In English, and in every file, a column goes by its name."""

from greychain.basics.text import Text

HEADINGS = {
    "actual": "实际值",
    "added": "新增负荷",
    "forecast": "预测值",
    "growth": "增长率",
    "hours": "利用小时",
    "known": "已发生",
    "model": "模型",
    "peak": "最大负荷",
    "period": "时期",
    "previous": "上次预测",
    "scenario": "方案",
    "series": "序列",
    "state_hi": "状态上限",
    "state_lo": "状态下限",
    "total": "全年值",
    "rank": "排名",
    "windows": "回测次数",
    "absolute_degree": "绝对关联度",
    "relative_degree": "相对关联度",
    "synthetic_degree": "综合关联度",
    "failed": "失败数",
    "grey_degree": "灰色关联度",
    "mae": "MAE",
    "mape": "MAPE",
    "mase": "MASE",
    "rmse": "RMSE",
    "smape": "sMAPE",
}
BOUNDS = {"lo": "{level}%下限", "hi": "{level}%上限"}


def heading(column: object) -> Text:
    if isinstance(column, Text):
        return column
    name = str(column)
    side, _, level = name.partition("_")
    if side in BOUNDS and level[:1].isdigit():
        return Text(name, zh=BOUNDS[side].format(level=level))
    return Text(name, zh=HEADINGS.get(name))
