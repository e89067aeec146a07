"""The examples, and the `sh` and `python` blocks of the docs, run as they stand.

A block whose commands install, take minutes or need an account is marked `bash`; its hadqubo commands
are only parsed.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest
import typer

import hadqubo
from hadqubo.cli.app import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S)


def run(command, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_example_runs(example, tmp_path):
    (tmp_path / "h2.txt").write_text("++\n+-\n")  # for the one that checks a file
    assert run([sys.executable, example, "h2.txt"], tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_blocks_run(page, tmp_path):
    run(["bash", "-euo", "pipefail", "-c", "\n".join(blocks(page, "sh"))], tmp_path)
    run([sys.executable, "-c", "\n".join(blocks(page, "python"))], tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_long_commands_parse(page):
    for line in re.findall(r"^hadqubo (.*)", "".join(blocks(page, "bash")).replace("\\\n", ""), re.M):
        command, words = typer.main.get_command(app), shlex.split(line, comments=True)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        assert command.make_context("hadqubo", words).params


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_notebook_runs_and_shows_pictures(tmp_path):
    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path)
    shown = [
        output.get("data", {}).get("text/html", "")
        for cell in notebook.cells
        for output in cell.get("outputs", ())
    ]
    assert sum("<img" in each for each in shown) == 4


def test_the_reference_has_every_public_name_and_example():
    documented = re.findall(
        r"^::: hadqubo\.(\w+)", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), re.M
    )
    assert set(documented) == {*hadqubo.__all__, "bench", "extending", "modeling"}
    included = re.findall(r'"examples/(.*)"', (ROOT / "docs" / "examples.md").read_text(encoding="utf-8"))
    assert included == sorted(path.name for path in (ROOT / "examples").glob("*.py"))


def test_help_and_messages_cite_nothing_that_an_install_lacks():
    sources = [path.read_text(encoding="utf-8") for path in (ROOT / "hadqubo" / "cli").glob("*.py")]
    assert not re.findall(r"\b(?:docs|examples|benchmarks)/[\w.-]+", "".join(sources))
