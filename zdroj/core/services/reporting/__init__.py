"""The figures of reports and of the start screen, and closing a quarter.

`quarter_figures.py` gathers a quarter's, and `figure_sources.py` finds what stands behind each.
"""
