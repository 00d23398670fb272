"""One machine with its database, streams and open queries. It is handed its built-ins and its library."""
