"""The settings file and the keyword file: their shape, how they are read, and what is wrong with them."""
