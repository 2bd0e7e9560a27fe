"""Faithful ports of the historical programs: the same bits as `equipot.legacy`, no compiler."""
