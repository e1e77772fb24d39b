"""Words that say nothing about a topic. In other languages, a word's rarity does this job."""

_GRAMMAR = """
    a about after again all also am an and any are aren't as at be because been before being both
    but by can can't could did didn't do does doesn't don't each for from had has have he her here
    him his how i i'd i'll i'm i've if in into is isn't it it's its just let's me more most my no
    nor not of on one only or other our out over own she should so some such than that that's the
    their them then there there's these they they're this those to too up us very was wasn't we
    we'll we're we've were what what's when where which while who why will with won't would you
    you'll you're you've your
    das de del der des die du ein eine el en et la las le les los mit un una und une y
"""
_OCCASIONS = """
    afternoon annual casual club day enthusiast evening event fan friendly fun gathering get group
    hangout lover meet meeting meetup monthly morning night outing parties party session social
    stuff thing time together trip weekend weekly
"""
_CHATTER = """
    actually anyone anything around awesome back better come cool even ever everyone first getting
    going good got great guys haha hello hey hi know last like lol look looking looks lot love made
    make many may maybe might much need new next nice now oh ok okay people please pretty probably
    really right said same say see seems someone something sorry sounds still sure take thank
    thanks think though thought today tomorrow tonight try two use used using want way week well
    welcome yeah yes yet
"""

STOP_WORDS = frozenset(_GRAMMAR.split())
FILLER = frozenset(_OCCASIONS.split())
"""What makes an occasion of a topic, as in "a jazz night"."""
CHATTER = STOP_WORDS | FILLER | frozenset(_CHATTER.split())
"""Not worth counting in posts."""
