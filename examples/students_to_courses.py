"""Give each student two courses from a table of ranked wishes, within each course's seats."""

import numpy as np
import pandas as pd

import sparsekm

SUBJECTS = ["art", "biology", "chemistry", "drama", "economics", "French", "geology", "history"]
COURSES_EACH = 2


def make_tables(students: int = 120) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each student's four wishes, and each course's seats and the fewest that it will run for."""
    rng = np.random.default_rng(0)
    appeal = 0.7 ** np.arange(len(SUBJECTS))
    wishes = [
        (f"student-{student:03}", course, rank)
        for student in range(students)
        for rank, course in enumerate(rng.choice(SUBJECTS, 4, False, appeal / appeal.sum()), 1)
    ]
    courses = pd.DataFrame({"seats": [50, 45, 40, 40, 30, 30, 25, 25], "fewest": 12}, SUBJECTS)
    return pd.DataFrame(wishes, columns=["student", "course", "rank"]), courses


def enrol(wishes: pd.DataFrame, courses: pd.DataFrame) -> pd.DataFrame:
    """The wishes to grant."""
    # Squaring prefers two second choices to a first and a third. What nobody wished is forbidden.
    ranks = wishes.pivot(index="student", columns="course", values="rank")
    cost = (ranks.reindex(columns=courses.index) ** 2).fillna(np.inf)

    # A Series goes by its labels. A student never gets one course twice.
    result = sparsekm.solve(
        cost,
        row_capacity=COURSES_EACH,
        row_minimum=COURSES_EACH,
        col_capacity=courses["seats"],
        col_minimum=courses["fewest"],
    )
    assert result.verify(cost)  # optional: checks the proof that no plan is better

    pairs = pd.DataFrame({"student": cost.index[result.rows], "course": cost.columns[result.cols]})
    return pairs.merge(wishes, on=["student", "course"])


def main() -> None:
    wishes, courses = make_tables()
    plan = enrol(wishes, courses)
    by_rank = pd.crosstab(plan["course"], plan["rank"]).add_prefix("choice ")
    print(courses.assign(taken=plan["course"].value_counts()).join(by_rank).to_string())
    print(f"{plan['student'].nunique()} students have {len(plan)} seats")

    # When the demands conflict, the error names the members that are to blame.
    try:
        enrol(wishes, courses.assign(fewest=25))
    except sparsekm.InfeasibleError as error:
        print("too few wish for these to have 25:", ", ".join(courses.index[error.cols]))


if __name__ == "__main__":
    main()
