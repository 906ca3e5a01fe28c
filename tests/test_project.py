"""The package list, the manual and CI say what is so."""

import ast
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import gmaxsat
from gmaxsat.cli.arguments import switch_rows
from tests.support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_package_list_is_whole():
    setup = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    folders = [ROOT / name for name in ("core", "grammar", "modelers", "gmaxsat")]
    packages = {
        ".".join(p.relative_to(ROOT).parts[:-1]) for folder in folders for p in folder.rglob("__init__.py")
    }
    assert {name.removeprefix("gmaxsat.") for name in setup["packages"]} == {
        name.removeprefix("gmaxsat.") for name in packages
    }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_examples(page, folder, cli):
    """A block that starts with `# NAME` is that file. A console block shows lines of what its commands print."""
    shutil.copytree(EXAMPLES, "examples")
    text, names = page.read_text("utf-8"), {}
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    for kind, body in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", text):
        if file := re.match(r"# (\S+\.\w+)( \(continued\))?\n", body):
            content = body if kind == "dsl" else body[file.end() :]
            folder(file[1], (Path(file[1]).read_text() if file[2] else "") + content)
        elif kind == "dsl":
            assert gmaxsat.solve(folder("snippet.dsl", body)).status == "optimal"
        elif kind == "python":
            exec(compile(ast.parse(body), page.name, "exec"), names)
        elif kind == "console":
            for command, shown in re.findall(r"(?m)^\$ gmaxsat (.*)\n((?:(?!\$).*\n)*)", body):
                run = cli(*shlex.split(command))
                printed = iter((run.out + run.err).splitlines())
                assert all(line in printed for line in shown.splitlines() if line.strip() != "..."), (
                    run.out + run.err
                )
                assert run.code == 0 or run.err.splitlines()[0] in shown


def test_the_manual_has_every_public_name_and_switch():
    python, commands = ((ROOT / "docs" / name).read_text("utf-8") for name in ("python.md", "commands.md"))
    for name in (*gmaxsat.__all__, *gmaxsat.functions.__all__, *gmaxsat.generate.__all__):
        assert re.search(rf"`(gmaxsat\.)?{name}\b", python), name
    for name, values, text in switch_rows():
        assert f"| `{name}` | {values} | {text} |" in commands


def test_ci_runs_the_readmes_test_command():
    (command,) = [
        line for line in (ROOT / "README.md").read_text("utf-8").splitlines() if line.endswith("pytest")
    ]
    assert command in (ROOT / ".ci/run").read_text().splitlines()
