"""The rules of an event. They are given the state, the input and the time, and do no I/O."""
