"""A disk for the attachments that can be filled without touching the machine's own."""

import errno
import resource
import subprocess
from contextlib import contextmanager

from tests.drill.servers import WEBS


@contextmanager
def attachment_disk(servers, may_mount):
    folder = servers.site.home / "attachments"
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=128m,mode=700", "tmpfs", folder]
    if may_mount and subprocess.run(mount, capture_output=True).returncode == 0:
        try:
            yield Tmpfs(folder)
        finally:
            subprocess.run(["umount", "--lazy", folder], check=True)
    else:
        yield SizeLimit(servers)


class Tmpfs:
    name, cause = "a tmpfs, filled to the last byte", "disk is full"

    def __init__(self, folder):
        self.ballast = folder / "ballast"

    def fill(self):
        with self.ballast.open("ab", buffering=0) as file:
            try:
                while True:
                    file.write(bytes(2**20))
            except OSError as error:
                if error.errno != errno.ENOSPC:
                    raise

    def free(self):
        self.ballast.unlink()


class SizeLimit:
    """A write fails part-way as on a full disk, but with another error."""

    name, cause = "no tmpfs, so a limit on the size of the web servers' files", "File too large"

    def __init__(self, servers):
        self.servers = servers

    def fill(self):
        self._limit(1024)

    def free(self):
        self._limit(None)

    def _limit(self, size):
        usual, hard = resource.getrlimit(resource.RLIMIT_FSIZE)
        for name in WEBS:
            pid = self.servers.running[name].child.pid
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (size or usual, hard))
