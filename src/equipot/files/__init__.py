"""Readers and writers of users' files, shared by every program and solver."""
