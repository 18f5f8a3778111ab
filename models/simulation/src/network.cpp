#include "network.hpp"

#include <algorithm>
#include <vector>

#include "site.hpp"
#include "totals.hpp"

namespace stockproof::detail {
namespace {

constexpr std::uint64_t kLongestRunAhead = 1U << 20U;  // demands

bool strikes(const Shock& shock, const Node& node) {
  if (!shock.node.empty()) return shock.node == node.id;
  return shock.kind != ShockKind::kOutage || !supplier_of(node);
}

std::size_t site_count(std::span<const Blueprint> blueprints) {
  std::size_t count = 0;
  for (const Blueprint& blueprint : blueprints) count += blueprint.copies;
  return count;
}

class Network final : public engine::Replication {
 public:
  Network(std::span<const Blueprint> blueprints, std::uint64_t seed, std::uint64_t replication,
          const TraceSink* trace, const std::optional<Shock>& shock)
      : blueprints_(blueprints), shock_(shock), ranking_(site_count(blueprints)) {
    std::vector<std::size_t> first_site{0};
    for (const Blueprint& blueprint : blueprints)
      first_site.push_back(first_site.back() + blueprint.copies);
    sites_.reserve(first_site.back());
    for (const Blueprint& blueprint : blueprints) {
      for (std::int64_t copy = 0; copy < blueprint.copies; ++copy) {
        sites_.emplace_back(blueprint, SiteStreams(seed, replication, blueprint.node->id, copy),
                            Place{&ranking_, static_cast<std::uint32_t>(sites_.size()), copy},
                            trace,
                            shock_ && strikes(*shock_, *blueprint.node) ? &*shock_ : nullptr);
        sites_.back().announce();
      }
      demand_rate_ += static_cast<double>(blueprint.copies) * blueprint.demand_rate;
    }
    for (std::size_t node = 0; node < blueprints.size(); ++node) {
      const Blueprint& blueprint = blueprints[node];
      const std::optional<std::size_t> supplier = supplier_of(*blueprint.node);
      for (std::int64_t copy = 0; supplier && copy < blueprint.copies; ++copy) {
        sites_[first_site[node] + copy].draw_on(
            sites_[first_site[*supplier] + copy / blueprint.node->count]);
      }
    }
  }

  std::uint64_t advance(double until, std::uint64_t max_events) override {
    if (sites_.size() == 1) {
      const std::uint64_t handled = sites_.front().run_alone(until, max_events);
      now_ = sites_.front().now();
      return handled;
    }
    // Sites run ahead by about this much at most, so that the rest soon catch up for a stop.
    const double reach = static_cast<double>(std::min(max_events, kLongestRunAhead)) / demand_rate_;
    std::uint64_t handled = 0;
    double furthest = now_;
    while (ranking_.first().time() < until && handled < max_events) {
      Site& site = sites_[ranking_.first().number()];
      handled += site.take_turn(std::min(until, ranking_.first().time() + reach));
      furthest = std::max(furthest, site.now());
    }
    now_ = handled < max_events ? std::max(now_, until) : furthest;
    while (ranking_.first().time() < now_)
      handled += sites_[ranking_.first().number()].take_turn(now_);
    return handled;
  }

  [[nodiscard]] double now() const override { return now_; }

  void take_totals(std::span<double> totals) override {
    auto site = sites_.begin();
    for (std::size_t node = 0; node < blueprints_.size(); ++node) {
      Tally tally;
      for (std::int64_t copy = 0; copy < blueprints_[node].copies; ++copy, ++site)
        tally += site->take_tally(now_);
      add_tally(tally, blueprints_[node], node, totals);
    }
  }

 private:
  std::span<const Blueprint> blueprints_;
  std::optional<Shock> shock_;
  engine::detail::Tournament ranking_;
  double demand_rate_ = 0;
  double now_ = 0;
  std::vector<Site> sites_;
};

}  // namespace

std::unique_ptr<engine::Replication> start_network(std::span<const Blueprint> blueprints,
                                                   std::uint64_t seed, std::uint64_t replication,
                                                   const TraceSink* trace,
                                                   const std::optional<Shock>& shock) {
  return std::make_unique<Network>(blueprints, seed, replication, trace, shock);
}

}  // namespace stockproof::detail
