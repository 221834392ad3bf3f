"""Adds to the Markdown pages what a git host cannot show, so that they stay plain Markdown.

The front page starts with the README. In the gallery, a link that stands alone becomes the file
that it names, and the entries join the table of contents in the order of the gallery's links.
"""

import re
from pathlib import Path

from sphinx.application import Sphinx

LANGUAGES = {"py": "python", "txt": "text"}


def front_page(app: Sphinx, contents: str) -> str:
    readme = Path(app.srcdir).parent / "README.md"
    app.env.note_dependency(readme)
    text = re.sub(r"\]\((?!https?:|#)", "](../", readme.read_text(encoding="utf-8"))
    return text.replace("](../docs/", "](") + "\n" + contents


def with_entries(gallery: str) -> str:
    entries = dict.fromkeys(re.findall(r"\]\((gallery/[^)]+)\.md\)", gallery))
    return "\n".join([gallery, "```{toctree}", ":hidden:", *entries, "```"])


def included(link: re.Match[str]) -> str:
    name, path, language = link["name"], link["path"], LANGUAGES[link["suffix"]]
    caption = f":caption: {name}\n" if language == "python" else ""
    return f"```{{literalinclude}} {path}\n:language: {language}\n{caption}```"


def expand(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "index":
        source[0] = front_page(app, source[0])
    elif page == "gallery":
        source[0] = with_entries(source[0])
    elif page.startswith("gallery/"):
        alone = r"(?<=\n\n)\[`(?P<name>.+)`\]\((?P<path>.+\.(?P<suffix>py|txt))\)(?=\n\n|\n\Z)"
        source[0] = re.sub(alone, included, source[0])


def setup(app: Sphinx) -> None:
    app.connect("source-read", expand)
