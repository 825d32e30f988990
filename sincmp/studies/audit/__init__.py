"""Where the errors of our own uncertified results come from; see docs/audit.md."""
