import errno
import os
from concurrent.futures import ThreadPoolExecutor

from praca.home import stored_secret


def test_first_starts_agree_on_one_secret_on_a_disk_without_hard_links(tmp_path, monkeypatch):
    def link(*args, **kwargs):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(os, "link", link)
    path = tmp_path / "home" / "secret-key"
    with ThreadPoolExecutor(8) as starts:
        (secret,) = set(starts.map(stored_secret, [path] * 8, [32] * 8))
    assert (len(secret), path.read_text(), path.stat().st_mode & 0o777) == (64, secret, 0o600)


def test_a_start_that_was_killed_while_writing_leaves_no_part_of_a_secret(tmp_path):
    (tmp_path / "secret-key.partial").write_text("cut short" * 20)
    assert len(stored_secret(tmp_path / "secret-key", 32)) == 64
    assert not list(tmp_path.glob("*.partial"))
