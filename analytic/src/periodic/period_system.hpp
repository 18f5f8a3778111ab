#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "numerics/count_distribution.hpp"
#include "solver.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "window/packs.hpp"

namespace stockproof::detail {

/// The stock by remaining periods of life, oldest first. Stock that keeps has one entry. A backlog
/// is a negative first entry.
using Ages = std::vector<Quantity>;

/// The memory that a periodic chain or value iteration may take.
constexpr double kMostBytes = 9e8;

/// What one period does to the stock, under per_period demand with a fixed life or none.
class PeriodSystem {
 public:
  explicit PeriodSystem(const Node& node);
  /// For one period of a schedule. `later` gives the system of a later one.
  using Later = std::function<const PeriodSystem&(Quantity periods)>;
  PeriodSystem(const Node& node, std::vector<Mass> demand, Later later);

  /// That of the period which is so many after this one.
  [[nodiscard]] const PeriodSystem& after(Quantity periods) const {
    return later_ ? later_(periods) : *this;
  }

  static Assumptions assumptions();

  [[nodiscard]] const Node& node() const { return *node_; }
  [[nodiscard]] Quantity life() const { return life_; }  ///< 0 for stock that keeps
  [[nodiscard]] std::size_t ages() const { return life_ > 0 ? life_ : 1; }
  [[nodiscard]] Quantity lead() const { return lead_; }
  [[nodiscard]] bool lost_sales() const { return node_->shortage == Shortage::kLost; }
  [[nodiscard]] const std::vector<Mass>& demand() const { return demand_; }
  [[nodiscard]] double mean_demand() const { return tails_.front().units; }

  [[nodiscard]] const Packs& packs() const { return packs_; }
  /// The most whole packs within `max_order`, if there is one.
  [[nodiscard]] std::optional<Quantity> largest_order() const;

  /// The number of demands of at most this many units, and the chance of a larger one.
  [[nodiscard]] std::size_t outcomes_up_to(Quantity units) const;
  [[nodiscard]] double chance_above(Quantity units) const {
    return tails_[outcomes_up_to(units)].chance;
  }
  /// The number of demands that `pass_period` tries for this net stock.
  [[nodiscard]] std::size_t outcomes(Quantity net) const {
    return lost_sales() ? std::min(demand_.size(), outcomes_up_to(net - 1) + 1) : demand_.size();
  }

  [[nodiscard]] Ages initial_stock(const Policy& policy) const;

  /// Fresh units, which serve any backlog first.
  void receive(std::span<Quantity> stock, Quantity units) const;

  /// Calls visit(chance, next) for the stock after demand and expiry, a period older. Returns the
  /// period's mean on hand, backorders, shortage and waste.
  template <class Visit>
  Rates pass_period(std::span<const Quantity> stock, const Visit& visit) const {
    Rates mean;
    Ages next(stock.size());
    const Quantity net = net_of(stock);
    for (std::size_t i = 0; i < demand_.size(); ++i) {
      // With lost sales, every demand that clears the shelf leaves the same state.
      const bool clears = lost_sales() && demand_[i].value >= net;
      const double chance = clears ? tails_[i].chance : demand_[i].probability;
      const Quantity wasted = serve_and_age(stock, demand_[i].value, next);
      const Quantity left = net_of(next);
      mean.waste += chance * static_cast<double>(wasted);
      (left > 0 ? mean.on_hand : mean.backorders) += chance * static_cast<double>(std::abs(left));
      const auto on_hand = static_cast<double>(std::max<Quantity>(net, 0));
      mean.shortage +=
          clears ? tails_[i].units - chance * on_hand
                 : chance * std::max(0.0, static_cast<double>(demand_[i].value) - on_hand);
      visit(chance, std::span<const Quantity>(next));
      if (clears) break;
    }
    return mean;
  }

  /// Serves a demand and ages the stock into `next`. Returns the units that expire.
  Quantity serve_and_age(std::span<const Quantity> stock, Quantity demand, Ages& next) const;

  static Quantity net_of(std::span<const Quantity> stock);

 private:
  struct Tail {
    double chance = 0;
    double units = 0;
  };

  const Node* node_;
  Quantity life_;
  Quantity lead_;
  Packs packs_;
  std::vector<Mass> demand_;
  std::vector<Tail> tails_;  // from each demand upward
  Later later_;
};

/// A count plus one more period's demand.
CountDistribution plus_demand(const CountDistribution& total, std::span<const Mass> demand);
CountDistribution demand_over(Quantity periods, std::span<const Mass> demand);

}  // namespace stockproof::detail
