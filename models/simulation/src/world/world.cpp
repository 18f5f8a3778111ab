#include "world/world.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "metrics/period_totals.hpp"
#include "metrics/totals.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

bool strikes(const Shock& shock, const Node& node) {
  if (!shock.node.empty()) return shock.node == node.id;
  return shock.kind != ShockKind::kOutage || !supplier_of(node);
}

template <class Part>
Index next_in(const std::vector<Part>& list) {
  return static_cast<Index>(list.size());
}

}  // namespace

World::World(const NetworkModel& network, const PathKey& key, std::optional<Shock> shock,
             const TraceSink* trace)
    : network_(network),
      shock_(std::move(shock)),
      calendar_(network.review_turns),
      periods_(network),
      period_tallies_(network.timetable ? network.tallies * network.nodes.size() : 0) {
  const std::size_t count = network.places.size();
  points_.reserve(count);
  controllers_.reserve(count);
  customers_.reserve(count);
  links_.reserve(count);
  for (const Place& place : network.places) add_stock_point(place, key, trace);
  if (Audit::kIsOn) audit_.open(points_);
}

void World::add_stock_point(const Place& place, const PathKey& key, const TraceSink* trace) {
  const NodeModel& model = network_.nodes[place.node];
  const Streams streams = key.streams(model, place.copy);
  const Shock* shock = shock_ && strikes(*shock_, *model.node) ? &*shock_ : nullptr;
  const Index number = next_in(points_);
  StockPoint& point = points_.emplace_back(model, place.copy, number, streams, calendar_, trace);
  Connections& parts = connections_.emplace_back();

  const Customers& customers = customers_.emplace_back(model, streams, shock);
  if (model.arrivals) calendar_.schedule(customers.time(), {EventKind::kDemand, number});
  const std::size_t state = customers.first_state();
  controllers_.emplace_back(model, calendar_, number, state);
  if (model.features.has(Feature::kMachine)) {
    parts.machine = next_in(machines_);
    machines_.emplace_back(model, streams, calendar_, number);
  } else {
    parts.link = next_in(links_);
    Link& link =
        links_.emplace_back(model, streams, calendar_, place.supplier, number, *parts.link);
    double due = 0;
    for (const Quantity units : model.node->initial.pipeline) {
      ++due;
      point.await(units);
      if (units > 0) link.put_in_transit(units, due);
    }
  }
  if (model.features.has(Feature::kOutages) || shock != nullptr) {
    parts.availability = next_in(availabilities_);
    availabilities_.emplace_back(model, streams, calendar_, number);
  }
  if (shock != nullptr) calendar_.schedule(shock->at, {EventKind::kShock, number});

  point.record("start");
  if (model.features.has(Feature::kMarkovDemand))
    point.record("state", static_cast<Quantity>(state));
}

// An order reaches the suppliers above in the same event.
void World::audit_from(Index point) const {
  const std::optional<Index> link = connections_[point].link;
  audit_.check_point(points_, point, link ? &links_[*link] : nullptr);
  if (link && links_[*link].from()) audit_from(*links_[*link].from());
}

void World::read(StockField field, std::span<Quantity> values) const {
  const Index point = open_review_.value();
  const Stock& stock = points_[point].stock();
  if (field == StockField::kPipeline) {
    double period = now();
    for (Quantity& units : values)
      units = links_[connections_[point].link.value()].due_at(++period);
  } else if (field == StockField::kOnHandByLife && stock.shelf() != nullptr) {
    std::ranges::fill(values, 0);
    stock.shelf()->count_by_life(values, now());
  } else {
    values.front() = std::array{stock.position(),
                                stock.on_hand(),
                                stock.backlog(),
                                stock.on_order(),
                                static_cast<Quantity>(controllers_[point].state()),
                                stock.on_hand()}[static_cast<std::size_t>(field)];
  }
}

void World::take_totals(std::span<double> totals) {
  if (Audit::kIsOn) Audit::check_backorders(points_, links_);
  if (network_.timetable) return take_period_totals(totals);
  add_tallies(network_, totals, [this](Index point) { return take_tally(point); });
  if (Audit::kIsOn) audit_.open(points_);
}

void World::close_period_tallies() {
  const std::size_t first = network_.tallies > 1 ? periods_.period() * network_.nodes.size() : 0;
  for (Index point = 0; point < points_.size(); ++point)
    period_tallies_[first + network_.places[point].node] += take_tally(point);
  if (Audit::kIsOn) audit_.open(points_);
}

void World::take_period_totals(std::span<double> totals) {
  for (StockPoint& point : points_) {
    if (ends_horizon(point.model(), read_at_, now()))
      point.tally().left_at_end = static_cast<double>(point.stock().on_hand());
  }
  close_period_tallies();
  const std::size_t nodes = network_.nodes.size();
  for (std::size_t i = 0; i < period_tallies_.size(); ++i)
    add_period_tally(std::exchange(period_tallies_[i], {}), network_, i % nodes, i / nodes, totals);
  add_period_times(network_, std::exchange(read_at_, now()), now(), totals);
}

Tally World::take_tally(Index point) {
  const Connections& parts = connections_[point];
  Tally& tally = points_[point].tally();
  points_[point].tally_areas();
  if (parts.link) tally.waiting_area = links_[*parts.link].take_waiting_area();
  return close_tally(tally, points_[point].model(), now(), &customers_[point],
                     parts.link ? &links_[*parts.link].lead_times()
                                : &machines_[*parts.machine].production_times());
}

}  // namespace stockproof::detail
