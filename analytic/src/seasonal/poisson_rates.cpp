// A Poisson rate, costs or levels that vary in continuous time, with backorders. The net stock a
// lead time from now is the position now, less an independent Poisson count. So the distribution of
// the position is carried through time, and the stock is integrated along the way.

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <cmath>
#include <utility>

#include "numerics/work.hpp"
#include "seasonal/positions.hpp"
#include "seasonal/seasons.hpp"

namespace stockproof::detail {
namespace {

constexpr double kPoissonCut = 1e-18;

double size_of_stock(const Rates& rates) {
  return std::abs(rates.on_hand) + std::abs(rates.backorders);
}

// By Gauss and Kronrod's 15 points, in halves until the 7 among them agree.
Rates integral(const std::function<Rates(double)>& rates_at, double from, double to,
               int depth = 0) {
  using Fine = boost::math::quadrature::gauss_kronrod<double, 15>;
  using Coarse = boost::math::quadrature::gauss<double, 7>;
  constexpr double kAgreement = 1e-8;
  const double half = (to - from) / 2;
  Rates fine;
  Rates error;
  for (std::size_t i = 0; i < Fine::abscissa().size(); ++i) {
    Rates both = rates_at(from + half * (1 + Fine::abscissa()[i]));
    if (i > 0) both.add(rates_at(from + half * (1 - Fine::abscissa()[i])), 1);
    fine.add(both, half * Fine::weights()[i]);
    error.add(both, half * (Fine::weights()[i] - (i % 2 == 0 ? Coarse::weights()[i / 2] : 0)));
  }
  // The demand is there only as a scale for the rates of shortage.
  if (depth > 20 ||
      (size_of_stock(error) <= kAgreement * (size_of_stock(fine) + half) &&
       std::abs(error.shortage) + std::abs(error.short_deliveries) <= kAgreement * fine.demand)) {
    fine.demand = 0;
    return fine;
  }
  Rates halves = integral(rates_at, from, from + half, depth + 1);
  halves.add(integral(rates_at, from + half, to, depth + 1), 1);
  return halves;
}

class PoissonWalk {
 public:
  explicit PoissonWalk(const Node& node)
      : node_(node),
        timetable_(timetable_of(node).value()),
        arrivals_(std::get<PoissonArrivals>(node.demand.arrivals)),
        lead_(constant_lead_time(node).value()),
        slack_(1e-9 * timetable_.step),
        totals_(timetable_.count) {
    list_moments();
  }

  Solution solve() {
    MassRun positions{initial_position(node_), {1.0}};
    if (!timetable_.horizon)
      positions = long_run_positions(
          node_, [this](MassRun start) { return walk(std::move(start), false); });
    walk(std::move(positions), true);
    std::vector<Rates> rates(totals_.size());
    for (std::size_t period = 0; period < rates.size(); ++period) {
      const double start = timetable_.start_of(period);
      rates[period].add(totals_[period],
                        1 / std::min(timetable_.step, timetable_.length() - start));
      rates[period].demand = arrivals_.rate_at(start);
      // Deliveries of the initial pipeline may coincide with others.
      if (timetable_.horizon && !node_.initial.pipeline.empty()) rates[period].deliveries = 0;
    }
    return solution_by_period(timetable_, std::move(rates), left_at_end_);
  }

 private:
  struct Moment {
    double time;
    bool reviews = false;
  };

  // Between two of these nothing changes, either now or a lead time later. Before time 0 they stand
  // for the start of a horizon, which no order can reach.
  void list_moments() {
    const double end = timetable_.length();
    std::vector<Moment> all;
    const auto add_lead_time_before = [&](double time) {
      all.push_back({timetable_.horizon ? time - lead_
                                        : time - lead_ - end * std::floor((time - lead_) / end)});
    };
    for (std::size_t period = 0; period < timetable_.count; ++period) {
      all.push_back({timetable_.start_of(period), !node_.policy.review_period});
      add_lead_time_before(timetable_.start_of(period));
    }
    add_lead_time_before(end);
    for (std::size_t due = 1; timetable_.horizon && due <= node_.initial.pipeline.size(); ++due)
      add_lead_time_before(static_cast<double>(due));
    if (const std::optional<double> gap = node_.policy.review_period) {
      require_room(100 * end / *gap, "the list of reviews");
      for (std::size_t review = 0; static_cast<double>(review) * *gap < end; ++review)
        all.push_back({static_cast<double>(review) * *gap, true});
    }
    std::ranges::sort(all, {}, &Moment::time);
    for (const Moment& moment : all) {
      if (moment.time > end - slack_) break;
      if (moments_.empty() || moment.time > moments_.back().time + slack_)
        moments_.push_back(moment);
      moments_.back().reviews = moments_.back().reviews || moment.reviews;
    }
    moments_.push_back({end});
  }

  // Null past the end of a horizon.
  Rates* totals_at(double time) {
    if (timetable_.horizon && time > *timetable_.horizon - slack_) return nullptr;
    return &totals_[static_cast<std::size_t>((time + slack_) / timetable_.step) % totals_.size()];
  }

  [[nodiscard]] CountDistribution lead_time_demand(double time) const {
    const double mean = arrivals_.between(std::max(time, 0.0), time + lead_);
    MassRun count = poisson_masses(std::max(mean, 0.0), kPoissonCut);
    return {count.first, std::move(count.masses)};
  }

  /// From one moment to the next.
  struct Stretch {
    double start;
    double rate;                 // of demand now
    std::optional<Window> lots;  // under continuous review, the positions that it keeps to
    Quantity still_due;
  };

