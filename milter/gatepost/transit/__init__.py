"""The steps that `gate.py` takes a message through, for one organisation and between several."""
