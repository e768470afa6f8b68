"""Who writes to whom: what one message shows, what is remembered, and how the two compare. No I/O."""
