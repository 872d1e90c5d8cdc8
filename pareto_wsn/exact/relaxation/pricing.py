"""Each placement's gain under its best parent, on sparse rows."""

from numpy.typing import NDArray

from pareto_wsn.runtime.compiled import kernel

Rows = tuple[NDArray, NDArray]


@kernel
def best_parents(
    covers: Rows,
    coverers: Rows,
    links: Rows,
    weight: NDArray,
    asked: NDArray,
    shared: NDArray,
    found: NDArray,
) -> None:
    """found[i] is the least weight that the i-th placement asked shares with a parent, and that parent.

    Weights are whole numbers. `shared` is scratch space, all zero before and after.
    """
    for index in range(len(asked)):
        child = asked[index]
        for sign in (1, -1):
            for entry in range(covers[0][child], covers[0][child + 1]):
                target = covers[1][entry]
                if weight[target]:
                    for other in range(coverers[0][target], coverers[0][target + 1]):
                        shared[coverers[1][other]] += sign * weight[target]
            if sign > 0:
                least, parent = 1 << 60, -1
                for entry in range(links[0][child], links[0][child + 1]):
                    if shared[links[1][entry]] < least:
                        least, parent = shared[links[1][entry]], links[1][entry]
                found[index, 0], found[index, 1] = least, parent
