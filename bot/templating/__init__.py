"""The admin's own templates: copying the built-in ones out, and checking what comes back."""

from bot.templating.loading import load_renderer

__all__ = ["load_renderer"]
