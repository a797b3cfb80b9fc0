"""Voiding what an import made, and taking back what it edited."""
