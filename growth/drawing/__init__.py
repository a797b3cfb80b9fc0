"""Plots, charts and the block diagram, as SVG. Free of Django."""
