"""The unit that reads characters, lines and terms from the windows of `text.channels`."""
