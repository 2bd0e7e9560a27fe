"""Cross-validation of the two engines on users' inputs and on generated ones."""
