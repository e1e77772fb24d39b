"""How forms, address books and ticket sellers word their headings, and people their files' names.

Each pattern is searched for in `words(heading)`. None belongs to one program alone.
"""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """`e mail 1 value`, from `E-mail 1 - Value`. A `#` is the word `number`."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:300]).replace("#", " number ")
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters).casefold()))


def _anywhere(choices: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{_joined(choices)})\b")


def _whole(choices: str) -> re.Pattern[str]:
    return re.compile(rf"\A(?:{_joined(choices)})\Z")


def _joined(choices: str) -> str:
    return "|".join(choice.strip() for choice in re.split(r",\s", choices) if choice.strip())


_SOMEONE = (
    "(member|attendee|guest|participant|player|student|volunteer|singer|person|employee"
    "|respondent|colleague)"
)
_ASKING = re.compile(
    r"\A(q? ?\d+ )?((hi|hello|please|what|whats|s|is|are|enter|type|give|tell|us|write|provide"
    rf"|confirm|your|the|my|dein|ihr|votre|ton|tu|su|contact|{_SOMEONE}s?) )*"
    r"|( (please|required|optional|here))+\Z"
)


def question_in(heading: str) -> str:
    """The words of a heading, without the examples and instructions that follow them."""
    return words(re.split(r"(?<=\w)\s*[(\[?]", heading)[0])


def asked_for(heading: str) -> str:
    """`full name`, from `1. What is your full name? (as on your badge)`."""
    return _ASKING.sub("", question_in(heading))


# Whom a row is about. These are matched against `asked_for(heading)`.
FIRST_NAME = _whole("""
    (first|given|christian|fore|f) ?names?, first, vorname, prenom, voornaam, fornamn, imie
""")
LAST_NAME = _whole("""
    (last|family|sur|second|l) ?names?, last, nachname, familienname, nom de famille, apellidos?,
    cognome, sobrenome, achternaam, efternamn, nazwisko
""")
NAME = _whole(f"""
    ((full|preferred|real|legal|display|whole) ?)?names?, {_SOMEONE}s?, people, who, label,
    (first|given) (name )?(and )?(last|sur|family) ?name, name (and )?surname, who are you,
    name of (the )?{_SOMEONE}, (should|shall|can|do) we call you, who (came|attended),
    nom( complet| et prenom)?, nombre( completo| y apellidos?)?, nome( completo| e cognome)?, naam,
    namn, vor und nachname, wie heisst du, имя, фио, 姓名, 名前, 氏名
""")
ALIAS = _whole("user ?name, handle, nick ?name, (display|screen) ?name, login")
MEMBER_NUMBER = _whole("(member(ship)?|player|student|employee|staff) (id|no|nr|number)")
TICKET_NUMBER = _whole("(attendee|guest) number")
"""Without its `#`, this heading would pass for the person."""

EMAIL = _anywhere("e ?mails?, mail, courriel, correo, e ?mailadres(se)?, e ?post")
SOMEONE_ELSE = _anywhere("""
    emergency, partner, spouse, parent, guardian, kin, manager, assistant, host, organi[sz]er,
    buyer, purchaser, referr\\w+, friends?, sponsor, (invited|created|added) by, plus one
""")

# What is never read unless the admin says so.
PRIVATE = _anywhere("""
    (tele|cell|mobile|home|work)? ?phone, tel, telefon\\w*, mobile?, cell, fax, pager, whats ?app,
    handy, contact (number|no), address(es)?\\d?, adresse, anschrift, direccion, street, strasse,
    po box, birth\\w*, dob, born, anniversary, geburts\\w+, naissance, nacimiento, comments?,
    notes?, remarks?, feedback, anything else, about (you|yourself), bio, bemerkung\\w*,
    kommentar\\w*, emergency, next of kin, spouse, children, password, passport, government, iban,
    bank, salary, ssn, ip, latitude, longitude, photo, url, link, rather not,
    avoid
""")
SENSITIVE = _anywhere("""
    diet\\w*, allerg\\w+, intoleran\\w+, vegan, vegetarian, halal, kosher, gluten, health,
    (food|meal) (preferences?|choices?|requirements?|restrictions?), medic\\w+, diabet\\w+,
    disab\\w+, accessib\\w+, access needs, special (needs|requirements), wheelchair, pregnan\\w+,
    religio\\w+, ethnic\\w*, sexual\\w*, post(al)? ?code, zip, plz
""")
"""Private too, but a host may have reason to filter on it."""
BOOKKEEPING = _anywhere("""
    e mail (\\d )?(label|type), (start|last modified) time, last changed, (optin|confirm) time,
    [le][eu]id, (gmt|dst)off, has (2fa|sso), billing, total
""")

INTERESTS = _anywhere("""
    interests?, interested, hobb(y|ies|ys), pastimes?, passions?, activit(ies|y), topics,
    (do|would) you (most )?(enjoy|love), (what|which) (\\w+ ){0,4}(do|would) you (like|play|fancy),
    like (doing|to (do|play|try|join|learn|talk)), are you into, up for, keen on, for fun,
    (free|spare) time, things (you|i) (like|enjoy|love),
    favou?rite (\\w+ )?(games?|genres?|sports?),
    (what|which) (\\w+ ){0,4}would you (come|join|attend), likes,
    interessen?, interets?, intereses, interessi, interesses, aficiones, loisirs
""")
NO_INTEREST = _anywhere("""
    not, t, never, least, dislikes?, avoid, conflicts?, why, how, when, contacted, last, level,
    called, eat, drink, days?, evenings? suits?
