"""The examples and the manual's code print what it shows, and its commands and links are valid."""

import json
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from kscap import Interval
from kscap.cli import main
from kscap.cli.arguments import parse

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
GALLERY = ROOT / "docs/gallery"
SHELL = "(?:sh|bash|console)"
INTERVAL = r"(\[-?\d[\d.e+-]*, -?\d[\d.e+-]*\])"


def relative(path):
    return str(path.relative_to(ROOT))


def read(path):
    return path.read_text(encoding="utf-8")


def blocks(page, language):
    """Each fenced block, after blank lines that keep the page's line numbers, and its output.

    That is the block of text right after it, or None.
    """
    text = read(page)
    fence = r"^```{}\n((?:(?!```).*\n)*)```$"
    pattern = fence.format(language) + rf"(?:\n\n{fence.format('text')})?"
    found = re.finditer(pattern, text, re.MULTILINE)
    return [("\n" * text.count("\n", 0, one.start(1)) + one[1], one[2]) for one in found]


def commands_of(block):
    lines = block.replace("\\\n", " ").split("\n")
    found = (re.match(r"(?:\$ )?(?:\.venv/bin/)?kscap (.*?)(?: [|>&].*)?$", line) for line in lines)
    return [shlex.split(command[1], comments=True) for command in found if command]


def commands(page):
    return [words for block, _ in blocks(page, SHELL) for words in commands_of(block)]


def agrees(shown, printed):
    """Whether they are the same text, where "…" is any text and intervals need only overlap."""
    pattern, intervals = "", []
    for part in " ".join(shown.split()).replace("… ", "…").replace(" …", "…").split("…"):
        pieces = re.split(INTERVAL, part)
        pattern += ".*" * bool(pattern) + "(?:" + INTERVAL.join(map(re.escape, pieces[::2])) + ")"
        intervals += pieces[1::2]
    found = re.fullmatch(pattern, " ".join(printed.split()))
    return bool(found) and all(
        Interval(one).overlaps(Interval(other))
        for one, other in zip(intervals, found.groups(), strict=True)
    )


def claims(text):
    """The lines of an output that do not depend on which sets the search chose."""
    rows = "Period|Speed|Shift|Unstable directions|Largest real part"
    return "\n".join(re.findall(rf"^(?:Proved: .*|  (?:{rows}) .*|.*\) in \[.*\])$", text, re.M))


@pytest.mark.parametrize(
    ("printed", "same"),
    [
        ("The period\n is in [1.5, 3], for 2 of them. More.", True),
        ("The period is in [2.5, 3], for 2 of them. More.", False),
        ("The period is in [1.5, 3], for 3 of them. More.", False),
        ("The speed is in [1.5, 3], for 2 of them. More.", False),
        ("Not: The period is in [1.5, 3], for 2 of them.", False),
    ],
)
def test_comparison_of_outputs(printed, same):
    assert agrees("The period is in [1, 2], for 2 of them.\n…", printed) == same


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=relative)
def test_example_runs_and_prints_what_the_gallery_shows(script, tmp_path, monkeypatch, capsys):
    if slow := re.search(r"^# Slow: (.*)", read(script), re.MULTILINE):
        pytest.skip(slow[1])
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", [str(script)])
    runpy.run_path(str(script), run_name="__main__")
    printed = capsys.readouterr().out
    assert printed
    if (stored := GALLERY / f"{script.stem}.txt").exists():
        assert claims(printed)
        assert agrees(claims(read(stored)), claims(printed)), printed


@pytest.mark.parametrize("page", sorted(GALLERY.glob("*.md")), ids=relative)
def test_entry_of_the_gallery_is_listed_whole_and_small(page):
    name = page.stem
    assert f"](gallery/{name}.md)" in read(ROOT / "docs/gallery.md")
    for target in (f"{name}.png", f"../../examples/{name}.py", f"{name}.txt"):
        assert f"]({target})" in read(page)
    assert len(read(ROOT / f"examples/{name}.py").splitlines()) <= 45
    assert page.with_suffix(".png").stat().st_size < 100_000


def regenerate(*arguments):
    command = [sys.executable, ROOT / "scripts/gallery.py", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)


def test_gallery_is_regenerated_by_a_pattern(tmp_path):
    assert regenerate("^cahn", "--output", tmp_path).returncode == 0
    assert sorted(one.name for one in tmp_path.iterdir()) == [
        "cahn_hilliard.png",
        "cahn_hilliard.txt",
    ]
    stored, fresh = (claims(read(folder / "cahn_hilliard.txt")) for folder in (GALLERY, tmp_path))
    assert agrees(stored, fresh)
    assert "no quick example matches" in regenerate("arioli", "--quick").stderr


def test_notebook_runs_and_shows_the_kinds_of_output_that_it_gives(tmp_path):
    def outputs(folder):
        cells = json.loads(read(folder / "first_proofs.ipynb"))["cells"]
        given = [one for cell in cells for one in cell.get("outputs", [])]
        return [sorted(one.get("data", [one.get("name")])) for one in given]

    ending = regenerate("ipynb", "--output", tmp_path)
    assert ending.returncode == 0, ending.stderr
    assert outputs(tmp_path) == outputs(ROOT / "examples")
    assert {"image/png", "text/html"} <= {kind for kinds in outputs(tmp_path) for kind in kinds}


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=relative)
def test_code_of_page_runs_and_prints_what_is_shown(page, tmp_path, monkeypatch, capsys):
    """The Python blocks run in order, in one namespace. Then the commands that show an output."""
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for block, shown in blocks(page, "python"):
        exec(compile(block, str(page), "exec"), namespace)
        printed = capsys.readouterr().out
        if shown or page.name == "tutorial.md":
            assert agrees(shown or "", printed), printed
    for block, shown in blocks(page, SHELL):
        if shown:
            assert all(main(words) == 0 for words in commands_of(block))
            printed = capsys.readouterr().out
            assert agrees(shown, printed), printed


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=relative)
def test_commands_of_page_parse(page):
    for words in commands(page):
        assert {"--help", "--version"} & set(words) or parse(words).command == words[0]


@pytest.mark.parametrize("page", PAGES, ids=relative)
def test_links_of_page_lead_to_files(page):
    prose = re.sub(r"```.*?```|`.*?`", "", read(page), flags=re.DOTALL)
    targets = re.findall(r"\]\(([\w./-]+(?:\.[a-z]{2,}|/))(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
