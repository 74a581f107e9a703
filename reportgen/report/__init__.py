"""Lays an Analysis out as one document, and renders that as HTML, PDF, Word or LaTeX."""
