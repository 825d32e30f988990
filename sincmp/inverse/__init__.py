"""From eigenvalues back: completion, the Weyl function and two-spectra recovery."""
