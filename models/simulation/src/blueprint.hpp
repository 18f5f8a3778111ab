#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "arrivals/arrival_process.hpp"
#include "rules/playbook.hpp"
#include "sampler.hpp"
#include "shelves/shelf.hpp"
#include "stockproof/detail/tree.hpp"
#include "stockproof/scenario.hpp"
#include "streams.hpp"

namespace stockproof::detail {

/// A distribution ready to draw from. A constant needs no sampler and no stream.
struct Input {
  Input() = default;
  explicit Input(const Distribution& distribution);

  double constant = 0;
  double mean = 0;
  std::vector<double> constants;  ///< a block of them, for a machine
  Sampler sampler;
};

/// One site's draws of an Input.
class Draws {
 public:
  Draws(const Input& input, const SiteStreams& streams, Purpose purpose)
      : constant_(input.constant),
        constants_(&input.constants),
        variates_(input.sampler ? std::make_unique<Variates>(input.sampler, streams.key(purpose))
                                : nullptr) {}

  double next() { return variates_ ? variates_->next() : constant_; }
  [[nodiscard]] double constant() const { return constant_; }
  /// As `Variates` has them.
  [[nodiscard]] std::span<const double> drawn() const {
    return variates_ ? variates_->drawn() : std::span<const double>(*constants_);
  }
  void skip(std::size_t count) {
    if (variates_) variates_->skip(count);
  }
  double take_luck(double mean) { return variates_ && mean > 0 ? variates_->take_luck(mean) : 0; }
  [[nodiscard]] bool is_random() const { return variates_ != nullptr; }

 private:
  double constant_;
  const std::vector<double>* constants_;
  std::unique_ptr<Variates> variates_;
};

/// Everything about a node that is settled before the run, shared by its copies and replications.
struct Blueprint {
  Blueprint(const Node& described, std::int64_t all_copies, int levels_below);

  const Node* node;
  std::int64_t copies;
  int height;  ///< the levels below it, as far as they order its reviews
  bool can_wait;
  double known_unit_rate = 0;  ///< 0 if demand is certain, or follows no known law
  ArrivalFactory arrivals;
  Input size;
  Input lead_time;
  Input production_time;
  Input setup_time;
  Input uptime;
  Input downtime;
  std::unique_ptr<const OrderRule> rule;
  std::vector<Playbook> playbooks;  ///< for each state of demand
  Quantity initial_stock;
  std::optional<double> review_period;
  Quantity max_order;
  std::size_t profile_ages;
  bool in_periods;
  ShelfFactory shelf;
  double tie_slack = 0;  ///< the share of the clock by which supply is early, to win exact ties
  bool has_states;
  bool has_machine = false;
  bool has_quiet_runs = false;  ///< demands often come several in a row, and set off nothing
  bool instant_supply = false;  ///< stock can arrive at the very instant it is asked for
};

std::vector<Blueprint> make_blueprints(const Scenario& scenario);

}  // namespace stockproof::detail
