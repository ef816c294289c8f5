"""Questions put to a scenario: its value, comparisons, audits, estimates and what-ifs."""
