from math import inf

import pytest

from tests.fleet.importing.life_tables import lives, reading


@pytest.mark.parametrize(
    ("content", "question"),
    [
        ("hours,flag\n120,1\n250,0", "state:1"),
        ("hours,status\n120,1\n250,2", "state:2"),
        ("hours,state\n120,F\n250,QX", "state:qx"),
        ("hours,mode\n120,wear\n250,", "state:"),
        ("hours;state\n1,234;F\n900;S", "decimal"),
        ("hours\tstate\n1.234\tF\n900\tS", "decimal"),
    ],
)
def test_what_is_ambiguous_is_asked(content, question):
    assert question in reading(content).questions


def test_an_answer_settles_it():
    answers = {"state:1": "survivor", "state:0": "failure", "decimal": "."}
    assert lives("hours;flag\n1,234;1\n900;0", answers=answers) == [
        (0, 1234, inf, 1),
        (0, 900, 900, 1),
    ]
