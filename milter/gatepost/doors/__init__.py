"""One folder for each protocol by which mail reaches the gate."""
