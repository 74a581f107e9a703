"""The instructor's points and comments, in `review.yaml`."""
