from praca import environment as env
from praca.settings.base import PRACA_DEMO, PRACA_HOME
from praca.settings.bucket import read_bucket

ATTACHMENTS = PRACA_HOME / "attachments"
LARGEST_ATTACHMENT = env.whole("PRACA_ATTACHMENT_MB", default=200, most=4000) * 2**20
# The demo's files must not land among a real site's.
ATTACHMENT_BUCKET = None if PRACA_DEMO else read_bucket()
