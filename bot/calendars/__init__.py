"""iCalendar both ways: the file that a guest gets, and the busy times in a member's calendar."""

from bot.calendars.fetch import fetch_busy
from bot.calendars.invitation import Appointment, calendar_file, invitation_file

__all__ = ["Appointment", "calendar_file", "fetch_busy", "invitation_file"]
