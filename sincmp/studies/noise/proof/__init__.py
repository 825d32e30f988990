"""A bound on a completion's error over all noise of a level. docs/noise-bound.md has the derivation."""
