"""Test campaigns and the reliability that they demonstrate."""
