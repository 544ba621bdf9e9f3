"""Native methods for the general problem."""
