"""Source files to a program: directives, modules and expansion. `prolog` assembles a complete Prolog."""
