"""What is answered: a schedule, a result, and the plan behind a schedule."""
