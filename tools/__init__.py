"""Developer commands, run from a checkout as `python -m tools.NAME`. They are not installed."""
