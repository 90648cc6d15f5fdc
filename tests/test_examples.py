"""The scripts in examples/ run, and their answers are right."""

import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from .support.checks import assert_certified
from .support.oracles import linear_programme
from .support.problem import Problem

EXAMPLES = Path(__file__).parents[1] / "examples"


def load(name):
    return SimpleNamespace(**runpy.run_path(str(EXAMPLES / name)))


def least_total(cost):
    return cost[linear_sum_assignment(cost)].sum()


@pytest.fixture
def run(monkeypatch, tmp_path, capsys):
    """Gives a function that runs a script in an empty folder, and returns what it prints."""

    def run_script(name, *arguments):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", [name, *arguments])
        runpy.run_path(str(EXAMPLES / name), run_name="__main__")
        return capsys.readouterr().out

    return run_script


def test_every_job_gets_its_own_worker_at_full_size(run):
    printed = run("jobs_to_workers.py")
    assert "accepted 10,000 of 2,000,000 offers" in printed
    assert "10,000 workers are busy" in printed


def test_the_labelled_plan_is_the_cheapest():
    example = load("jobs_to_workers.py")
    offers = example.make_offers(jobs=200, workers=300, per_job=10).sample(frac=1, random_state=0)
    plan = example.assign(offers)
    table = offers.pivot(index="job", columns="worker", values="cost")
    assert len(plan) == plan["job"].nunique() == plan["worker"].nunique() == 200
    assert plan["cost"].sum() == least_total(table.fillna(np.inf).to_numpy())


def test_a_free_offer_is_accepted_and_a_job_too_many_is_left_out():
    lines = [("paint", "A", 0), ("weld", "A", 5), ("wire", "B", 7), ("wire", "C", 2)]
    plan = load("jobs_to_workers.py").assign(pd.DataFrame(lines, columns=["job", "worker", "cost"]))
    assert plan.to_numpy().tolist() == [["paint", "A", 0], ["wire", "C", 2]]


def test_every_student_gets_two_courses_and_a_conflict_is_named(run):
    *_, seated, conflict = run("students_to_courses.py").splitlines()
    assert seated == "120 students have 240 seats"
    wishes = load("students_to_courses.py").make_tables()[0]["course"].value_counts()
    assert all(wishes[course] < 25 for course in conflict.partition(": ")[2].split(", "))


def test_the_granted_wishes_are_the_best_within_the_seats():
    example = load("students_to_courses.py")
    wishes, courses = example.make_tables()
    plan = example.enrol(wishes.sample(frac=1, random_state=0), courses[::-1])
    assert plan["course"].value_counts()[courses.index].between(12, courses["seats"]).all()
    ranks = wishes.pivot(index="student", columns="course", values="rank")[courses.index]
    seats = {"col_capacity": courses["seats"].tolist(), "col_minimum": 12}
    problem = Problem.asked(ranks**2, row_capacity=2, **seats)
    assert (plan["rank"] ** 2).sum() == problem.objective(*linear_programme(problem))


def test_every_paper_gets_three_reviews(run):
    assert run("reviewers_to_papers.py").startswith("6,000 reviews, with a mean affinity of 0.9")


def test_the_repaired_reviews_are_the_best_without_those_who_are_away():
    example = load("reviewers_to_papers.py")
    affinity = example.make_affinities(papers=100, reviewers=70)
    loads = {"col_capacity": [0] + 69 * [6], "col_minimum": [0] + 69 * [2]}
    problem = Problem.asked(affinity, maximize=True, row_capacity=3, **loads)
    assert_certified(problem, example.assign(affinity, (0,), example.assign(affinity)))


def test_the_clusters_are_of_one_size_and_drawn(run, tmp_path):
    assert f"equal sizes: {6 * [500]}\n" in run("equal_size_kmeans.py")
    assert imread(tmp_path / "equal_size_kmeans.png").std() > 0


def test_each_object_keeps_one_track(run):
    assert run("tracking.py") == "30 objects, 30 tracks, 0 identity switches\n"


def test_a_far_detection_begins_a_new_track():
    tracker = load("tracking.py").Tracker()
    assert tracker.update(np.array([[0, 0], [100, 0]])).tolist() == [0, 1]
    assert tracker.update(np.array([[500, 0], [1, 1]])).tolist() == [2, 0]


def test_the_clouds_are_matched_and_drawn(run, tmp_path):
    disc, ring = load("point_clouds.py").make_clouds(1200)
    move = np.sqrt(least_total(cdist(disc, ring, "sqeuclidean")) / len(disc))
    assert f"root mean square move: {move:.6f}\n" in run("point_clouds.py", "--points", "1200")
    assert imread(tmp_path / "point_clouds.png").std() > 0


def test_the_plan_is_the_best_after_each_edit():
    for _, cost, plan in load("live_edits.py").dispatch(orders=200, couriers=240):
        minutes = cost.tocsr().toarray()
        assert plan.total == least_total(np.where(minutes > 0, minutes, np.inf))
        assert plan.stats["rematched"] < 20


def test_the_day_of_edits_ends_with_one_more_order(run):
    *_, last = run("live_edits.py").splitlines()
    assert last.startswith("an order arrives: 2,001 orders take ")


def test_every_box_of_the_batch_is_matched(run):
    assert run("detr_matcher.py") == "120 boxes matched in 16 images\n"


@pytest.mark.parametrize("library", ["numpy", "torch"])
def test_the_detr_matcher_agrees_with_a_loop_over_scipy(library):
    example, tensor = load("detr_matcher.py"), pytest.importorskip(library).asarray
    scores, boxes, targets = example.make_batch()
    tracked = {"requires_grad": True} if library == "torch" else {}
    matches = example.match(
        tensor(scores, **tracked), tensor(boxes), [tuple(map(tensor, each)) for each in targets]
    )
    for k, pairs in enumerate(matches):
        cost = example.pair_costs(scores[k], boxes[k], *targets[k])
        np.testing.assert_array_equal(pairs, linear_sum_assignment(cost))
