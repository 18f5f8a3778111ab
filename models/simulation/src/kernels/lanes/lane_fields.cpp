// What a batch policy sees of the lanes. Its review comes after the period's deliveries, which the
// lanes have yet to take.

#include <algorithm>

#include "kernels/lanes/lane_stock.hpp"

namespace stockproof::detail {
namespace {

// The units that came after an earlier period are the part of the pile above that period's top.
void read_lives(const LaneAmounts<double>& amounts, const LanePlan& plan, std::int64_t period,
                std::size_t lane, Quantity* counts) {
  const double delivered = amounts.slots[period & (plan.slots - 1)].units[lane];
  const double on_hand = std::max(amounts.net[lane] + delivered, 0.0);
  const double top =
      amounts.base[lane] + (plan.ageing == LanePlan::Ageing::kFifo ? delivered : on_hand);
  double newer = 0;
  for (std::size_t left = plan.life; left > 1; --left) {
    const double above = top - amounts.tops[(period + left - 1) % plan.life][lane];
    const double units = std::clamp(above, newer, on_hand) - newer;
    counts[left - 1] = static_cast<Quantity>(units);
    newer += units;
  }
  counts[0] = static_cast<Quantity>(on_hand - newer);
}

}  // namespace

void LaneStock::read(StockField field, std::size_t width, Quantity* values) const {
  const Wide& amounts = std::get<Wide>(amounts_);
  const auto due_in = [&](std::size_t wait) -> const ByLane<double>& {
    return amounts.slots[(period_ + wait) & (plan_->slots - 1)].units;
  };
  const auto from_net = [&, paths = paths_](auto amount) {
    for (std::size_t lane = 0; lane < paths; ++lane) {
      values[lane] = static_cast<Quantity>(
          amount(amounts.net[lane] + due_in(0)[lane], amounts.position[lane]));
    }
  };
  switch (field) {
    case StockField::kPosition: return from_net([](double, double position) { return position; });
    case StockField::kOnHand:
      return from_net([](double net, double) { return std::max(net, 0.0); });
    case StockField::kBackorders:
      return from_net([](double net, double) { return std::max(-net, 0.0); });
    case StockField::kOnOrder:
      return from_net([](double net, double position) { return position - net; });
    case StockField::kDemandState: return from_net([](double, double) { return 0; });
    case StockField::kOnHandByLife:
      for (std::size_t lane = 0; lane < paths_; ++lane)
        read_lives(amounts, *plan_, period_, lane, values + lane * width);
      return;
    case StockField::kPipeline:
      for (std::size_t lane = 0; lane < paths_; ++lane) {
        for (std::size_t wait = 1; wait <= width; ++wait)
          *values++ = static_cast<Quantity>(due_in(wait)[lane]);
      }
      return;
  }
}

}  // namespace stockproof::detail
