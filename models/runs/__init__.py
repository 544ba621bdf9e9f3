"""What a method is handed: its run, limits and options, the clock, and the supervisor."""
