"""The last check of a reading, and following the remedies that messages suggest."""

import pickle
import re
import shlex

import pandas as pd
import pytest

from greychain import DataError
from greychain.cli.app import run_command
from greychain.reading.read import read_panel
from greychain.reading.spec import DataSpec
from greychain.reading.survey import findings
from reading.written import warned, written_out, yearly

DAYS = pd.date_range("2020", periods=120)
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
TURKISH = [
    "Ocak",
    "Şubat",
    "Mart",
    "Nisan",
    "Mayıs",
    "Haziran",
    "Temmuz",
    "Ağustos",
    "Eylül",
    "Ekim",
    "Kasım",
    "Aralık",
]
MISREAD = {
    "of a few values": "day,crew,load\n" + "".join(f"{DAYS[n // 2]},c{n // 3}{n % 2},{n}\n" for n in range(120)),
    "frequencies": "day,crew,load\n"
    + "".join(f"{DAYS[step * n]},c{step},{step}.5\n" for step in (1, 2, 7) for n in (0, 1, 2, 5, 9)),
    "as measurements do": "time,a\n" + "".join(f"{t},{n}.5\n" for n, t in enumerate([310, 45, 9000, 720, 88, 4100])),
    "dates: Jan": f"zone,{MONTHS},period\n" + "".join(f"a{',5' * 12},{n}\n" for n in (1, 2, 3)),
    "dates: Ocak": "Ay,2011,2012,2013\n" + "".join(f"{month},5,6,7\n" for month in TURKISH),
    "dates: 310.25": "size,2011,2012,2013\n310.25,1,2,3\n45.125,4,5,6\n",
    "each name": f",{MONTHS}\na{',5' * 12}\nb{',6' * 12}\n" * 2,
    "3 of the 4 series": yearly("1 k.W. 3", "1 k.W. 3", "1 k.W. 3", "1 2 3"),
}


@pytest.mark.parametrize("sign", MISREAD)
def test_the_last_check_stops_a_misreading(panel_of, sign):
    with pytest.raises(DataError, match=sign):
        panel_of(MISREAD[sign])


def test_the_last_check_tries_again_without_names(panel_of):
    days = pd.date_range("2020", periods=40)
    frame = pd.DataFrame({"day": [*days, *days[:20]], "batch": [f"b{n // 2}" for n in range(60)], "load": 5})
    panel = panel_of(frame.to_csv(index=False))
    assert written_out(panel) == {"load": "2020-01-01..2020-02-09:" + " 5" * 40}
    assert warned(panel, "--series")


QUESTIONS = [
    *((table, {}) for table in MISREAD.values()),
    ("year;a\n2011;1.234\n2012;2.345", {}),
    ("date,a\n01/02/2020,1\n03/04/2020,2\n05/06/2020,3", {}),
    ("day,a\n23-Feb,1\n24-Feb,2\n25-Feb,3", {}),
    ("1,2,3,9\n5,6,7,8\n2,3,4,5\n6,7,8,9", {}),
    ("zone,a,b,c,d\np,1,2,3,4\nq,5,6,7,8", {}),
    ("when,a\nH29,1\nH28,2\nH27,3\nH26,4", {}),
    ("period,a\n2020 spring,1\n2020 autumn,2\n2021 spring,3", {}),
    ("period,a\n1.5,1\n2.5,2\n3.7,3", {}),
    ("2011" + ",1" * 12 + "\n2012" + ",2" * 12 + "\n2013" + ",3" * 12, {}),
    ("zone,year,sales,net load\na,2011,1,5\na,2012,2,6\nb,2011,3,7\nb,2012,4,8", {}),
    ("a,2011,1,5\na,2012,2,6\nb,2011,3,7\nb,2012,4,8", {}),
    ("year,made on date,a\n2011,2011-05-01,1\n2012,2011-05-01,2\n2011,2012-05-01,3\n2012,2012-05-01,4", {}),
    (",2011,2012,2013\n2001,1,2,3\n2002,4,5,6\n2003,7,8,9", {}),
    ("year,a\n2011,1\n2012,2\n2012,3", {}),
    ("2011,13,472\n2012,14,100", {}),
    ("1,5\n7,25\n3,5", {}),
    (yearly("1 2 3"), {"sheet": "2"}),
    (yearly("1 2 3"), {"start": "2000"}),
    (yearly("1 2 3"), {"layout": "grid"}),
    (yearly("1 2 3"), {"cumulative": True}),
    (yearly("1 2 3"), {"header": 9}),
    (yearly("50 51 52 53 0"), {}),
    (yearly("1 ? 3 4"), {}),
    (yearly("1 no 3 nix 5"), {"missing": ["no"]}),
    ("月份,a\n" + "".join(f"{year}-{month:02},{10 * month}\n" for year in (2020, 2021) for month in range(2, 13)), {}),
]


def messages(path, keys):
    spec = DataSpec(path=path, **{key: value for key, value in keys.items() if value is not None})
    try:
        panel = read_panel(spec)
    except DataError as error:
        return [error], False
    return [note for note in (*panel.notes, *findings(panel, spec)) if getattr(note, "remedies", ())], True


@pytest.mark.parametrize(("table", "keys"), QUESTIONS, ids=range(len(QUESTIONS)))
def test_every_remedy_works(tmp_path, table, keys):
    (path := tmp_path / "table.csv").write_text(table, encoding="utf-8")
    asked, _ = messages(path, keys)
    assert asked
    for message in pickle.loads(pickle.dumps(asked)):
        assert message.remedies
        for remedy in message.remedies:
            later, is_read = messages(path, keys | remedy.keys)
            # One answer may lead to another question.
            assert is_read or all(messages(path, keys | remedy.keys | more.keys)[1] for more in later[0].remedies)
            assert is_read or later[0].remedies
            assert str(message) not in map(str, later)
            assert remedy.label.zh != remedy.label


def test_a_suggested_flag_can_be_pasted(tmp_path, capsys):
    (path := tmp_path / "table.csv").write_text(yearly("1 X 3 4").replace("X", "not read"), encoding="utf-8")
    run_command(["inspect", str(path)])
    flag = shlex.split(re.search(r"\((--missing.*)\)", capsys.readouterr().out)[1])
    run_command(["inspect", str(path), *flag, "--lang", "zh"])
    assert "“a”有缺失：2012" in capsys.readouterr().out
