"""Test campaigns and the reliability that they demonstrate."""

import praca  # noqa: F401 (it makes this package's old paths importable)
