"""The evidence: the two engines against each other, the printed tables and users' own results."""
