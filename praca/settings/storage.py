from praca import environment as env
from praca.attachments.bucket_settings import read_bucket
from praca.settings.base import PRACA_DEMO, PRACA_HOME

ATTACHMENTS = PRACA_HOME / "attachments"
LARGEST_ATTACHMENT = env.whole("PRACA_ATTACHMENT_MB", default=200, most=4000) * 2**20
# The demo's files must not land among a real site's.
ATTACHMENT_BUCKET = None if PRACA_DEMO else read_bucket()
