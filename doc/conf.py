"""Sphinx configuration."""

from sage_conformal import __version__

project = "sage_conformal"
release = __version__
# The last ships MathJax with the pages, so that they typeset without a network.
extensions = ["sphinx.ext.autodoc", "myst_nb", "sphinx-mathjax-offline"]
exclude_patterns = ["_build"]
html_theme = "furo"
html_show_copyright = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]

# As in Sage's docstrings, single backticks hold mathematics.
default_role = "math"
autodoc_member_order = "bysource"
autodoc_typehints = "none"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "force"
nb_execution_timeout = 300
nb_execution_raise_on_error = True
nb_output_stderr = "remove"
# Sage sends typeset output as HTML too, but MathJax only looks at the LaTeX.
nb_mime_priority_overrides = [("html", "text/html", None)]
