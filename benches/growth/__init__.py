"""How the time of each operation grows with the order of a sparse matrix."""
