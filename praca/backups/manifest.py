"""What an archive says of itself. This is stored data: every format must stay readable."""

import json
from dataclasses import asdict, dataclass
from typing import Any, Self

PRODUCT = "PRACA backup"
FORMAT = 1
MANIFEST = "manifest.json"


class Unusable(Exception):
    """Why a backup or a restore cannot be done."""


@dataclass(frozen=True)
class BackupTable:
    columns: list[str]
    rows: int
    # The highest id ever given out. The journal may name a row that has since been deleted.
    last_id: int


@dataclass(frozen=True)
class Manifest:
    release: str
    made_at: str
    database: str
    migrations: list[tuple[str, str]]
    heads: list[tuple[int, int, str]]  # Each chain's id, length and last hash.
    tables: dict[str, BackupTable]
    checksums: dict[str, str]  # The SHA-256 of every other member.
    left_out: dict[str, str]  # Stored files that were damaged, and how.

    def as_json(self) -> bytes:
        return json.dumps({"product": PRODUCT, "format": FORMAT, **asdict(self)}).encode()

    @classmethod
    def of(cls, text: bytes) -> Self:
        try:
            said = json.loads(text)
        except ValueError:
            said = None
        if not isinstance(said, dict) or said.get("product") != PRODUCT:
            raise Unusable("It was not made by `praca backup`.")
        if said.get("format") != FORMAT:
            raise Unusable(
                "A newer release of PRACA made it. Install that release, or a later one."
            )
        try:
            return cls._of(said)
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise Unusable(f"It is damaged: its manifest cannot be read ({error!r}).") from error

    @classmethod
    def _of(cls, said: dict[str, Any]) -> Self:
        return cls(
            release=str(said["release"]),
            made_at=str(said["made_at"]),
            database=str(said["database"]),
            migrations=[(str(app), str(name)) for app, name in said["migrations"]],
            heads=[(int(chain), int(length), str(head)) for chain, length, head in said["heads"]],
            tables={
                name: BackupTable(
                    list(map(str, each["columns"])), int(each["rows"]), int(each["last_id"])
                )
                for name, each in said["tables"].items()
            },
            checksums=dict(said["checksums"]),
            left_out=dict(said["left_out"]),
        )

    @property
    def files(self) -> list[str]:
        """Their names in the store."""
        prefix = file_member("")
        return [name.removeprefix(prefix) for name in self.checksums if name.startswith(prefix)]

    def rows_in(self, table: str) -> int:
        return self.tables[table].rows if table in self.tables else 0


def table_member(table: str) -> str:
    return f"tables/{table}.jsonl"


def file_member(name: str) -> str:
    return f"files/{name}"
