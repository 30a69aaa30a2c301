"""The manual is true: its examples run, its links lead somewhere, and it names every command and flag.

Blocks fenced `python` or `sh` run in page order, in a folder that holds a copy of `examples/`. Each line of a
block fenced `text output` must occur in what they print.
"""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import click
import pytest

import pns
import pns_producer
from pns_producer.cli.main import COMMANDS
from pns_producer.cli.main import pns as group
from tests.command import PNS

ROOT = Path(__file__).parent.parent
PAGES = sorted((ROOT / "docs").glob("*.md"))
FENCE = re.compile(r"^```([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# The README's install and its run of these tests have happened by now.
SETTING_UP = re.compile(r"^(python3 -m venv .* && \.venv/bin/|scripts/test$)", re.MULTILINE)


def named(path):
    return path.relative_to(ROOT).as_posix()


def script_of(blocks):
    """One program for a page. Python's names and the shell's variables last from block to block."""
    lines = ["import subprocess as _subprocess"]
    for language, code in blocks:
        if language == "python":
            lines.append(code)
        elif language == "sh":
            shell = f'set -ea; . "$VARIABLES"\n{code}\nexport -p > "$VARIABLES"'
            lines.append(f"_subprocess.run(['bash', '-c', {shell!r}], check=True)")
    return "\n".join(lines)


@pytest.mark.parametrize("page", [*PAGES, ROOT / "README.md"], ids=named)
def test_examples_run(page, tmp_path):
    blocks = FENCE.findall(SETTING_UP.sub("", page.read_text()))
    folder, log, variables = tmp_path / "work", tmp_path / "log", tmp_path / "variables"
    shutil.copytree(ROOT / "examples", folder / "examples")
    (tmp_path / "page.py").write_text(script_of(blocks))
    variables.touch()
    environment = {name: value for name, value in os.environ.items() if name != "PNS_BROKER"}
    environment |= {"PATH": f"{Path(PNS).parent}:{os.environ['PATH']}", "VARIABLES": str(variables)}
    with log.open("w") as output:
        process = subprocess.Popen(
            [sys.executable, "-u", tmp_path / "page.py"],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        status = process.wait(timeout=300)
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    printed = log.read_text()
    assert status == 0, printed
    promised = [line for language, text in blocks if language == "text output" for line in text.splitlines()]
    assert [line for line in promised if line not in printed] == [], printed


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", FENCE.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "README.md", ROOT / "examples" / "README.md"], ids=named)
def test_links_resolve(page):
    prose = re.sub("`[^`\n]*`", "", FENCE.sub("", page.read_text()))
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose):
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_shows_an_example_and_is_in_the_reference(name):
    command = group.get_command(click.Context(group), name)
    assert re.search(rf"Examples?:\n.*pns {name}\b", command.get_help(click.Context(command)), re.DOTALL)

    text = (ROOT / "docs" / "commands.md").read_text()
    sections = dict(re.findall(r"^## ([^\n]*)\n(.*?)(?=^## |\Z)", text, re.MULTILINE | re.DOTALL))
    documented = set(re.findall(r"--[\w-]+", sections[f"pns {name}"] + sections["Shared flags"]))
    options = [option for option in command.params if isinstance(option, click.Option) and not option.hidden]
    assert {max(option.opts, key=len) for option in options} - documented == set()


@pytest.mark.parametrize("package", [pns, pns_producer], ids=lambda package: package.__name__)
def test_every_public_name_is_in_the_reference(package):
    text = (ROOT / "docs" / "python.md").read_text()
    assert [name for name in package.__all__ if not re.search(rf"[`.]{name}\b", text)] == []


def test_every_example_file_is_described():
    described = re.findall(r"^\| `(.*?)`", (ROOT / "examples" / "README.md").read_text(), re.MULTILINE)
    assert sorted([*described, "README.md"]) == sorted(os.listdir(ROOT / "examples"))