""")
FRIENDS = _anywhere("""
    friends?, friends with, knows, who(m)? (\\w+ ){0,4}do you (already )?know, people you know,
    (sit|seated|paired) (with|next to), buddies, freunde, amis, amigos
""")
TIMEZONE = _anywhere("time ?zone, tz, zeitzone, fuseau horaire, zona horaria")
SUBMITTED = _whole("""
    time ?stamp, (date )?submitted( at| on| date)?, submi(t|ssion) (date|time)( utc)?,
    completion time, zeitstempel, horodateur, marca temporal, tijdstempel, carimbo de data hora
""")
MEMBERSHIP = _whole("""
    ((account|member|membership|subscription|subscriber) )?status, account type, (is )?active,
    subscribed, (current|still a) member
""")
LEFT = _whole("""
    (is )?(bot|deleted|deactivated|unsubscribed|archived), (date )?left( on)?, leaving date,
    (unsub|clean) time
""")

CAME = _whole("""
    ((attendee|attendance|approval|rsvp|registration|ticket|check in) )status, rsvp( response)?,
    attend(ed|ance|ing), present, came, showed up, check(ed)? ?in( at| time| date)?, going
""")
MAY_HAVE_COME = _whole("""
    (order )?status, answer, response, (will|are|can|did) you (be )?(attend|com|mak).*
""")
"""These tell who came only where the table is known to be about events."""
PRESENCE = _anywhere("present, absent, attend(ed|ing), going, checked in, no show, came")
ABSENT = _whole("absent, no show, cancell?ed, declined")
TICKETING = _anywhere("ticket (type|name|number|id), order (number|id), join time, rsvped on")
EVENT = _whole("""
    (name of (the )?)?(event|meeting|session|meetup)( name| title)?, occasion, veranstaltung,
    evenement, evento, which (event|session) did you .*
""")
EVENT_TIME = _whole("(event|meeting|session) (start )?(date|time|day|start)( time)?, start date")
AN_OCCASION = _anywhere("""
    night, evening, day, weekend, walk, hike, ride, run, trip, outing, party, dinner, lunch,
    brunch, breakfast, picnic, bbq, barbecue, social, quiz, meeting, meetup, session, rehearsal,
    practice, training, match, concert, workshop, talk, class, agm, (week|wk|event) ?\\d+,
    jan(uary)?, feb(ruary)?, mar(ch)?, apr(il)?, may, june?, july?, aug(ust)?, sept?(ember)?,
    oct(ober)?, nov(ember)?, dec(ember)?, \\d\\d? \\d\\d?
""")
NO_OCCASION = _anywhere("""
    paid, fees?, dues, subs, birth, born, birthday$, availab\\w+, you,
    joined, renew\\w+, expir\\w+, contact\\w*,
    ^(mon|tues|wednes|thurs|fri|satur|sun|week)days?( (morning|afternoon|evening|night)s?)?$
""")
ADMINISTRATION = _anywhere("""
    member(ship)?, committee, admin, volunteer, driver, car, newsletter, consent, gdpr, agree,
    terms, opt(ed)? in, mailing, new, remote, mentor, host, organi[sz]er, guests?, verified,
    active, private, rating, count, sum, number, id, first aid(er)?, date, since, last, rsvp\\w*
""")
"""A ticked column of this kind is neither an event nor an interest."""
TOPIC = re.compile(
    r"\[(.+)\]\Z"
    r"|(?:interest(?:ed|s)?(?: in|:| -)|do you (?:like|enjoy|play|love)|^likes) ([^?]+)",
    re.IGNORECASE,
)
"""In a heading as it is written, above ticks: `Interests [Chess]`, or `Do you play chess?`."""
ASKED_ATTRIBUTE = re.compile(r"\A(?:(?:which|what) (\w+) (?:are|do) you|what is your (\w+)\Z)")
WEIGHT = _whole("weight, tightness, strength, value")
PAIR = _whole("(friend|name|person|member|user|node|email) ?[12ab]")

A_LIST = _anywhere("""
    teams?, groups?, tags?, labels?, roles?, skills?, languages?, channels?, categories, days,
    committees?, departments?, availab\\w+, all that apply
""")
ONE_THING = _anywhere("""
    city, town, location, place, country, region, where, live, based, office, company, employer,
    organi[sz]ation, school, university, title, position, name
""")
"""Commas part the items under a heading of the first kind, and never under one of the second."""

NOBODY = _whole("(no ?body|no one|none|no|nope)( (yet|really|so far))?, not (yet|really|sure)")
"""An answer to the question of whom someone knows."""

# The names of files and sheets.
HINTS = {
    "register": _anywhere("attendances?, register, sign ?ins?, roll call, anwesenheit\\w*"),
    "guests": _anywhere("guests?, guest ?list, attendees, rsvps?, tickets, participants"),
    "friends": _anywhere("friends(hips)?, who knows, ties, edges?, network, connections, matrix"),
    "interests": _anywhere("interests, hobbies, activities"),
    "people": _anywhere("people, members(hip)?, contacts, responses, roster, nodes, list, users"),
}
SET_ASIDE = _anywhere("""
    old, former, ex, past members, lapsed, archived?, backup, copy, unsubscribed, cleaned,
    waiting list, waitlist, avoid, apart, conflicts?, block(ed|list)?, banned, do not
""")
"""Beside other tables, one with such a name is read only if the admin says so."""
NOT_PEOPLE = _anywhere("venues?, suppliers?, budget, expenses, payments, events, calendar, games$")
"""Such a table may well have a column of names."""
UNNAMED_SHEET = _whole("(sheet|tabelle|feuille?|hoja|foglio|blad|table|data|export) ?\\d*")
