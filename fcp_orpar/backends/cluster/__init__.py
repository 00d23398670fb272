"""The Ray back end. `connection` must be imported first: it prepares the import of Ray."""
