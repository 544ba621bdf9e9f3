"""The benchmark formats, which are lines of numbers."""
