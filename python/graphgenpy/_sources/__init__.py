"""The kinds of database. `choose.open_backend` picks one for what the user passed to `connect`."""
