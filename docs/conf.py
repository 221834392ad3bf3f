"""Sphinx's settings for `make docs`. The site loads nothing from the network."""

import sys
from pathlib import Path

import kscap

sys.path.insert(0, str(Path(__file__).parent / "_site"))

project = "kscap"
release = kscap.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "pages", "mathml", "reference"]

myst_heading_anchors = 4
myst_fence_as_directive = ["math"]
highlight_language = "text"
smartquotes = False  # a quote may be a prime, and two dashes an option

default_role = "py:obj"
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"kscap {release}"
html_math_renderer = "mathml"
html_static_path = ["_site/style.css"]
html_css_files = ["style.css"]
html_copy_source = False
html_show_copyright = False
