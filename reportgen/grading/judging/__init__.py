"""A submission against its recomputed results and the rubric."""
