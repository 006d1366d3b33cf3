"""Sphinx's settings, for scripts/build_site.py. The site asks the internet for nothing."""

import re
from html import escape

import ziamath
from docutils import nodes

import rydexplore as rx

project = html_title = "rydexplore"
release = rx.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_doctrees", "extra"]

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]  # as GitHub writes an equation
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_merge_streams = True

default_role = "literal"  # for `backticks` in docstrings
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings say what each argument is
add_module_names = False

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_js_files = ["site.js"]
html_math_renderer = "svg"
html_show_copyright = html_copy_source = False

MATH_PIXELS = 18  # the size of its font, beside text of 16
ziamath.config.svg2 = False  # which would give the same id to a letter in each equation
ziamath.config.math.color = "currentColor"


def typeset(writer, node):
    """An equation as SVG, made now, so that the page needs neither a script nor a font."""
    is_inline, tex = isinstance(node, nodes.math), " ".join(node.astext().split())
    equation = ziamath.Latex(tex, size=MATH_PIXELS, inline=is_inline)
    label = f'role="img" aria-label="{escape(tex)}"'
    if is_inline:
        lowered = f'style="vertical-align: {equation.getyofst():.1f}px"'
        writer.body.append(
            f'<span class="inline-equation" {label} {lowered}>{equation.svg()}</span>'
        )
    else:
        writer.body.append(f'<div class="equation" {label}>{equation.svg()}</div>')
    raise nodes.SkipNode


def escape_bars(app, what, name, thing, options, lines):
    """In reStructuredText, the bar of a ket or of |ψ|² would open a substitution."""
    for i, line in enumerate(lines):
        if line.startswith(">>>"):  # the example comes last, and is taken as it stands
            break
        lines[i] = re.sub(r"\|", r"\\|", line)


def setup(app):
    app.add_html_math_renderer("svg", (typeset, None), (typeset, None))
    app.connect("autodoc-process-docstring", escape_bars)
