"""Every sentence that a member reads in chat, and the review pages, in Jinja2."""
