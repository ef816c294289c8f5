"""Scenarios: reading them, validating them, and resolving them to the solver's input."""
