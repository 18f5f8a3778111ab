// What service costs, near the policy that was found.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "report/charts.hpp"
#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/tree.hpp"
#include "stockproof/frontend/table.hpp"

namespace stockproof::detail {
namespace {

// Every level of each node that has customers. False if there is none.
bool raise_levels(Scenario& scenario, Quantity by) {
  bool raised = false;
  for (Node& node : scenario.nodes) {
    if (!has_customers(node)) continue;
    change_entries(node.policy, [&](Policy& policy) {
      for (const PolicyParameter& parameter : form_of(policy.type).parameters) {
        if (!parameter.is_level()) continue;
        for (Quantity& level : amounts_of(policy, parameter)) level += by;
        raised = true;
      }
      if (!policy.target) return;
      policy.target = std::max(0.0, *policy.target + static_cast<double>(by));
      raised = true;
    });
  }
  return raised;
}

class ServiceCurve {
 public:
  ServiceCurve(const Scenario& best, Metric service, const NearbyCosts& cost)
      : best_(best), service_(service), cost_(cost) {}

  /// Empty where the policy cannot be costed.
  std::optional<ChartPoint> at(Quantity by) {
    const auto [entry, is_new] = points_.try_emplace(by);
    Scenario near = best_;
    if (!is_new || !raise_levels(near, by)) return entry->second;
    try {
      check_combination(near);
      const Metrics<Estimate> metrics = cost_(near);
      if (!metrics.contains(service_)) return std::nullopt;
      const double total = metrics.at(Metric::kCost).mean;
      entry->second = with_interval(100 * metrics.at(service_).mean, metrics.at(Metric::kCost));
      entry->second->tip =
          fmt::format("service {:.2f}%: cost {}, of which running short {}", entry->second->x,
                      format_estimate(metrics.at(Metric::kCost)),
                      format_number(std::min(total, metrics.at(Metric::kBackorderCost).mean +
                                                        metrics.at(Metric::kShortageCost).mean)));
    } catch (const InputError&) {  // no steady state
    } catch (const NoAnswer&) {
    }
    return entry->second;
  }

  // The least power of 4 that takes a tenth off the failures.
  Quantity useful_step(double found) {
    Quantity step = 1;
    for (; step < (1 << 24); step *= 4) {
      const std::optional<ChartPoint> point = at(step);
      if (!point || 100 - point->x <= 0.9 * (100 - found)) break;
    }
    return step;
  }

  // In ever longer steps, until the service is past the limit.
  void extend(Quantity step, double limit) {
    for (const Quantity steps : {1, 2, 3, 4, 6, 8, 11, 16, 22, 32}) {
      const std::optional<ChartPoint> point = at(steps * step);
      if (!point || (step > 0 ? point->x >= limit : point->x <= limit)) return;
    }
  }

  [[nodiscard]] std::vector<ChartPoint> points() const {
    std::vector<ChartPoint> all;
    for (const auto& [by, point] : points_) {
      if (point) all.push_back(*point);
    }
    return all;
  }

 private:
  const Scenario& best_;
  Metric service_;
  const NearbyCosts& cost_;
  std::map<Quantity, std::optional<ChartPoint>> points_;
};

// Read off the curve, between the two levels on either side.
std::string price_of_more(const std::vector<ChartPoint>& points, const ChartPoint& found) {
  const bool has_room = found.x < 98.5;
  const double wanted = has_room ? found.x + 1 : (found.x + 100) / 2;
  const auto above = std::ranges::find_if(points, [&](const auto& p) { return p.x >= wanted; });
  if (above == points.end() || above == points.begin()) return "";
  const ChartPoint& below = *(above - 1);
  const double more =
      std::lerp(below.y, above->y, (wanted - below.x) / (above->x - below.x)) - found.y;
  return fmt::format(
      "{}, from {:.2f}% to {:.2f}%, costs about {:.2g}% more: {:.3g} per unit of time. ",
      has_room ? "One more point" : "Halving the failures", found.x, wanted, 100 * more / found.y,
      more);
}

}  // namespace

Chart cost_by_service(const Scenario& best, Metric service, const NearbyCosts& cost) {
  const std::string label = service == Metric::kFillRate ? "fill rate" : "cycle service";
  ServiceCurve curve(best, service, cost);
  const std::optional<ChartPoint> found = curve.at(0);
  if (!found) return {};
  const Quantity step = curve.useful_step(found->x);
  const double failures = 100 - found->x;
  curve.extend(step, 100 - std::min(failures / 5, 1.0));
  curve.extend(-step, found->x - std::clamp(4 * failures, 1.0, 5.0));
  const std::vector<ChartPoint> points = curve.points();
  return {"Cost against " + label,
          price_of_more(points, *found) +
              "The levels move, and the order sizes stay as found; with others, the same service "
              "may cost a little less.",
          label + ", %",
          "cost per unit of time",
          {{"other levels", Mark::kLine, points}, {"found", Mark::kPoints, {*found}}}};
}

}  // namespace stockproof::detail
