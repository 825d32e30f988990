"""Checks of the paper's formulas: exact ones with SymPy, and the rest against certified solutions."""
