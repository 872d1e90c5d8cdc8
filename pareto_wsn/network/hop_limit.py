"""What a hop limit asks of the sensors that are added to a plan. Sets of placements are bits."""

from collections.abc import Iterator

from pareto_wsn.network.bitsets import Links, members


class HopLimit:
    def __init__(self, links: Links, gateways: int, most: int) -> None:
        self._links, self._gateways, self._most = links, gateways, most

    def reach(self, relays: int) -> int:
        """Every placement that would have a short enough route through these relays."""
        return sum(self._layers(relays))

    def shortcuts(self, placement: int, relays: int, spare: int) -> Iterator[int]:
        """The spare placements that can come first on a short route to one that `relays` leave too far.

        Every such route holds a spare placement, and the one nearest the sink is reached through `relays`
        alone. They come in sets, the nearest to `placement` first.
        """
        layers = list(self._layers(relays))
        seen = ring = 1 << placement
        for distance in range(1, self._most + 1):
            if not (ring := self._around(ring) & (relays | spare) & ~seen):
                return
            seen |= ring
            if found := ring & spare & sum(layers[: self._most - distance + 1]):
                yield found

    def _layers(self, relays: int) -> Iterator[int]:
        """The placements that would have 0 hops, 1 hop, and so on up to the limit."""
        seen = layer = self._gateways
        yield layer
        for hops in range(1, self._most + 1):
            at_sink = self._links[self._links.sink] if hops == 1 else 0
            if not (layer := (self._around(layer & relays) | at_sink) & ~seen):
                return
            seen |= layer
            yield layer

    def _around(self, nodes: int) -> int:
        around = 0
        for node in members(nodes):
            around |= self._links[node]
        return around
