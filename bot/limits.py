"""The most that the bot takes from a member. Each is well above real use."""

GROUP_SIZE = 500
MESSAGE_LENGTH = 2000
TOPIC_LENGTH = 120
PLACE_LENGTH = 200
POLL_TIMES = 4
PREFERENCES = 200
OPEN_EVENTS = 50
RELAYS_AN_HOUR = 20
NAMES_OFFERED = 6
"""Where a name could be several people's, so many of them are listed."""
