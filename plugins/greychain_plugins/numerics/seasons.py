import greychain as gc

NO_SEASON = gc.Caution(
    "these data have no season, so {name} models none: if they are quarters or months, give dates or `data.season`",
    zh="数据没有季节周期，{name} 的季节部分不起作用：若为季度或月度数据，请给出日期或设置 `data.season`",
)


def season_for(name: str, history: gc.History) -> int:
    """The season's length, for a stage that is pointless without one."""
    history.note(history.season == 1, NO_SEASON.format(name=name))
    return history.season
