"""The data folder, and the secrets generated into it."""

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

DEMO_PASSWORD_FILE = "demo-password"


def data_folder() -> Path:
    return Path(os.environ.get("PRACA_HOME") or "~/.praca").expanduser().resolve()


def enter_demo_home() -> None:
    """Point this process at a folder of the demo's own, away from any real database or broker."""
    folder = data_folder()
    # Made here, since as the mere parent of the demo's folder it would be open to everyone.
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not (folder / DEMO_PASSWORD_FILE).exists():
        folder /= "demo"
    os.environ["PRACA_HOME"] = str(folder)
    for name in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(name, None)
    stored_secret(folder / DEMO_PASSWORD_FILE, size=6)


def private_file(path: Path) -> Path:
    """If there is no file at `path`, make an empty one that only its owner can read."""
    with suppress(FileExistsError):
        path.touch(mode=0o600, exist_ok=False)
    return path


def stored_secret(path: Path, size: int) -> str:
    """The random text kept at `path`, made on first use and readable by its owner alone."""
    return stored_text(path, secrets.token_hex(size))


def stored_text(path: Path, default: str) -> str:
    """The text kept at `path`, which is `default` if there is no such file yet."""
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Processes that start together must agree. Not by a hard link, which some disks lack.
        with file_lock(path.parent / "secrets-lock", seconds=60):
            if not path.exists():
                _write_whole(path, default)
    return path.read_text(encoding="utf-8").strip()


def _write_whole(path: Path, text: str) -> None:
    draft = private_file(path.with_name(f"{path.name}.partial"))
    with draft.open("w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


@contextmanager
def file_lock(path: Path, seconds: float) -> Iterator[None]:
    """One process at a time; a kill frees it. An empty SQLite file is a lock on every system."""
    with closing(sqlite3.connect(private_file(path), timeout=seconds)) as lock:
        lock.execute("PRAGMA journal_mode=OFF")
        lock.execute("BEGIN EXCLUSIVE")
        yield


def demo_hint() -> str:
    """For an error that may come from looking for the demo's records in the ordinary folder."""
    demo = data_folder() / "demo"
    return f" For the demo, set PRACA_HOME={demo}." if (demo / DEMO_PASSWORD_FILE).exists() else ""
