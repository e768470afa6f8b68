"""Rules, lists and preferences that are kept in the database."""

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    pass
