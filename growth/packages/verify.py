"""What `praca verify` checks of packages."""

from collections.abc import Iterator

from growth.packages.files import open_stored
from growth.packages.models import Package
from praca.audit.findings import Finding, Places
from praca.common.errors import Refused
from praca.journal.stored import read
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind

_FILES = ("unsigned_sha256", "sha256")


class SignedPackages(SignedRecordKind[Package]):
    label = "packages.package"

    def needs(self, record: Package) -> Needs:
        return {Package.STEP: BY_SMA} if record.signed else {}


def check_files(places: Places) -> Iterator[Finding]:
    for row in read(Package.objects.order_by("pk"), ("id", "number", *_FILES)):
        for sha256 in filter(None, (row[name] for name in _FILES)):
            try:
                open_stored(Package(number=row["number"]), str(sha256)).close()
            except Refused as damage:
                yield Finding(places.of_row(Package, row["id"]), str(damage))
