import json
from decimal import Decimal
from types import SimpleNamespace

import hypothesis
import pytest

from gmaxsat.cli import main

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--rounds", type=float, default=1, help="multiply the random cases of each property test"
    )


@pytest.fixture
def seeds(request):
    return lambda count: range(max(1, round(count * request.config.getoption("--rounds"))))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder, as a function that writes a file in it."""
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return write


@pytest.fixture
def cli(capsys):
    """Runs the command in this process."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        answer = json.loads(out, parse_float=Decimal) if "--json" in arguments and out else None
        return SimpleNamespace(code=code, out=out, err=err, json=answer)

    return run
