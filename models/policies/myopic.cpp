// The simulator's own working of the myopic order, by marginal costs. The solvers have another, by
// enumerating states, so that each checks the other.
//
// Under FIFO one number describes the future: how many units have left, sold or expired, counting
// along the line from the oldest. Under LIFO the order is first in line when it arrives, and only
// the stock that meets it needs the whole shelf.

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>
#include <numeric>
#include <shared_mutex>
#include <vector>

#include "order_rule.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_schedule.hpp"

namespace stockproof::detail {
namespace {

class MyopicRule final : public OrderRule {
 public:
  explicit MyopicRule(const Node& node)
      : node_(&node),
        timetable_(timetable_of(node).value_or(Timetable())),
        life_(life_periods(node).value()),
        lead_(lead_periods(node).value()),
        ages_(std::max<Quantity>(life_, 1)),
        lost_(node.shortage == Shortage::kLost),
        lifo_(node.issue == Issue::kLifo && life_ > 0) {
    const auto& schedules = std::get<PeriodArrivals>(node.demand.arrivals).by_period;
    const Schedule<Distribution> quantities =
        schedules.empty() ? Schedule<Distribution>{{node.demand.size}} : schedules.front();
    demands_.length = quantities.length;
    for (const Distribution& quantity : quantities.by_period) {
      PeriodDemand demand{quantity_masses(quantity).masses};
      if (demand.masses.back().value > kLargestDemand)
        throw NoAnswer("the myopic policy covers demands of up to 100,000 units");
      demand.reaches = reaches(after_demand({1.0}, demand.masses, 0, kAnyPosition));
      demands_.by_period.push_back(std::move(demand));
    }
  }

  [[nodiscard]] bool follows_schedule() const override { return true; }

  [[nodiscard]] Decision decide(const Observation& seen) const override {
    Units key(seen.profile.begin(), seen.profile.end());
    key.push_back(std::llround(seen.time) % static_cast<Quantity>(timetable_.count));
    {
      const std::shared_lock lock(mutex_);
      if (const auto known = known_.find(key); known != known_.end()) return {known->second};
    }
    const Quantity order = best_order(key, key.back());
    const std::unique_lock lock(mutex_);
    if (known_.size() < kMostRemembered) known_.emplace(key, order);
    return {order};
  }

 private:
  using Units = std::vector<Quantity>;
  using Chances = std::vector<double>;  // of 0, 1, 2, ...

  struct PeriodDemand {
    std::vector<Mass> masses;
    Chances reaches;
  };

  static constexpr std::size_t kMostRemembered = 1'000'000;
  static constexpr Quantity kLargestDemand = 100'000;

  // The chance of at least each count.
  static Chances reaches(Chances chances) {
    std::partial_sum(chances.rbegin(), chances.rend(), chances.rbegin());
    return chances;
  }

  static double reach(const Chances& reaching, Quantity count) {
    return count < std::ssize(reaching) ? reaching[std::max<Quantity>(count, 0)] : 0;
  }

  [[nodiscard]] const PeriodDemand& demand_in(Quantity period) const {
    return demands_.at(static_cast<double>(period));
  }
  [[nodiscard]] const Costs& costs_in(Quantity period) const {
    return costs_at(*node_, static_cast<double>(period));
  }

  static Chances after_demand(const Chances& gone, const std::vector<Mass>& demand, Quantity least,
                              Quantity most) {
    Chances next(std::max(least, std::min(most, std::ssize(gone) - 1 + demand.back().value)) + 1);
    for (Quantity count = 0; count < std::ssize(gone); ++count) {
      if (gone[count] < 1e-18) continue;
      for (const auto& [units, chance] : demand) {
        next[std::max(least, std::min(count + units, most))] += gone[count] * chance;
      }
    }
    while (next.back() == 0) next.pop_back();
    return next;
  }

