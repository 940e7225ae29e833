"""Checks seeded cases against FLINT on every kernel. Run it with `scripts/soak`."""
