"""Signatures do not travel, so every article line arrives as a suspect."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from praca.articles.choices import LineDisposition, LineState
from praca.articles.models.line import status_in_words
from praca.articles.services.lines import SUSPECT_AGAIN
from praca.transfer.archive import Row
from praca.transfer.export import Export
from praca.transfer.table import LeftOut, TransferTable
from praca.transfer.writing import Transfer


class Lines(TransferTable):
    def changes(self, row: Row, transfer: Transfer) -> dict[str, Any]:
        """What was scrapped is held instead, so that it still cannot be installed."""
        return SUSPECT_AGAIN | {
            "hold": row["hold"] or row["disposition"] == LineDisposition.SCRAP,
            "taken_back": row["taken_back"] or row["state"] != LineState.SUSPECT,
            "lifting": None,
            "workers": [],
        }

    def not_in_effect(self, export: Export) -> dict[str, int]:
        decided = sum(row["state"] != LineState.SUSPECT for row in self.rows(export))
        return {"clearances and dispositions of article lines": decided}

    def write(self, transfer: Transfer) -> None:
        """Each report says what had been decided of its lines."""
        super().write(transfer)
        alike = defaultdict(list)
        for row in self.rows(transfer.export):
            if row["state"] != LineState.SUSPECT:
                line = transfer.made[self.label][row["id"]]
                alike[line.problem, " ".join(_decided(row, transfer.export))].append(str(line))
        for (problem, decided), names in alike.items():
            transfer.add_to_origin(problem, [f"Articles {', '.join(names)}: {decided}"])


def _decided(row: Row, export: Export) -> Iterator[str]:
    yield f"{status_in_words(row['state'], row['disposition'])}."
    for link in ("decision", "inspection"):
        if decision := export.by_id("articles.articledecision").get(row[link]):
            yield f"{decision['kind'].capitalize()}: {decision['statement']}"
    if row["work"]:
        yield f"Work done: {row['work']}"


TABLES = (Lines("articles.articleline", "article line"),)

_SIGNED_THERE = "It rests on the other site’s signatures. Each report says what was decided there"
LEFT_OUT = {
    "articles.articledecision": LeftOut("article decision", _SIGNED_THERE),
    "articles.articlevote": LeftOut("", _SIGNED_THERE),
}
