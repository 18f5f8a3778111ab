#include "network.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "site.hpp"
#include "totals.hpp"

namespace stockproof::detail {
namespace {

constexpr std::size_t kSitesInCache = 256;

bool strikes(const Shock& shock, const Node& node) {
  if (!shock.node.empty()) return shock.node == node.id;
  return shock.kind != ShockKind::kOutage || !supplier_of(node);
}

std::size_t count_sites(std::span<const Blueprint> blueprints, bool suppliers) {
  std::size_t count = 0;
  for (const Blueprint& blueprint : blueprints)
    count += (blueprint.height > 0) == suppliers ? blueprint.copies : 0;
  return count;
}

// Suppliers are few and busy, so they are ranked apart from the leaves. Sites are numbered in the
// order of the nodes, the suppliers first.
class Network final : public engine::Replication {
 public:
  Network(std::span<const Blueprint> blueprints, std::uint64_t seed, std::uint64_t replication,
          const TraceSink* trace, const std::optional<Shock>& shock)
      : blueprints_(blueprints),
        shock_(shock),
        suppliers_(count_sites(blueprints, true)),
        leaves_(count_sites(blueprints, false)),
        first_site_(blueprints.size()) {
    sites_.reserve(count_sites(blueprints, true) + count_sites(blueprints, false));
    for (const bool suppliers : {true, false}) {
      for (std::size_t node = 0; node < blueprints.size(); ++node) {
        const Blueprint& blueprint = blueprints[node];
        if ((blueprint.height > 0) != suppliers) continue;
        first_site_[node] = sites_.size();
        for (std::int64_t copy = 0; copy < blueprint.copies; ++copy) {
          const Place place{suppliers ? &suppliers_ : &leaves_, sites_.size(), copy};
          sites_
              .emplace_back(blueprint, SiteStreams(seed, replication, blueprint.node->id, copy),
                            place, trace,
                            shock_ && strikes(*shock_, *blueprint.node) ? &*shock_ : nullptr)
              .announce();
        }
      }
    }
    for (std::size_t node = 0; node < blueprints.size(); ++node) {
      const Blueprint& blueprint = blueprints[node];
      const std::optional<std::size_t> supplier = supplier_of(*blueprint.node);
      for (std::int64_t copy = 0; supplier && copy < blueprint.copies; ++copy) {
        sites_[first_site_[node] + copy].draw_on(
            sites_[first_site_[*supplier] + copy / blueprint.node->count]);
      }
    }
  }

  std::uint64_t advance(double until, std::uint64_t max_events) override {
    if (sites_.size() == 1) {
      const std::uint64_t handled = sites_.front().run_alone(until, max_events);
      now_ = sites_.front().now();
      return handled;
    }
    const std::uint64_t handled = std::exchange(uncounted_, 0) + take_turns(until, max_events);
    if (std::min(leaves_.first(), suppliers_.first()).time() < until) return handled;
    now_ = std::max(now_, until);
    return handled + catch_up();
  }

  [[nodiscard]] double now() const override { return now_; }

  void take_totals(std::span<double> totals) override {
    if (sites_.size() > 1) uncounted_ += catch_up();
    for (std::size_t node = 0; node < blueprints_.size(); ++node) {
      Tally tally;
      for (std::int64_t copy = 0; copy < blueprints_[node].copies; ++copy)
        tally += sites_[first_site_[node] + copy].take_tally(now_);
      add_tally(tally, blueprints_[node], node, totals);
    }
  }

 private:
  std::uint64_t catch_up() {
    std::uint64_t handled = 0;
    if (std::exchange(caught_up_to_, now_) == now_) return handled;
    for (Site& site : sites_) handled += site.catch_up(now_);
    return handled;
  }

  std::uint64_t take_turns(double until, std::uint64_t most) {
    const bool is_large = sites_.size() > kSitesInCache;
    std::size_t soon = 0;
    std::uint64_t handled = 0;
    while (handled < most) {
      const bool at_leaf = leaves_.first() < suppliers_.first();
      const engine::detail::EventKey next = (at_leaf ? leaves_ : suppliers_).first();
      if (next.time() >= until) break;
      now_ = next.time();
      handled += sites_[next.number()].take_turn(now_, at_leaf);
      if (!is_large || !at_leaf) continue;
      sites_[soon].prefetch_demands();  // a turn after the site itself, which says where they are
      soon = leaves_.first_near(next.number(), 5).number();
      sites_[soon].prefetch();
      leaves_.prefetch(soon);
    }
    return handled;
  }

  std::span<const Blueprint> blueprints_;
  std::optional<Shock> shock_;
  engine::detail::Tournament suppliers_;
  engine::detail::Tournament leaves_;
  std::vector<std::size_t> first_site_;  // of each node
  std::vector<Site> sites_;
  double now_ = 0;
  double caught_up_to_ = 0;
  std::uint64_t uncounted_ = 0;  // events handled for the sake of the totals
};

}  // namespace

std::unique_ptr<engine::Replication> start_network(std::span<const Blueprint> blueprints,
                                                   std::uint64_t seed, std::uint64_t replication,
                                                   const TraceSink* trace,
                                                   const std::optional<Shock>& shock) {
  return std::make_unique<Network>(blueprints, seed, replication, trace, shock);
}

}  // namespace stockproof::detail
