"""Bounds, nogoods and the analysis of conflicts. Nothing here knows about scheduling."""
