"""Allocation and prediction."""
