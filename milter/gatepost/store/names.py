"""The names that code needs before it loads SQLAlchemy, which is slow to import."""

FILE_NAME = "gatepost.sqlite"
REVISION = "0011"  # the last migration
