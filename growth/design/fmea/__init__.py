"""Failure modes and critical items."""
