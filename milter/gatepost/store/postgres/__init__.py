"""What only PostgreSQL needs. It is imported once `database` is set, and not before."""

from importlib.util import find_spec

from gatepost.store.errors import StoreError

if not find_spec("psycopg"):
    raise StoreError("`database` needs PostgreSQL's driver: pip install 'gatepost[postgresql]'")
