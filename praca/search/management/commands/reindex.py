from typing import Any

from django.core.management import BaseCommand

from praca.common.database import prepare_database
from praca.common.wording import several
from praca.search.index import rebuild


class Command(BaseCommand):
    help = "Build the search index again from the reports. The site can stay up."

    def handle(self, *args: Any, **options: Any) -> None:
        prepare_database()
        count = rebuild()
        self.stdout.write(f"Indexed {several(count, 'report')}.")
