"""The formats of instruments, a module each. A new one is listed in `text_files` or in `xml_files`."""
