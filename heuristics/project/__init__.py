"""Native methods for projects."""