  // The chances of on hand less backorders just before the order arrives, under LIFO.
  [[nodiscard]] std::map<Quantity, double> lifo_stock(const Units& profile, Quantity now) const {
    std::map<Units, double> shelves{{Units(profile.begin(), profile.begin() + life_), 1.0}};
    for (Quantity period = 0; period < lead_; ++period) {
      std::map<Units, double> next;
      for (const auto& [before, chance] : shelves) {
        for (const auto& [units, demand_chance] : demand_in(now + period).masses) {
          Units shelf = before;
          Quantity wanted = units - std::min<Quantity>(shelf[0], 0);
          for (Quantity age = life_; age-- > 0;) {
            const Quantity taken = std::clamp<Quantity>(shelf[age], 0, wanted);
            shelf[age] -= taken;
            wanted -= taken;
          }
          if (lost_) wanted = 0;
          const Quantity due = profile[life_ + period];
          shelf.erase(shelf.begin());
          shelf.push_back(std::max<Quantity>(due - wanted, 0));
          shelf[0] -= std::max<Quantity>(wanted - due, 0);
          next[shelf] += chance * demand_chance;
        }
      }
      shelves = std::move(next);
    }
    std::map<Quantity, double> stock;
    for (const auto& [shelf, chance] : shelves)
      stock[std::reduce(shelf.begin(), shelf.end())] += chance;
    return stock;
  }

  [[nodiscard]] Quantity best_order(const Units& profile, Quantity now) const {
    // line[i] units stand before batch i, and batch i is in its last period at time i.
    Units line{0};
    for (Quantity i = 0; i < ages_ + lead_; ++i)
      line.push_back(line.back() + std::max<Quantity>(profile[i], 0));
    if (line.back() - profile[0] > 100 * kLargestDemand)
      throw NoAnswer("the myopic policy covers stocks of up to 1e7 units");
    const auto expired_by = [&](Quantity period) { return life_ > 0 ? line[period + 1] : 0; };
    Chances gone(std::max<Quantity>(-profile[0], 0) + 1);
    gone.back() = 1;
    Quantity ahead = line.back();
    for (Quantity period = 0; period < lead_ && !lifo_; ++period) {
      gone = after_demand(gone, demand_in(now + period).masses, expired_by(period),
                          lost_ ? line[ages_ + period] : kAnyPosition);
    }
    std::map<Quantity, double> stock;
    if (lifo_) {
      stock = lifo_stock(profile, now);
      gone.assign(std::max<Quantity>(-stock.begin()->first, 0) + 1, 0);
      for (const auto& [net, chance] : stock) gone[std::max<Quantity>(-net, 0)] += chance;
      ahead = 0;
    } else {
      for (Quantity count = 0; count < std::ssize(gone); ++count)
        stock[ahead - count] = gone[count];
    }

    const Quantity arrival = now + lead_;
    const Quantity cap =
        policy_at(node_->policy, static_cast<double>(now)).max_order.value_or(kAnyPosition);
    const Quantity most =
        std::clamp<Quantity>(demand_in(arrival).masses.back().value - stock.begin()->first, 0, cap);
    std::vector<double> marginal(most + 1,
                                 costs_in(now).unit);  // the cost of the order's n-th unit
    for (Quantity age = 0; life_ == 0 || age < life_; ++age) {
      const bool last = age + 1 == life_;
      gone = after_demand(gone, demand_in(arrival + age).masses,
                          last || lifo_ ? 0 : expired_by(lead_ + age), ahead + most);
      const Costs& costs = costs_in(arrival + age);
      const Chances sold = reaches(gone);
      for (Quantity n = 1; n <= most; ++n) {
        marginal[n] += (last ? costs.waste : costs.holding) * (1 - reach(sold, ahead + n));
      }
      if (1 - reach(sold, ahead + most) < 1e-12) break;
    }
    Quantity best = 0;
    double least = 0;
    double cost = costs_in(now).order;
    const Costs& costs = costs_in(arrival);
    const Chances& demand_reaches = demand_in(arrival).reaches;
    for (Quantity n = 1; n <= most; ++n) {
      cost += marginal[n];
      for (const auto& [net, chance] : stock) {
        const double penalty = (net + n > 0 ? costs.shortage : 0) + (lost_ ? 0 : costs.backorder);
        cost -= penalty * chance * reach(demand_reaches, net + n);
      }
      if (cost < least - 1e-10 * (costs.shortage + costs.backorder)) {
        least = cost;
        best = n;
      }
    }
    return best;
  }

  const Node* node_;
  Timetable timetable_;
  Schedule<PeriodDemand> demands_;
  Quantity life_;
  Quantity lead_;
  Quantity ages_;
  bool lost_;
  bool lifo_;
  mutable std::shared_mutex mutex_;
  mutable std::map<Units, Quantity> known_;
};

}  // namespace

PolicyForm myopic_policy() {
  return {.type = PolicyType::kMyopic,
          .name = "myopic",
          .make_rule = rule_of<MyopicRule>,
          .features = {Feature::kPolicyOfAges}};
}

}  // namespace stockproof::detail
