"""Placing objects on the racks that they were given. Importing its modules loads Numba."""
