"""Tiny tables whose plans can be worked out by hand, mostly with `naive` or `drift`."""

import pandas as pd

import greychain as gc


def annual(first=2020, **columns):
    return pd.DataFrame({"year": range(first, first + len(next(iter(columns.values())))), **columns})


def monthly(first="2022-01", **columns):
    months = pd.period_range(first, periods=len(next(iter(columns.values()))), freq="M")
    return pd.DataFrame({"month": months.astype(str), **columns})


def keyed(keys, rows):
    """A long annual table from {(key, ...): values}."""
    records = [(*key, 2020 + step, y) for key, values in rows.items() for step, y in enumerate(values)]
    return pd.DataFrame(records, columns=[*keys, "year", "y"])


def planned(data, plan, model="naive", horizon=2, **keys):
    return gc.forecast(data, model, horizon, plan=plan, **keys)


def column(table, name, **where):
    for key, value in where.items():
        table = table[table[key] == value]
    return table[name].tolist()


def warnings_of(result):
    return "\n".join(note for note in result._run.notes if isinstance(note, gc.Caution))
