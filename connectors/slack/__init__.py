"""Slack: a live workspace through the Web API and Socket Mode, or an export of one."""
