"""Margins of strength over stress."""
