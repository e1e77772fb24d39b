"""Made-up members. No two share a first name, so a first name is enough to say who is meant."""

import unicodedata
from random import Random

# First names beside the surnames that they go with.
_NAMES = (
    (
        "Ana Inés Lucía Mateo Diego Camila Javier Sofía Pablo Elena Rafael Marisol Andrés Paloma "
        "Tiago Beatriz João Renata Gonzalo Ximena Emilio Carmen Joaquín Pilar Nuno Luana Ramón "
        "Rocío Álvaro Catalina",
        "Ortega Navarro Silva Reyes Moreira Castillo Vidal Fuentes Pereira Ibáñez Rojas Duarte",
    ),
    (
        "Ben Chloe Eli Grace Harry Isla Jack Kate Liam Megan Noah Olive Poppy Quinn Rory Sam Tess "
        "Owen Wendy Alice Colin Daisy Ewan Fiona George Holly Ian Josie Keith Lucy Miles Niamh "
        "Oscar Phoebe Ruth Seán Toby Violet Gareth Zoë Aoife Callum Erin Frank Gwen Hugh Ivy Joel",
        "Walker Hughes O'Brien Bennett Clarke Murray Foster Doyle Price Whitaker Reid Lloyd Shaw",
    ),
    (
        "Dev Priya Arjun Meera Rohan Kavya Nikhil Anjali Vikram Isha Sanjay Divya Kiran Neha Rahul "
        "Tara Aditya Pooja Imran Sana Farhan Nusrat Varun Lakshmi Harpreet Ravi Shreya Tanvir",
        "Patel Rao Iyer Sharma Nair Chowdhury Gill Menon Kapoor Desai Malik Banerjee",
    ),
    (
        "Jonas Greta Lukas Hanna Felix Maren Tobias Frieda Moritz Lena Anton Katrin Jürgen Ulrike "
        "Sven Astrid Lars Ingrid Mikkel Freja Henrik Signe Joris Femke Bram Sanne Nils Linnea "
        "Matthias Wiebke",
        "Weber Brandt Krüger Lindqvist Jansen Hoffmann Berg Vogel Nielsen Bakker Richter Holm",
    ),
    (
        "Amara Chidi Ngozi Kofi Abena Tunde Folake Kwame Zuri Emeka Imani Sekou Adaeze Femi Nia "
        "Thabo Lerato Jabari Makena Yaw Ayo Sipho Efua Obinna Wanjiru Dayo",
        "Okafor Mensah Adeyemi Diallo Mwangi Dlamini Boateng Eze Ndlovu Kamara",
    ),
    (
        "Omar Layla Yusuf Noor Karim Salma Tariq Dalia Samir Rania Idris Yasmin Hamza Farah Nabil "
        "Amira Ziad Hala Bilal Mariam Walid Soraya",
        "Haddad Mansour Khalil Nasser Saleh Aziz Farouk Rahal Darwish",
    ),
    (
        "Marek Kasia Piotr Zofia Tomasz Agata Pavel Jana Milan Vesna Luka Danica Oksana Taras "
        "Irena Bohdan Nadia Viktor Petra Goran Alina Filip",
        "Nowak Kovač Horvat Bondar Mazur Marić Melnyk Sikora Zeman",
    ),
    (
        "Giulia Marco Chiara Enzo Francesca Paolo Silvia Davide Bianca Stefano Ilaria Lorenzo",
        "Ricci Conti Marino Greco Ferrari Gallo Lombardi",
    ),
    (
        "Amélie Théo Margaux Bastien Céline Étienne Manon Rémi Juliette Olivier Maëlle Yann",
        "Moreau Lefèvre Girard Roux Fontaine Mercier Blanchard",
    ),
    (
        "Yuki Haruto Aiko Kenji Sakura Daichi Emi Takumi Naoko Hiro Keiko Sota",
        "Tanaka Mori Sato Kobayashi Ito Nakamura Hayashi",
    ),
    (
        "Mei Wei Lian Hao Xiu Jun Ting Bao Ling Cheng Yan Ming",
        "Chen Huang Zhao Liu Wong Zhou Tan",
    ),
    ("Minji Jisoo Hyun Seojun Yuna Jiho Eunji Taeyang", "Kim Park Choi Kang Yoon"),
    ("Linh Minh Thuy Quang Trang Duc Huong Khoa", "Nguyen Tran Pham Hoang Vu"),
    ("Elif Emre Zeynep Cem Defne Burak Selin Kerem Aylin Mert", "Demir Kaya Aydın Çelik Arslan"),
    ("Eleni Nikos Daphne Stavros Ioanna Kostas Thalia Yannis", "Pappas Georgiou Nikolaou Galanis"),
    ("Aino Eero Saara Mikko Veera Onni Tuuli Juho", "Virtanen Koskinen Laine Niemi"),
    ("Noam Shira Avi Talia Eitan Yael", "Levi Peretz Katz Mizrahi"),
)

REGULARS = ("ana", "ben", "chloe", "dev", "eli")
"""They come first under every seed, so that examples can name them."""


def draw_names(random: Random) -> dict[str, str]:
    """Everyone's full name by id, in a shuffled order after the regulars."""
    names = {
        _id_of(first): f"{first} {random.choice(surnames.split())}"
        for firsts, surnames in _NAMES
        for first in firsts.split()
    }
    others = [person for person in names if person not in REGULARS]
    random.shuffle(others)
    return {person: names[person] for person in (*REGULARS, *others)}


def _id_of(first_name: str) -> str:
    return unicodedata.normalize("NFKD", first_name).encode("ascii", "ignore").decode().lower()
