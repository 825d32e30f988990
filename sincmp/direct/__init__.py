"""From a problem to approximate eigenvalues, in any arithmetic."""
