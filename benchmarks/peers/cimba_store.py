"""examples/reorder-quantity.json for Cimba, which compiles it."""

import cimba as cb


class Store(cb.Model):
    gap: cb.Input[float] = cb.inputs.dist.exponential(mean=0.1)
    net: int = 35
    position: int = 35
    changed_at: float = 0.0
    total: float = 0.0
    cost: cb.Output[float]

    @cb.function
    def change(self, units: int) -> None:
        self.total += (cb.now() - self.changed_at) * max(self.net, -9 * self.net)
        self.changed_at = cb.now()
        self.net += units

    @cb.event
    def deliver(self) -> None:
        self.change(15)

    @cb.process
    def customers(self) -> None:
        while True:
            cb.hold(self.gap.next())
            self.change(-1)
            self.position -= 1
            if self.position <= 20:
                self.position += 15
                self.total += 50
                cb.schedule(self.deliver, 2.0)

    @cb.on_end
    def measure(self) -> None:
        self.cost = self.total / self.changed_at
