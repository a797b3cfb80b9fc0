"""Writes the generated parts of the manual: `make docs`, and `make pictures`."""
