class StoreError(Exception):
    """The store cannot be used. The text says why, in plain words."""
