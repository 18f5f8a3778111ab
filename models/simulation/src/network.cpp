#include "network.hpp"

#include <vector>

#include "site.hpp"
#include "totals.hpp"

namespace stockproof::detail {
namespace {

bool strikes(const Shock& shock, const Node& node) {
  if (!shock.node.empty()) return shock.node == node.id;
  return shock.kind != ShockKind::kOutage || !supplier_of(node);
}

class Network final : public engine::Replication {
 public:
  Network(std::span<const Blueprint> blueprints, std::uint64_t seed, std::uint64_t replication,
          const TraceSink* trace, const std::optional<Shock>& shock)
      : blueprints_(blueprints), shock_(shock) {
    std::vector<std::size_t> first_site{0};
    for (const Blueprint& blueprint : blueprints)
      first_site.push_back(first_site.back() + blueprint.copies);
    sites_.reserve(first_site.back());
    for (const Blueprint& blueprint : blueprints) {
      for (std::int64_t copy = 0; copy < blueprint.copies; ++copy) {
        sites_.emplace_back(blueprint, SiteStreams(seed, replication, blueprint.node->id, copy),
                            Port{calendar_, static_cast<std::uint32_t>(sites_.size())}, copy, trace,
                            shock_ && strikes(*shock_, *blueprint.node) ? &*shock_ : nullptr);
      }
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
    std::uint64_t handled = 0;
    while (handled < max_events) {
      const std::optional<Event> event = calendar_.next_before(until);
      if (!event) break;
      handled += sites_[event->site].handle(*event, until, max_events - handled);
    }
    return handled;
  }

  [[nodiscard]] double now() const override { return calendar_.now(); }

  void take_totals(std::span<double> totals) override {
    auto site = sites_.begin();
    for (std::size_t node = 0; node < blueprints_.size(); ++node) {
      Tally tally;
      for (std::int64_t copy = 0; copy < blueprints_[node].copies; ++copy, ++site)
        tally += site->take_tally();
      add_tally(tally, blueprints_[node], node, totals);
    }
  }

 private:
  std::span<const Blueprint> blueprints_;
  std::optional<Shock> shock_;
  Calendar calendar_;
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
