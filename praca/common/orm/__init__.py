"""Quicker reads and writes. Every use of the ORM's private parts is in this package."""
