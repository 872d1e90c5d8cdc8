"""A front as the commands print it."""

from collections import Counter

from rich import box
from rich.table import Table

from pareto_wsn.cli.console import err, out
from pareto_wsn.decide.choosing import NoFitError, Wishes, decide, describe
from pareto_wsn.decide.front import Front
from pareto_wsn.problem.amounts import cost_text, gap_text
from pareto_wsn.problem.diagnosis import why_infeasible


def print_front(front: Front) -> None:
    for failure in front.run.failures if front.run else ():
        err.print(f"error: the solver failed; what it had found and proven is kept: {failure}")
    if front.run and front.run.unchecked_bounds:
        out.print(
            "This result rests on unchecked bounds of the front resumed. A fresh run would prove its own."
        )
    if front.status == "infeasible":
        err.print("infeasible: no deployment exists.")
        for reason in why_infeasible(front):
            err.print(f"- {reason.message}")
        return
    if front.points:
        out.print(_table(front), soft_wrap=False)
    if standing := sum(site.installed is not None for site in front.instance.sites):
        out.print(f"Counts and costs are of what is bought, beside the {standing:,} installed already.")
    if front.run and front.run.method:
        out.print(f"method: {front.run.method}")
    out.print(_verdict(front))


def print_answer(front: Front, wishes: Wishes) -> None:
    try:
        choice = decide(front, wishes)
    except NoFitError as error:
        out.print(str(error))
    else:
        out.print(" ".join([f"Recommended: {describe(front, choice.point)}.", *choice.reasons]))


def _table(front: Front) -> Table:
    instance = front.instance
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in ("sensors", "cost", "lower bound", "gap"):
        table.add_column(title, justify="right", no_wrap=True)
    table.add_column("proven")
    table.add_column("to buy", overflow="fold")
    for point in front.points:
        numbers = Counter(sensor.type for sensor in point.sensors)
        mix = ", ".join(f"{numbers[kind.name]} {kind.name}" for kind in instance.types if numbers[kind.name])
        costs = (cost_text(amount, instance) for amount in (point.cost, point.lower_bound))
        proven = "yes" if point.proven else "no"
        table.add_row(str(point.count), *costs, gap_text(point.gap), proven, mix or "nothing")
    return table


def _verdict(front: Front) -> str:
    seconds = f" in {front.run.seconds:.2f} s" if front.run else ""
    if front.status == "optimal":
        return f"optimal: the whole front was proven{seconds}."
    proven = sum(point.proven for point in front.points)
    found = f"{proven} of {len(front.points)} points proven" if front.points else "no deployment was found"
    bounds = [f"has fewer than {front.count_bound} sensors"] if (front.count_bound or 0) > 1 else []
    if front.cost_bound:
        bounds.append(f"costs less than {cost_text(front.cost_bound, front.instance)}")
    known = f" No deployment {' or '.join(bounds)}." if bounds else ""
    return f"partial: {found}{seconds}.{known} Add --resume to go on."
