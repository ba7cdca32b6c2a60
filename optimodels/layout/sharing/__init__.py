"""Sharing the objects among the racks: what is necessary, what it proves, and the searches."""
