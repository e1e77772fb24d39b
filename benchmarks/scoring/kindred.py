"""Topics, each with interests that share no word with it. The list is model-labelled."""

_INTERESTS = {
    "hiking": "hill walks, camping, mountains, backpacking, trekking, Appalachian Trail",
    "jazz": "bebop, big bands, saxophone, Miles Davis, Coltrane, swing music",
    "cooking": "dumplings, sourdough, curries, baking, recipes, barbecue",
    "films": "cinema, documentaries, Hitchcock, movies, Tarantino, screenwriting",
    "running": "marathons, jogging, parkrun, 10k races, sprinting, track and field",
    "photography": "portraits, darkrooms, lenses, Leica, cameras, Lightroom",
    "video games": "Minecraft, Zelda, Nintendo, PlayStation, esports, Mario Kart",
    "gardening": "tomatoes, seed swaps, herbs, compost, roses, allotments",
    "programming": "Python, JavaScript, open source, compilers, Linux, algorithms",
    "wine tasting": "Bordeaux, vineyards, riesling, sommeliers, champagne, pinot noir",
    "board games": "Catan, Scrabble, Monopoly, Carcassonne, backgammon, Ticket to Ride",
    "climbing": "bouldering, top rope, via ferrata, mountaineering, belaying, crags",
    "book club": "novels, poetry, Jane Austen, reading, literature, libraries",
    "football": "five-a-side, futsal, Arsenal, soccer, Premier League, goalkeeping",
    "karaoke": "singing, duets, power ballads, musicals, choirs, pop songs",
    "cycling": "bikes, Tour de France, mountain biking, velodromes, gravel rides, Shimano",
    "knitting": "crochet, yarn, wool, sewing, embroidery, needlework",
    "astronomy": "telescopes, stargazing, planets, comets, galaxies, NASA",
    "yoga": "meditation, pilates, stretching, vinyasa, mindfulness, breathwork",
    "painting": "watercolours, sketching, Van Gogh, acrylics, life drawing, canvas",
}

KINDRED = {topic: interests.split(", ") for topic, interests in _INTERESTS.items()}
