"""Times ldu and its peers on the same matrices. Run it with `scripts/bench`."""
