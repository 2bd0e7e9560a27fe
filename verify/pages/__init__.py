"""The self-contained pages of `verify --report` and `diff --report`."""
