"""From approximations to proofs, in balls. docs/proof.md derives every bound."""
