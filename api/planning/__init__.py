"""What a planner needs around a solved problem: its reasons, its conflicts, and planning again."""
