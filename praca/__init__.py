"""Problem reporting and corrective action."""

# Here, and not read from the installed package: `python manage.py` runs without one.
__version__ = "0.1.0"
