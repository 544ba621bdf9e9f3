"""Methods for the job shop."""
