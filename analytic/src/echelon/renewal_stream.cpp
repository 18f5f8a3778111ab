// A gap between orders is a random number of the whole system's demands, which are Poisson. So sums
// of independent gaps are convolutions of that number, with no lattice error.

#include <algorithm>
#include <cmath>

#include "echelon/order_stream.hpp"
#include "numerics/poisson_counts.hpp"
#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

// The chance that 0, 1, ... demands among a group of retailers bring no order.
struct Group {
  double size = 0;
  std::vector<double> quiet;
};

Group join(const Group& a, const Group& b) {
  Group both{a.size + b.size};
  std::vector<double> split{1};  // binomial: how many of the demands go to the first group
  for (std::size_t demands = 0; both.quiet.empty() || both.quiet.back() > 1e-20; ++demands) {
    require_time(1e3 * static_cast<double>(demands * demands), "the gaps between orders");
    double& quiet = both.quiet.emplace_back();
    split.push_back(0);
    for (std::size_t k = demands + 1; k-- > 0;) {
      if (k < a.quiet.size() && demands - k < b.quiet.size())
        quiet += split[k] * a.quiet[k] * b.quiet[demands - k];
      split[k + 1] += split[k] * a.size / both.size;
      split[k] *= b.size / both.size;
    }
  }
  return both;
}

MassRun demands_in_a_gap(const Retailers& retailers) {
  Group all{1, std::vector<double>(retailers.batch, 1)};
  Group others{1};
  for (Quantity k = 0; k < retailers.batch; ++k) {
    others.quiet.push_back(1 - static_cast<double>(k) / static_cast<double>(retailers.batch));
  }
  for (Quantity bits = retailers.count - 1; bits > 0; bits /= 2) {
    if (bits % 2 == 1) all = join(all, others);
    if (bits > 1) others = join(others, others);
  }
  return from_tail(all.quiet);
}

// The sum of `start` and n steps, added up over n from `first` to `last`.
MassRun sum_over_steps(MassRun start, const MassRun& step, Quantity first, Quantity last) {
  MassRun total;
  for (Quantity n = 0; n <= last; ++n) {
    require_time(static_cast<double>(n * std::ssize(start.masses) * std::ssize(step.masses)),
                 "the sums of gaps");
    if (n > 0) start = convolve(start, step);
    if (n < first) continue;
    total.masses.resize(std::max(total.end(), start.end()));
    for (Quantity k = start.first; k < start.end(); ++k) total.masses[k] += start.at(k);
  }
  return total;
}

class RenewalStream final : public OrderStream {
 public:
  explicit RenewalStream(const Retailers& retailers)
      : retailers_(retailers),
        rate_(static_cast<double>(retailers.count) * retailers.rate),
        gap_(demands_in_a_gap(retailers)),
        own_in_gap_(own_demands(HUGE_VAL)) {}

  [[nodiscard]] std::function<double(double)> chance_recent(double delay, Quantity first,
                                                            Quantity last) const override {
    const MassRun in_delay = poisson_masses(rate_ * delay, 1e-24);
    MassRun rest_of_gap{0, std::vector<double>(gap_.end())};
    for (Quantity k = 1; k < gap_.end(); ++k) {
      double over = 1;
      for (Quantity used = in_delay.first; used < std::min(k, in_delay.end()); ++used) {
        rest_of_gap.masses[k - used] += gap_.at(k) * in_delay.at(used);
        over -= in_delay.at(used);
      }
      rest_of_gap.masses[0] += gap_.at(k) * over;
    }
    std::vector<double> at_most = sum_over_steps(rest_of_gap, gap_, first - 1, last - 1).masses;
    for (std::size_t k = 1; k < at_most.size(); ++k) at_most[k] += at_most[k - 1];
    return [at_most, rate = rate_](double time) {
      const MassRun demands = poisson_masses(rate * time, 1e-24);
      double sum = 0;
      for (Quantity k = demands.first; k < demands.end(); ++k)
        sum += demands.at(k) * at_most[std::min(k, std::ssize(at_most) - 1)];
      return sum;
    };
  }

  [[nodiscard]] std::vector<double> demands_before(double delay, Quantity first,
                                                   Quantity last) const override {
    const MassRun total = sum_over_steps(own_demands(delay), own_in_gap_, first, last);
    std::vector<double> beyond(total.end());
    for (Quantity k = total.end() - 1; k > 0; --k) beyond[k - 1] = beyond[k] + total.at(k);
    return beyond;
  }

 private:
  // One retailer's demands during a gap that is independent of them, and lasts at most `longest`.
  [[nodiscard]] MassRun own_demands(double longest) const {
    std::vector<double> beyond;
    integrate(retailers_, std::min(longest, time_for_orders(retailers_, 1)),
              [&](double time, double weight) {
                const MassRun demands = poisson_masses(retailers_.rate * time, 1e-24);
                const double going = retailers_.rate * weight * chance_quiet(retailers_, time);
                beyond.resize(std::max(std::ssize(beyond), demands.end()));
                for (Quantity k = demands.first; k < demands.end(); ++k)
                  beyond[k] += going * demands.at(k);
              });
    return from_tail(beyond);
  }

  Retailers retailers_;
  double rate_;
  MassRun gap_;
  MassRun own_in_gap_;
};

}  // namespace

std::unique_ptr<OrderStream> renewal_stream(const Retailers& retailers) {
  return std::make_unique<RenewalStream>(retailers);
}

}  // namespace stockproof::detail
