#pragma once

#include <span>
#include <vector>

#include "plan/ordering.hpp"
#include "stockproof/detail/plan.hpp"
#include "stockproof/engine/random_stream.hpp"

namespace stockproof::detail {

/// What the forecasts expected of each period of a holdout, when the last order that could serve it
/// was placed.
class Promises {
 public:
  Promises(const Ordering& ordering, std::size_t periods, const engine::StreamKey& key);

  /// The ledger has the order of this time, if there is one.
  void add(std::size_t time, const Forecast& forecast, const Policy& policy, const Ledger& ledger);
  /// Of an order or a review.
  void add_known_cost(std::size_t time, double cost);

  /// Fills in the promised figures, and says whether the delivered ones are worse beyond chance.
  /// `stock` is that just before each demand.
  bool fails(std::span<const Quantity> demands, std::span<const Quantity> stock,
             HoldoutFigures& figures) const;

 private:
  struct Period {
    PeriodOutcome mean;
    double known_cost = 0;
    double cost_noise = 0;  // the variances of simulated means
    double shortage_noise = 0;
    TotalDemand demand;
  };

  void simulate(std::size_t time, const Forecast& forecast, const Policy& policy,
                const Ledger& ledger);
  void draw_lead_time(std::size_t time, Ledger::OpenOrder& order);

  const Ordering& ordering_;
  std::vector<Period> periods_;
  engine::RandomStream stream_;
};

}  // namespace stockproof::detail
