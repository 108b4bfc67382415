"""Reports as HTML, LaTeX and Markdown.

The runs and their exhibits become one outline of blocks, which each format then writes out.
"""
