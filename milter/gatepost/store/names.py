"""The names that code needs before it loads SQLAlchemy, which is slow to import."""

FILE_NAME = "gatepost.sqlite"
DKIM_FOLDER = "dkim"  # in state_dir: the keys that `gatepost dkim keygen` made
REVISION = "0012"  # the last migration
