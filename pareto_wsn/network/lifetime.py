"""The longest that any routing keeps every sensor alive, even one that changes from round to round.

With f[a] the packets that arc a carries in an average round, and z the largest drain on any battery:

    minimise z
    out(i) - in(i) = 1                                         for each sensor i but the gateways
    sum of send[a] f[a] over a out of i + receive in(i) <= z   likewise

The LP starts with one tree's arcs, and takes in others only while their reduced cost is negative.
"""

import highspy
import numpy as np
from scipy.sparse import csc_array

from pareto_wsn.network.graph import Network
from pareto_wsn.network.radio import battery_days, receive_energy, send_energy, standby_energy
from pareto_wsn.network.routing import Tree
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.runtime.workers import on_a_worker

PRIMAL_SIMPLEX = 4
OPTIONS = {"output_flag": False, "threads": 1, "simplex_strategy": PRIMAL_SIMPLEX}
TOLERANCE = 1e-9


def best_lifetime_days(network: Network, settings: NetworkSettings, start: Tree) -> float | None:
    """The LP's optimum, found from the tree `start`; None if the solver fails."""
    on_battery = np.append(~network.gateway[:-1], False)
    n, row = int(on_battery.sum()), on_battery.cumsum() - 1
    parents, children, lengths = network.outward.where(on_battery[network.outward.second])
    tails, heads = row[children], row[parents]
    send, receive = send_energy(lengths, settings), receive_energy(settings)
    entering = np.flatnonzero(np.array(start.parent)[children] == parents)
    # In this unit of energy, the solver's tolerances suit any settings.
    loads = np.array(start.load)[children[entering]]
    unit = (loads * send[entering]).max() / loads.max()
    arcs, relayed = np.arange(len(tails)), np.flatnonzero(on_battery[parents])
    ones = np.ones(len(relayed))
    values = np.concatenate([np.ones(len(arcs)), send / unit, -ones, ones * receive / unit])
    rows = np.concatenate([tails, n + tails, heads[relayed], n + heads[relayed]])
    matrix = csc_array((values, (rows, np.concatenate([arcs, arcs, relayed, relayed]))), (2 * n, len(arcs)))

    highs = highspy.Highs()
    for option, value in OPTIONS.items():
        highs.setOptionValue(option, value)
    highs.addRows(2 * n, np.repeat([1, -np.inf], n), np.repeat([1.0, 0], n), 0, [], [], [])
    highs.addCol(1, 0, np.inf, n, n + np.arange(n), -np.ones(n))
    waiting = np.ones(len(arcs), dtype=np.bool_)
    while count := len(entering):
        waiting[entering] = False
        new, zeros = matrix[:, entering], np.zeros(count)
        highs.addCols(count, zeros, zeros, zeros + np.inf, new.nnz, new.indptr[:-1], new.indices, new.data)
        on_a_worker(highs.run)  # the caller's thread may be bound to another number of HiGHS threads
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        gain = waiting * (matrix.T @ np.array(highs.getSolution().row_dual))
        promising = np.flatnonzero(gain > TOLERANCE)
        promising = promising[np.argsort(-gain[promising], kind="stable")]
        entering = promising[np.unique(tails[promising], return_index=True)[1]]  # each sensor's best
    return float(battery_days(highs.getObjectiveValue() * unit + standby_energy(settings), settings))
