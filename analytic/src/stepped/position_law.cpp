#include "stepped/position_law.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "numerics/convolution.hpp"
#include "numerics/work.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kPositionTask = "the distribution of the position";

Quantity remainder_of(Quantity value, Quantity divisor) {
  return (value % divisor + divisor) % divisor;
}

// From the expected looks at each depth in one cycle, and where the cycle begins.
PositionLaw law_of_cycle(std::vector<double> looks, std::vector<double> beginnings) {
  const double order_chance = 1 / std::reduce(looks.begin(), looks.end());
  beginnings.resize(looks.size());
  for (double& chance : looks) chance *= order_chance;
  for (double& chance : beginnings) chance *= order_chance;
  return {std::move(looks), std::move(beginnings), order_chance};
}

PositionLaw uniform_law(const Steps& steps, Quantity batch, Quantity stride, Quantity start) {
  PositionLaw law{std::vector<double>(batch), std::vector<double>(batch)};
  const double chance = static_cast<double>(stride) / static_cast<double>(batch);
  for (Quantity depth = remainder_of(batch - start, stride); depth < batch; depth += stride) {
    law.chances[depth] = chance;
    law.after_orders[depth] = chance * steps.chance_above(depth);
  }
  law.order_chance = steps.mean_up_to(batch) / static_cast<double>(batch);
  return law;
}

// The positions just after successive orders are a Markov chain. A cycle of it is two convolutions:
// with the renewal masses, down to the reorder point, and with the step that crosses it. Holding a
// little back keeps the iteration from going round in circles.
PositionLaw law_with_packs(Steps& steps, const OrderingRule& rule, Quantity start) {
  constexpr double kStep = 0.95;
  constexpr int kMostCycles = 1'000'000;
  const Quantity top = rule.highest();
  steps.require_listed(steps.largest());
  const std::vector<double> step_chances = steps.series(steps.largest() + 1);
  const std::span<const double> renewal = steps.renewal_masses(top);
  const Quantity near = std::min(top, steps.largest());  // heights from which one step can cross
  std::vector<Quantity> lifted(steps.largest());         // depths, by the undershoot
  for (Quantity under = 0; under < steps.largest(); ++under)
    lifted[under] = top - rule.lift(-under);

  if (start > top) start = top - remainder_of(top - start, steps.divisor());
  const Quantity first = top - rule.lift(start);
  std::vector<double> beginnings(std::max(first, std::ranges::max(lifted)) + 1);
  beginnings[first] = 1;
  Work work(kPositionTask);
  for (int cycle = 0; cycle < kMostCycles; ++cycle) {
    work.spend(4 * static_cast<double>(beginnings.size() + lifted.size()));
    std::vector<double> looks = multiply_series(beginnings, renewal, top);
    const std::vector<double> fallen = multiply_series(std::span(looks).last(near), step_chances);
    std::vector<double> next(beginnings.size());
    for (std::size_t under = 0; under < lifted.size(); ++under)
      next[lifted[under]] += std::max(0.0, fallen[near + under]);
    const double total = std::reduce(next.begin(), next.end());
    double change = 0;
    for (std::size_t depth = 0; depth < next.size(); ++depth)
      change += std::abs(next[depth] / total - beginnings[depth]);
    if (change < 1e-12) return law_of_cycle(std::move(looks), std::move(beginnings));
    for (std::size_t depth = 0; depth < next.size(); ++depth)
      beginnings[depth] += kStep * (next[depth] / total - beginnings[depth]);
  }
  throw NoAnswer("with these packs the position mixes too slowly to iterate; use simulate");
}

}  // namespace

Quantity OrderingRule::lift(Quantity height) const {
  if (height > 0) return height;
  return height + packs.raise(batches ? (width - height) / width * width : width - height);
}

Quantity OrderingRule::highest() const {
  return is_plain() ? width : std::max(width + packs.multiple - 1, packs.smallest);
}

bool OrderingRule::is_plain() const {
  return batches ? packs.permit(width) : packs.multiple == 1 && packs.smallest <= width;
}

Quantity OrderingRule::stride(const Steps& steps) const {
  if (is_plain()) return batches ? std::gcd(steps.divisor(), width) : 1;
  return std::max(std::gcd(steps.divisor(), packs.multiple),
                  std::gcd(steps.divisor(), packs.raise(batches ? width : 1)));
}

PositionLaw position_law(Steps& steps, const OrderingRule& rule, Quantity start) {
  require_room(static_cast<double>(rule.highest()), kPositionTask);
  steps.require_listed(rule.width);
  spend((rule.batches ? 30 : 5) * static_cast<double>(rule.highest()), kPositionTask);
  if (!rule.is_plain()) return law_with_packs(steps, rule, start);
  if (rule.batches) return uniform_law(steps, rule.width, rule.stride(steps), start);
  const std::span<const double> renewal = steps.renewal_masses(rule.width);
  return law_of_cycle({renewal.begin(), renewal.end()}, {1});
}

}  // namespace stockproof::detail
