import json
import re

import pytest
from pygments.token import Error, Keyword

import gmaxsat
from gmaxsat.editor.highlighting import GmaxsatLexer
from gmaxsat.grammar.tree import RESERVED
from gmaxsat.modelers.model.operations import FUNCTIONS
from tests.support import EXAMPLES, ROOT, parsed


@pytest.mark.parametrize(
    "text, message",
    [
        ("var x: 1..3\nhard x == 1", r":2:8: expected ':', not '=='"),
        ("var x: 1..3\nhard: 2 / x == 1", r":2:9: .*'//'"),
        ("var x: bool\nhard: x && x", "write 'and'"),
        ("var x: bool\nhard: (x or x\nsoft: x", r":2:7: this '\(' is never closed"),
        ("var x: bool\nhard: x and\nsoft: x", ":3:1: expected a value, not the keyword 'soft'"),
        ("var x: bool\nhard: x or", ":2:11: expected a value, not the end"),
        ("var x: bool\nminimise: x", "did you mean 'minimize'"),
        ("var x: [“a”]", ":1:9: this is a curly quote"),
        ("var x:\u00a0bool", ":1:7: this is a non-breaking space"),
        ("let a = 3 – 1", "plain minus"),
        ('let a = "open\n', "not closed"),
        ('let a = ["x" "z"]', ":1:14: expected .*','.*not '\"z\"'"),
        ("soft priority 1 weight 2: true", "a weight stands before the priority"),
        ("let dex = [1]\nhard: 1 index", "'index'"),
        ("param in = 3", "the keyword 'in'"),
        ("let a = 1 if true", "'else'"),
        ("hard [1 in [1]]: true", "expected a name"),
        ("let a = " + "(" * 500 + "1" + ")" * 500, "max_depth"),
        ("let a = " + "-" * 100_000 + "1", "max_depth"),
    ],
    ids=lambda value: value[:30],
)
def test_errors_are_in_the_users_words(text, message):
    with pytest.raises(gmaxsat.Error, match=message) as caught:
        parsed(text)
    assert not re.search("[A-Z_]{4}", caught.value.message.replace("NAME=", ""))


def test_an_error_shows_its_line_with_a_caret():
    with pytest.raises(gmaxsat.Error) as caught:
        parsed("var x: 1..3\n\thard: x = 2\n")
    assert str(caught.value).split("\n")[1:] == ["        hard: x = 2", "                ^"]


@pytest.mark.parametrize(
    "expression, value",
    [
        ("1 + 2 * 3 - -4 // 3", 9),
        ("-7 % 3", 2),
        ("1..2 + 1", [1, 2, 3]),
        ("false -> false -> false", True),
        ("not 1 == 2 and false xor true or false", True),
        ("true or false <-> false", False),
        ("1 < 2 < 2", False),
        ("1 if false else 2 if false else 3", 3),
        ("[(a, b) for a in 1..3 if a != 2 for b in a..3 if b > 1]", [[1, 2], [1, 3], [3, 3]]),
        ("[a * b for a, b in [[1, 2], (3, 4)]] + [0]", [2, 12, 0]),
        ("{'weight': 2, \"in\": 3}.weight + {'in': 3}.in", 5),
        ("0.1 + 0.2 == 0.3", True),
        ("1_000 * 1e3", 10**6),
        ("[(), (1,), (1)]", [[], [1], 1]),
    ],
)
def test_precedence_and_literals(expression, value):
    assert gmaxsat.solve(parsed(f"show it = {expression}")).shown == {"it": value}


def test_weight_and_priority_stay_usable_as_names():
    text = "param weight = 2 param priority = 0 var x: 1..2 "
    text += "soft a weight weight priority priority: x > 2 minimize weight: x"
    assert {rule.name: rule.weight for rule in gmaxsat.solve(parsed(text)).violated} == {"a": 2, "weight": 1}


def test_the_editors_know_the_whole_language():
    patterns = json.loads((ROOT / "editors/gmaxsat.tmLanguage.json").read_text())["patterns"]
    for word in (*RESERVED, *(f"{name}(" for name in FUNCTIONS)):
        assert any(re.match(pattern["match"], word) for pattern in patterns), word
    for path in EXAMPLES.glob("*.dsl"):
        kinds = {kind for kind, _ in GmaxsatLexer().get_tokens(path.read_text())}
        assert Keyword.Declaration in kinds and Error not in kinds
