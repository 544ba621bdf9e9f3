"""Searching for the smallest instance that breaks a claim about a method."""
