"""Rebuild legacy/ under other flags, and see what moves."""
