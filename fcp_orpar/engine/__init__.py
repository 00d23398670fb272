"""One sequential Prolog: loading, the database, built-ins and the library."""