  static MassRun positions_at(double time, const Stretch& stretch, const MassRun& positions) {
    const double mean = stretch.rate * (time - stretch.start);
    if (mean <= 0) return positions;
    MassRun fallen = after_demand(positions, negated(poisson_masses(mean, kPoissonCut)));
    if (!stretch.lots) return fallen;
    return after_moves(fallen, [lots = *stretch.lots](Quantity position) {
      return position > lots.low ? position : lots.high - (lots.low - position) % lots.width();
    });
  }

  [[nodiscard]] Rates rates_from(double time, const Stretch& stretch,
                                 const MassRun& positions) const {
    const CountDistribution demand = lead_time_demand(time);
    spend(5 * static_cast<double>(positions.masses.size()), "the costs by period");
    LevelOutcome stock;
    for_each_position(positions, [&](Quantity position, double chance) {
      stock.add(demand.at(position - stretch.still_due), chance);
    });
    const double rate = arrivals_.rate_at(std::max(time + lead_, 0.0));
    Rates rates{.demand = rate + stretch.rate,
                .on_hand = stock.on_hand,
                .backorders = stock.backorders,
                .shortage = rate * stock.empty};
    if (const std::optional<Window>& lots = stretch.lots)
      rates.short_deliveries =
          stretch.rate * positions.at(lots->low + 1) * demand.at(lots->low + 1).empty;
    return rates;
  }

  MassRun review(double time, const MassRun& positions, bool measures) {
    const Policy& policy = policy_at(node_.policy, time + slack_);
    const PositionRule rule(policy, OrderRange(policy));
    Rates placed{.reviews = policy.review_period ? 1.0 : 0.0};
    MassRun raised = after_orders(positions, rule, placed);
    if (!measures) return raised;
    totals_at(time)->add(placed, 1);
    if (Rates* later = totals_at(time + lead_)) {
      later->deliveries += placed.orders;
      const CountDistribution demand = lead_time_demand(time);
      for_each_position(positions, [&](Quantity position, double chance) {
        if (rule.order_at(position) > 0)
          later->short_deliveries += chance * demand.at(position + 1).empty;
      });
    }
    return raised;
  }

  void measure(const Stretch& stretch, double end, const MassRun& before, const MassRun& after) {
    const double middle = (stretch.start + end) / 2;
    double orders = 0;
    if (stretch.lots) {  // every unit sold is either ordered again, or is missing from the position
      double units = stretch.rate * (end - stretch.start);
      const auto above = [&](Quantity position) {
        return static_cast<double>(position - before.first);
      };
      for_each_position(
          after, [&](Quantity position, double chance) { units += chance * above(position); });
      for_each_position(
          before, [&](Quantity position, double chance) { units -= chance * above(position); });
      orders = units / static_cast<double>(stretch.lots->width());
      totals_at(stretch.start)->add({.orders = orders, .units_ordered = units}, 1);
    }
    Rates* later = totals_at(middle + lead_);
    if (later == nullptr) return;
    later->deliveries += orders;
    later->add(integral(
                   [&](double time) {
                     return rates_from(time, stretch, positions_at(time, stretch, before));
                   },
                   stretch.start, end),
               1);
    if (timetable_.horizon) left_at_end_ = rates_from(end, stretch, after).on_hand;
  }

  MassRun walk(MassRun positions, bool measures) {
    for (std::size_t i = 0; i + 1 < moments_.size(); ++i) {
      const auto [start, reviews] = moments_[i];
      const double end = moments_[i + 1].time;
      const double middle = (start + end) / 2;
      if (reviews) positions = review(start, positions, measures);
      Stretch stretch{start, middle < 0 ? 0 : arrivals_.rate_at(middle), std::nullopt,
                      still_due_after(node_, middle + lead_)};
      if (middle > 0 && !node_.policy.review_period) {
        const Policy& policy = policy_at(node_.policy, middle);
        stretch.lots = Packs(policy).widen(window_of(policy));
      }
      MassRun after = positions_at(end, stretch, positions);
      if (measures) measure(stretch, end, positions, after);
      positions = std::move(after);
    }
    return positions;
  }

  const Node& node_;
  Timetable timetable_;
  MeanArrivals arrivals_;
  double lead_;
  double slack_;  // times that are closer than this are the same
  std::vector<Moment> moments_;
  std::vector<Rates> totals_;  // over each period
  double left_at_end_ = 0;
};

Unmet unmet_poisson_rates(const Scenario& scenario) {
  const Node& node = scenario.nodes.front();
  const std::optional<Timetable> timetable = timetable_of(node);
  if (!timetable) return "a schedule or a planning horizon";
  if (timetable->horizon || !node.policy.review_period) return std::nullopt;
  const double reviews = timetable->length() / *node.policy.review_period;
  return unless(std::abs(reviews - std::round(reviews)) < 1e-9 * reviews,
                "a whole number of reviews in a cycle");
}

}  // namespace

Solver seasonal_poisson_solver() {
  return {
      "seasonal-poisson",
      {.required = {Feature::kPoissonDemand},
       .supported = kAnyCountUnitAndStart + kAnyTimetable +
                    Features{Feature::kPeriodicReview, Feature::kOrderSizes},
       .policies = {PolicyType::kBaseStock, PolicyType::kSS, PolicyType::kRQ},
       .further = unmet_poisson_rates},
      [](const Scenario& scenario, bool /*with_distribution*/) {
        return PoissonWalk(scenario.nodes.front()).solve();
      },
      [](const Scenario& /*scenario*/, std::string_view /*method*/) -> Search {
        throw NoAnswer(
            "the solver seasonal-poisson only costs policies; best_policy searches on its costs");
      }};
}

}  // namespace stockproof::detail
