"""The examples and the manual's code run, and its commands and links are valid."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

from kscap.cli.arguments import parse

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def relative(path):
    return str(path.relative_to(ROOT))


def blocks(page, language):
    """Each fenced block, after blank lines that keep the page's line numbers."""
    text = page.read_text(encoding="utf-8")
    found = re.finditer(rf"^```{language}\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)
    return ["\n" * text.count("\n", 0, block.start(1)) + block[1] for block in found]


def commands(page):
    lines = "\n".join(blocks(page, "(?:sh|bash|console)")).replace("\\\n", " ").split("\n")
    found = (re.match(r"(?:\$ )?(?:\.venv/bin/)?kscap (.*?)(?: [|>&].*)?$", line) for line in lines)
    return [shlex.split(command[1], comments=True) for command in found if command]


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=relative)
def test_example_runs(script, tmp_path, monkeypatch, capsys):
    if slow := re.search(r"^# Slow: (.*)", script.read_text(encoding="utf-8"), re.MULTILINE):
        pytest.skip(slow[1])
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", [str(script)])
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=relative)
def test_code_of_page_runs(page, tmp_path, monkeypatch):
    """The blocks of a page run in order, in one namespace."""
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for block in blocks(page, "python"):
        exec(compile(block, str(page), "exec"), namespace)


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=relative)
def test_commands_of_page_parse(page):
    for words in commands(page):
        assert {"--help", "--version"} & set(words) or parse(words).command == words[0]


@pytest.mark.parametrize("page", PAGES, ids=relative)
def test_links_of_page_lead_to_files(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\(([\w./-]+(?:\.[a-z]{2,}|/))(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
