"""Columns of numbers out of text files, workbooks and instrument exports, given as bytes."""
