"""Stop a process at a chosen point of its transaction, so that a fault provably strikes there.

A gate is a trigger in the drill's own database. It waits for an advisory lock, which the drill
holds while the gate is shut. The product knows nothing of it.
"""

from tests.processes.process import eventually

_NOW, _AT_COMMIT = "NOT DEFERRABLE", "INITIALLY DEFERRED"
_GATES = {
    # Each of these has written all its rows, and committed none.
    "write": ("UPDATE ON common_receipt", _NOW, "true"),
    "import": ("UPDATE ON imports_upload", _NOW, "NEW.state = 'done' AND NEW.file_name ~ '^held'"),
    "rendering": ("INSERT ON status_snapshotfile", _NOW, "NEW.name = 'report.pdf'"),
    "figure": ("UPDATE ON growth_track", _NOW, "NEW.revision > OLD.revision"),
    # The receiver has accepted it, and the worker has yet to note that.
    "webhook": ("UPDATE ON webhooks_delivery", _NOW, "NEW.state = 'delivered'"),
    # COMMIT has been sent. It lands even if the sender dies now, and nobody gets the answer.
    "edit": ("INSERT ON journal_entry", _AT_COMMIT, "NEW.action = 'report.edited'"),
    "run": ("INSERT ON growth_run", _AT_COMMIT, "NEW.notes !~ '^hasty'"),
}
_LOCKS = {name: number for number, name in enumerate(_GATES, 1)}
_FUNCTION = """
CREATE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    PERFORM pg_advisory_lock_shared(TG_ARGV[0]::bigint);
    PERFORM pg_advisory_unlock_shared(TG_ARGV[0]::bigint);
    RETURN NULL;
END $$
"""
_WAITING = """
SELECT application_name FROM pg_locks JOIN pg_stat_activity USING (pid)
WHERE locktype = 'advisory' AND classid = 0 AND objid = %s AND NOT granted
"""


def install(postgresql):
    with postgresql.connect() as database:
        database.execute(_FUNCTION)
        for name, (event, moment, condition) in _GATES.items():
            database.execute(
                f"CREATE CONSTRAINT TRIGGER gate_{name} AFTER {event} {moment} FOR EACH ROW "
                f"WHEN ({condition}) EXECUTE FUNCTION gate({_LOCKS[name]})"
            )


class Gates:
    """Leaving the block opens them all."""

    def __init__(self, postgresql):
        self.database = postgresql.connect()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.database.close()

    def catch(self, name, provoke=lambda: None):
        """Shut a gate, and give the name of a process that is stopped at it."""
        self.database.execute("SELECT pg_advisory_lock(%s)", [_LOCKS[name]])
        provoke()

        def waiting():
            return self.database.execute(_WAITING, [_LOCKS[name]]).fetchone()

        return eventually(waiting, f"a process to reach the gate “{name}”")[0]
