from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils import timezone

from growth.packages.models import Package, PackageJob
from growth.packages.records import read_records
from growth.status.services.issuing import LONGEST_REMARKS
from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.jobs import enqueue_after_commit
from praca.common.types import Json
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.projects.access import require_role, writing
from praca.projects.models import Unit
from praca.projects.roles import ASSURANCE, CONTRIBUTORS, Role, Roles
from praca.projects.slots import sign_as

TRIES = 4


def request_package(user: User, unit: Unit) -> Package:
    """One that is being built already will do."""
    project = unit.project
    with writing(user, project, CONTRIBUTORS):
        if under_way := unit.packages.filter(unsigned_sha256="", job__error="").first():
            return under_way
        sequence = (project.packages.aggregate(last=Max("sequence"))["last"] or 0) + 1
        number = f"{project.key}-P{sequence:03d}"
        package = Package(
            project=project, unit=unit, sequence=sequence, number=number, requested_by=user
        )
        journal.create(user, "package.requested", package)
        start_job(package)
        return package


def start_job(package: Package) -> None:
    wanted = {"wanted_since": timezone.now(), "held_until": None, "error": "", "tries_left": TRIES}
    PackageJob.objects.update_or_create(package=package, defaults=wanted)
    enqueue_after_commit("growth.packages.tasks.build", package.pk)


def retry(user: User, package: Package) -> Package:
    with writing(user, package.project, CONTRIBUTORS):
        package = Package.objects.get(pk=package.pk)
        if package.state != "failed":
            raise Refused(f"The job of {package} has not failed.")
        start_job(package)
        return package


def require_may_sign(roles: Roles, package: Package) -> None:
    require_role(roles, ASSURANCE)
    if package.signed:
        raise Refused(f"{package} is signed already.")
    if not package.unsigned_sha256:
        raise Refused(f"{package} is not built yet.")


def sign_package(
    user: User, package: Package, version: int, proof: Proof, remarks: str = ""
) -> Package:
    with writing(user, package.project) as roles:
        package = Package.objects.get(pk=package.pk)
        require_may_sign(roles, package)
        package.check_version(version)
        if len(remarks) > LONGEST_REMARKS:
            raise ValidationError({"remarks": f"Use at most {LONGEST_REMARKS:,} characters."})
        if read_records(package.unit).fingerprint != package.fingerprint:
            raise Refused(f"The records have changed since {package} was built. Build a new one.")
        journal.update(user, "package.signed", package, {"signed": True, "remarks": remarks})
        signed: Json = {"meaning": Package.MEANING, "content": package.signed_content}
        sign_as(user, proof, package, step=Package.STEP, role=Role.SMA, **signed)
        start_job(package)
        return package
