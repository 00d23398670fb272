"""The unit that reads characters, lines, terms, CSV and JSON from the windows of `text.channels`."""
