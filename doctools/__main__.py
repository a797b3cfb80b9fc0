import os

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"  # Away from any real data folder.
django.setup()

from doctools.pages import GENERATORS, regenerated  # noqa: E402

for page in GENERATORS:
    page.write_text(regenerated(page), encoding="utf-8")
