"""Sphinx settings for the manual."""

import importlib.metadata

project = "networkx-terminal-backup"
copyright = "2026, the networkx-terminal-backup contributors"
release = importlib.metadata.version(project)

extensions = ["sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc"]
exclude_patterns = ["_build"]
default_role = "py:obj"

add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
numpydoc_class_members_toctree = False
numpydoc_show_class_members = False

html_theme = "furo"
html_title = project
html_show_sourcelink = False
