"""Sphinx's settings for the book; build.py runs it."""

import os

project = html_title = "neurofit"
author = "the neurofit project"
extensions = ["myst_nb", "pages"]

nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_merge_streams = True
nb_code_prompt_show, nb_code_prompt_hide = "Show the imports", "Hide the imports"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
smartquotes = False  # It would turn --force into a dash.
highlight_language = "none"
suppress_warnings = ["misc.highlighting_failure"]  # GoNB's %% is no Go.

html_theme = "sphinx_book_theme"
html_theme_options = {
    "home_page_in_toc": True,
    "use_fullscreen_button": False,
    "footer_content_items": [],
    "navbar_persistent": [],
}
html_static_path = [os.environ["NEUROFIT_BOOK_STATIC"]]
html_css_files = ["book.css"]
html_favicon = "static/icon.svg"
html_sourcelink_suffix = ""  # So that a notebook downloads as one.
html_use_index = False
html_show_copyright = False
mathjax_path = "mathjax/tex-svg-full.js"
mathjax3_config = {"options": {"enableMenu": False}}  # The menu would load more of MathJax.
html_context = {"default_mode": "auto"}
