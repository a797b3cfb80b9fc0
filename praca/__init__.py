"""Problem reporting and corrective action."""

from praca.compat import importer

# Here, and not read from the installed package: `python manage.py` runs without one.
__version__ = "0.1.0"

importer.install()
