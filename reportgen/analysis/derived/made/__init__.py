"""Tables that are made from other tables."""
