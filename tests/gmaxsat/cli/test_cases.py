import json
import re
import tomllib
from decimal import Decimal
from pathlib import Path

import pytest

from tests.support import ROOT

CASES = tomllib.loads((ROOT / "tests/data/cases.toml").read_text("utf-8"), parse_float=Decimal)


@pytest.mark.parametrize("name", CASES)
def test_case(name, folder, cli):
    case = CASES[name]
    for file, content in {name: case, **case.get("beside", {})}.items():
        Path(file).write_text(
            content["text"], content.get("encoding", "utf-8"), newline=content.get("newline", "\n")
        )
    run = cli(name, "--json", *case.get("options", []))
    if "error" in case:
        assert (run.code, run.out) == (2, "")
        assert re.search(case["error"], run.err)
        return
    assert (run.code, run.json["status"], run.json["cost"]) == (
        0,
        case.get("status", "optimal"),
        case.get("cost"),
    )
    if "warning" in case:
        assert re.search(case["warning"], run.json["warnings"][0])
    if "shown" in case:
        assert json.dumps(run.json["shown"]) == case["shown"]
    for key in case.keys() & {"violated", "conflict"}:
        assert sorted(rule["name"] for rule in run.json[key]) == case[key]
