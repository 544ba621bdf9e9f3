"""The CP-SAT and MILP models. They share a frame, and no scheduling logic."""
