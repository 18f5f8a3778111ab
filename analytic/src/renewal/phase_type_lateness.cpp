// After the delay, the gap is either over or in some phase. From there the demands are a Markovian
// arrival process, whose counts do not depend on the delay and are worked out once.

#include <algorithm>

#include "markovian/arrival_chain.hpp"
#include "numerics/phase_types.hpp"
#include "numerics/work.hpp"
#include "renewal/lateness.hpp"
#include "stockproof/detail/markov_matrices.hpp"

namespace stockproof::detail {
namespace {

class PhaseTypeLateness final : public LatenessMethod {
 public:
  PhaseTypeLateness(const dist::PhaseType& gap, double lead_time)
      : gap_(gap),
        lead_time_(lead_time),
        chances_(at_least(Counted::kChance)),
        times_(at_least(Counted::kTimeSpent)) {}

  std::vector<Lateness> with_delay(double delay, Quantity first, Quantity last) override {
    const auto order = static_cast<double>(gap_.initial.size());
    spend(1000 + 10 * order * order * order + static_cast<double>(last - first) * (20 + 2 * order),
          "the lateness of orders");
    const std::vector<double> phases = evolve(gap_.initial, gap_.generator, delay);
    const auto size = static_cast<Eigen::Index>(phases.size());
    const auto running = Eigen::VectorXd::Map(phases.data(), size);
    const Eigen::VectorXd restarted =
        std::max(0.0, 1 - running.sum()) * Eigen::VectorXd::Map(gap_.initial.data(), size);
    const auto look_up = [&](const CountTable& table, Quantity k) {
      const auto weigh = [&](const auto& weights, Quantity count) {
        const Quantity column = std::max<Quantity>(0, count - table.first);
        return column < table.values.cols() ? weights.dot(table.values.col(column)) : 0;
      };
      return weigh(running, k) + weigh(restarted, k - 1);
    };
    std::vector<Lateness> result;
    for (Quantity k = first; k <= last; ++k) {
      result.push_back({look_up(times_, k), lead_time_ > 0 ? look_up(chances_, k) : 0});
    }
    return result;
  }

 private:
  [[nodiscard]] CountTable at_least(Counted counted) const {
    CountTable table = count_demands(
        ArrivalChain(as_markov_arrivals({RenewalArrivals{{gap_}}}).value()), lead_time_, counted);
    for (Eigen::Index c = table.values.cols() - 1; c > 0; --c)
      table.values.col(c - 1) += table.values.col(c);
    return table;
  }

  dist::PhaseType gap_;
  double lead_time_;
  CountTable chances_;
  CountTable times_;
};

}  // namespace

std::unique_ptr<LatenessMethod> phase_type_lateness(const dist::PhaseType& gap, double lead_time) {
  return std::make_unique<PhaseTypeLateness>(gap, lead_time);
}

}  // namespace stockproof::detail
