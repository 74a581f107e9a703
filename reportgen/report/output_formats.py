"""The formats of a report. The command line reads this before anything heavy is loaded."""

# By extension or by the name in --format.
KINDS = {"pdf": "pdf", "html": "html", "htm": "html", "docx": "docx", "tex": "tex", "latex": "tex"}
