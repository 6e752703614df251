import pickle

import pytest
from pydantic import field_validator

import greychain as gc
from basics.messages import faults_in, offenders
from greychain.basics.text import in_language


def test_every_message_in_the_source_has_its_chinese():
    assert offenders() == []


@pytest.mark.parametrize(
    "source",
    [
        'raise DataError("no rows")',
        'notes.append(f"{count} rows were left out")',
        'typer.Option(help="A stage.")',
        'Text("no rows")',
        'Text("no rows", zh="no rows")',
        'Text("{count} rows", zh="{n} 行")',
        'A = Text("no rows", zh="没有行")\nsay(f"{A}!")',
        'A = Text("no {}", zh="没有{}")\nsay(A.format(1) + "!")',
    ],
)
def test_the_search_finds_each_way_of_losing_the_chinese(source):
    assert faults_in(source)


def test_a_plugins_validator_keeps_its_chinese_and_so_does_a_pickle():
    class Picky(gc.Stage):
        kind, name = "picky", "picky"
        size: int

        @field_validator("size")
        @classmethod
        def _refuse(cls, size):
            raise ValueError(gc.Text("{} is odd", zh="{} 是奇数").format(size))

    with pytest.raises(gc.ConfigError, match=r"^size: 3 is odd$") as raised:
        Picky.parse({"size": 3})
    assert in_language(pickle.loads(pickle.dumps(raised.value)).text, "zh") == "size：3 是奇数"
