"""The two ways in which the bot says no."""


class UsageError(Exception):
    """Bad input from the admin. The command line prints it and exits with 2."""


class Refusal(Exception):
    """A member's request that cannot be met. The `error` template puts it into words."""

    def __init__(self, cause: str, **facts: object) -> None:
        super().__init__(cause)
        self.cause = cause
        self.facts = facts
