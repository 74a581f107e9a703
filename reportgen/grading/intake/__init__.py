"""Submissions out of folders and archives."""
