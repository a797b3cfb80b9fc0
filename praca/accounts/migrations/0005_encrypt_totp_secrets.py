from typing import Any

from django.db import migrations

from praca.accounts.totp_secrets import store_again


def encrypt(apps: Any, schema_editor: Any) -> None:
    if schema_editor.connection.vendor == "sqlite":
        # Or the file's free space could keep the plain text.
        schema_editor.execute("PRAGMA secure_delete=ON")
    store_again(apps.get_model("mfa", "Authenticator").objects.all())


def decrypt(apps: Any, schema_editor: Any) -> None:
    store_again(apps.get_model("mfa", "Authenticator").objects.all(), seal=str)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0004_sign_in"), ("mfa", "0003_authenticator_type_uniq")]

    operations = [migrations.RunPython(encrypt, decrypt)]
