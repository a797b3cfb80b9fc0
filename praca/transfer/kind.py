"""A whole project, from the ZIP that another site exported."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping

from praca.exchange.errors import Faults, TableError
from praca.exports.tables import JOURNAL
from praca.imports.kind import PREVIEWED, ImportKind, Plan, Progress
from praca.imports.models import Import, UndoState
from praca.problems.choices import ReportState
from praca.projects.models import Project
from praca.projects.roles import ADMINS
from praca.transfer.earlier_fixes import earlier_fixes
from praca.transfer.export import Export
from praca.transfer.report_tables import REPORTS, state_here
from praca.transfer.table import TransferTable, left_out_tables, taken_tables
from praca.transfer.writing import Transfer


class WholeProject(ImportKind):
    roles = ADMINS
    tabular = False
    why_not_undoable = (
        "The import of a whole project cannot be undone. To start again, import the ZIP into "
        "another new project."
    )

    earlier_fixes = staticmethod(earlier_fixes)

    def plan(self, data: bytes, faults: Faults) -> Plan:
        project, tables = Project.objects.get(pk=self.project.pk), taken_tables()
        same = project.imports.filter(kind="project", sha256=hashlib.sha256(data).hexdigest())
        if earlier := same.first():
            raise TableError(f"This very ZIP is in {project} already: it came in with {earlier}.")
        _require_empty(project, tables)
        export = Export(data)
        _require_no_waiting_undo(export)
        counts: Counter[str] = Counter()
        for table in tables:
            counts[table.noun] += len(table.rows(export))

        def write(record: Import, progress: Progress) -> list[str]:
            Transfer(export, tables, record, progress).write()
            return []

        what = f"project {export.project['key']} into {project}: {_counted(counts) or 'its name'}"
        notes = [note for table in tables for note in table.notes(export, project)]
        notes += _general_notes(export, tables)
        return Plan(counts.total(), 0, what, write, _preview(export), notes)


def _require_empty(project: Project, tables: list[TransferTable]) -> None:
    if held := _counted({table.noun: table.in_the_way(project) for table in tables}):
        raise TableError(
            f"A whole project can come only into a new one, and {project} already has {held}. "
            "Have a site administrator make a new project, and import it there."
        )


def _require_no_waiting_undo(export: Export) -> None:
    """The request would stay behind, and the records that it calls wrong would count here."""
    if any(undo.get("state") == UndoState.PENDING for undo in export.archive.rows("imports.undo")):
        raise TableError(
            "On the other site, a request to undo an import waits for S&MA. "
            "Have it answered or withdrawn there, and export the project again."
        )


def _general_notes(export: Export, tables: list[TransferTable]) -> Iterator[str]:
    yield (
        "Signatures are shown as made elsewhere. Anyone can write such a ZIP, so they fill no slot "
        "and earn no credit here."
    )
    unsigned = (pair for table in tables for pair in table.not_in_effect(export).items())
    if listed := "; ".join(f"{name}: {count:,}" for name, count in unsigned if count):
        yield f"These have no effect until they are signed here. {listed[0].upper()}{listed[1:]}."
    yield "People are kept by name only. Whoever imports the reports owns their actions here."
    journal = export.archive.manifest["journal"]
    left = {
        why.noun: journal["length"] if label == JOURNAL else export.count(label)
        for label, why in left_out_tables().items()
    }
    yield f"Not brought over, so keep the ZIP: {_counted(left)}."
    yield "No export holds drafts, watchers, saved filters, saved mappings or webhooks."
    yield (
        f"{export.source}. Its journal ends at entry {journal['length']}, with the hash "
        f"{journal['head']}. Compare that with the other site’s."
    )


def _counted(counts: Mapping[str, int]) -> str:
    return ", ".join(
        f"{count:,} {noun if count == 1 else _plural(noun)}"
        for noun, count in counts.items()
        if count and noun
    )


def _plural(noun: str) -> str:
    name, made, where = noun.partition(" made ")
    if name.endswith("y"):
        return f"{name[:-1]}ies{made}{where}"
    return f"{name}{'es' if name.endswith('s') else 's'}{made}{where}"


def _preview(export: Export) -> list[dict[str, str]]:
    return [
        {
            "Number there": row["number"],
            "Title": row["title"],
            "State there": ReportState(row["state"]).label,
            "State here": state.label + ("" if state == ReportState.ANALYSIS else " elsewhere"),
        }
        for row in export.rows(REPORTS)[:PREVIEWED]
        for state in [state_here(row)]
    ]
