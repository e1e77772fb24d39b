"""The review page. `server.serving` runs it, and `logins.make_link` lets someone in."""
