"""Validation, error budgets, noise, and the paper's examples."""
