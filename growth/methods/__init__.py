"""Reliability mathematics. Free of Django."""
