"""One module for each part of the console. `app.py` mounts its `pages` and `api` routers."""
