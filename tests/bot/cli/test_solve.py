import json
import sys
from pathlib import Path

import networkx as nx
import pytest
from click.testing import CliRunner

import planner
from bot.cli import main
from bot.cli.solve import ALGORITHMS


@pytest.fixture(autouse=True)
def scores(no_real_settings):
    """A path a-b-c-d-e, and one person who knows nobody."""
    Path("scores").mkdir()
    Path("scores/people.csv").write_text('id,interest\na,5\nb,1\nc,2\nd,2\ne,0\n"Ng, Jo",9\n')
    Path("scores/ties.csv").write_text(
        "from,to,tightness\na,b,0.5\nb,a,-0.25\nb,c,0\nd,c,1\nd,e,2\n"
    )


def run(*arguments, path="scores"):
    return CliRunner().invoke(main, ["solve", path, *arguments])


def answers(*arguments, **options):
    result = run(*arguments, "--json", **options)
    assert result.exit_code == 0, result.output
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_the_command_offers_every_algorithm():
    assert ALGORITHMS == planner.ALGORITHMS


def test_json_holds_the_documented_fields():
    [answer] = answers("--size", "2")
    assert answer.pop("seconds") > 0
    assert answer == {
        "size": 2,
        "group": ["a", "b"],
        "willingness": 6.25,
        "upper_bound": 6.25,
        "optimal": True,
        "algorithm": "cbas-nd+",
    }


def test_text_names_the_group_and_the_proof():
    heading, members = run("--size", "2").stdout.splitlines()
    assert heading.startswith("Group of 2: willingness 6.25, proved optimal")
    assert members == "  a, b"


@pytest.mark.parametrize(
    ("arguments", "group"),
    [
        (["--include", "e"], ["d", "e"]),
        (["--exclude", "a"], ["c", "d"]),
        (["--together", "b, c"], ["d", "e"]),
        (["--apart", "a,b", "--apart", "c,d"], ["d", "e"]),
        (["--disconnected"], ["a", "Ng, Jo"]),
        (["--disconnected", "--apart", 'a,"Ng, Jo",c,d'], ["b", "Ng, Jo"]),
        (["--scenario", "house-warming"], ["d", "e"]),
        (["--scenario", "invitation", "--host", "c"], ["c", "d"]),
        (["--algorithm", "exact"], ["a", "b"]),
        (["--algorithm", "cbas", "-T", "1", "-m", "1", "--prove", "--threads", "2"], ["a", "b"]),
    ],
)
def test_each_option_reaches_the_planner(arguments, group):
    assert answers("--size", "2", *arguments)[0]["group"] == group


def test_the_papers_parameters_reach_the_planner(monkeypatch):
    seen, solve = [], planner.solve
    monkeypatch.setattr(planner, "solve", lambda *a, **k: seen.append(k) or solve(*a, **k))
    flags = "-T 20 -m 2 -r 3 --rho 0.5 -w 0.6 --alpha 0.9 --pb 0.7 --backtrack 0.1 --seed 4"
    answers("--size", "2", *flags.split())
    assert seen[0]["seed"] == 4
    assert seen[0]["parameters"] == planner.Parameters(
        budget=20,
        starts=2,
        stages=3,
        elite_share=0.5,
        smoothing=0.6,
        closeness=0.9,
        confidence=0.7,
        backtrack=0.1,
    )


def test_a_range_prints_the_sizes_that_are_possible_and_explains_the_rest():
    result = run("--size", "4-6", "--json")
    assert [json.loads(line)["size"] for line in result.stdout.splitlines()] == [4, 5]
    assert result.exit_code == 2
    assert "A group of 6 is impossible: the largest connected group has size 5" in result.stderr


def test_graphml_with_a_balance_gives_the_weighted_sum():
    network = nx.DiGraph([("x", "y", {"tightness": 4.0})])
    network.add_nodes_from("xy", interest=2.0, balance=0.25)
    nx.write_graphml(network, "scores.graphml")
    assert answers("--size", "2", path="scores.graphml")[0]["willingness"] == 4


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--include", "zed"], "--include names 'zed', who is not in scores"),
        (["--together", "a"], "--together needs two or more"),
        (["--apart", "a,a"], "--apart needs two or more"),
        (["--include", "a", "--include", "e"], "connecting a and e takes more seats"),
        (["--scenario", "invitation"], "--host ID"),
        (["--rho", "2"], "--elite-share must be from 0 to 1"),
        (["--time-limit", "nan"], "--time-limit must be"),
        (["--threads", "0"], "--threads must be"),
    ],
)
def test_bad_input_exits_2_with_the_cause(arguments, words):
    result = run("--size", "3", "--json", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_a_missing_extra_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    result = run("--size", "2", "--algorithm", "exact")
    assert result.exit_code == 2
    assert 'pip install ".[exact]"' in result.stderr
