"""Work that is waiting to leave the system, and where it goes."""
