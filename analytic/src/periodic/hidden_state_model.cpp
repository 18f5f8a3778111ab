#include "periodic/hidden_state_model.hpp"

#include <algorithm>
#include <numeric>

#include "numerics/poisson_counts.hpp"
#include "numerics/work.hpp"
#include "periodic/period_system.hpp"
#include "stockproof/detail/markov_matrices.hpp"
#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {
namespace {

Matrix diagonal_matrix(std::size_t size, double value) {
  Matrix matrix(size, std::vector<double>(size));
  for (std::size_t i = 0; i < size; ++i) matrix[i][i] = value;
  return matrix;
}

void add_product(const Matrix& left, const Matrix& right, Matrix& sum) {
  for (std::size_t i = 0; i < sum.size(); ++i) {
    for (std::size_t k = 0; k < sum.size(); ++k) {
      for (std::size_t j = 0; j < sum.size(); ++j) sum[i][j] += left[i][k] * right[k][j];
    }
  }
}

Matrix product_of(const Matrix& left, const Matrix& right) {
  Matrix product = diagonal_matrix(left.size(), 0);
  add_product(left, right, product);
  return product;
}

double sum_of(const std::vector<double>& values) {
  return std::reduce(values.begin(), values.end());
}

CountDistribution mixture_of(const std::vector<CountDistribution>& parts,
                             const std::vector<double>& weights) {
  const Quantity first = std::ranges::min(parts, {}, &CountDistribution::first).first();
  const Quantity last = std::ranges::max(parts, {}, &CountDistribution::last).last();
  require_room(static_cast<double>(last - first), "the demand over several periods");
  std::vector<double> masses(last - first + 1);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    auto mass = masses.begin() + (parts[i].first() - first);
    for (const double chance : parts[i].masses()) *mass++ += weights[i] * chance;
  }
  return {first, masses};
}

}  // namespace

HiddenStateModel::HiddenStateModel(const Node& node)
    : transitions_(std::get<PeriodArrivals>(node.demand.arrivals).transitions),
      states_(transitions_.size()),
      period_(static_cast<Quantity>(review_period(node).value())),
      batches_(node.policy.type != PolicyType::kSS),
      shares_(stationary(transitions_)),
      after_(states_, CountDistribution(0, {1.0})),
      next_review_(diagonal_matrix(states_, 1)) {
  for (const Distribution& quantity : std::get<PeriodArrivals>(node.demand.arrivals).by_state) {
    masses_.push_back(listed_masses(quantity).masses);
    for (const auto& [units, chance] : masses_.back())
      demand_rate_ += shares_[masses_.size() - 1] * chance * static_cast<double>(units);
  }
  const Quantity lead = lead_periods(node).value();
  for (Quantity periods = 1; periods <= lead + period_; ++periods) {
    if (periods == lead + 1) before_ = after_;
    const std::vector<CountDistribution> later = after_;
    for (std::size_t state = 0; state < states_; ++state) {
      const CountDistribution rest = mixture_of(later, transitions_[state]);

      after_[state] = plus_demand(rest, masses_[state]);
    }
    if (periods <= lead) continue;
    if (during_.empty()) during_ = after_;
    const double share = 1 / static_cast<double>(periods - lead);
    for (std::size_t state = 0; state < states_; ++state)
      during_[state] = mixture_of({during_[state], after_[state]}, {1 - share, share});
    next_review_ = product_of(next_review_, transitions_);
  }
}

// Larger demands always set off an order, so they need no entry.
void HiddenStateModel::tabulate_steps(Quantity width) {
  if (width <= steps_below_) return;
  steps_below_ = std::max(width, 2 * steps_below_);
  require_room(static_cast<double>(steps_below_ * states_ * (states_ + 8)),
               "the demand between reviews");
  steps_ = {diagonal_matrix(states_, 1)};
  Work work("the demand between reviews");
  for (Quantity period = 0; period < period_; ++period) {
    std::vector<Matrix> longer(1, diagonal_matrix(states_, 0));
    for (std::size_t state = 0; state < states_; ++state) {
      const auto terms = std::min<std::size_t>(masses_[state].size(), steps_below_);
      work.spend(2 * static_cast<double>(steps_.size() * terms * (states_ * states_ + 2)));
      for (const auto& [units, chance] : masses_[state]) {
        for (Quantity k = 0; k < std::min(std::ssize(steps_), steps_below_ - units); ++k) {
          if (k + units >= std::ssize(longer))
            longer.resize(k + units + 1, diagonal_matrix(states_, 0));
          for (std::size_t from = 0; from < states_; ++from) {
            for (std::size_t to = 0; to < states_; ++to)
              longer[k + units][from][to] +=
                  steps_[k][from][state] * chance * transitions_[state][to];
          }
        }
      }
    }
    steps_ = std::move(longer);
  }
}

// The renewal equation, with matrices in place of chances.
void HiddenStateModel::extend_visits(Quantity width) {
  if (width <= std::ssize(visits_)) return;
  tabulate_steps(width);
  const auto products = static_cast<double>(std::min(width, std::ssize(steps_)) + 30);
  spend(1.5 * static_cast<double>(width - std::ssize(visits_)) * products *
            static_cast<double>(states_ * states_ * states_ + 4),
        "the distribution of the position");
  Matrix moving = steps_.front();
  for (std::size_t state = 0; state < states_; ++state) moving[state][state] -= 1;
  Matrix stays;  // the reviews at one level, until some demand comes
  for (const std::vector<double>& start : diagonal_matrix(states_, 1))
    stays.push_back(time_in_phases(start, moving));
  for (Quantity depth = std::ssize(visits_); depth < width; ++depth) {
    Matrix entries = diagonal_matrix(states_, depth == 0 ? 1 : 0);
    for (Quantity k = 1; k <= std::min(depth, std::ssize(steps_) - 1); ++k)
      add_product(visits_[depth - k], steps_[k], entries);
    visits_.push_back(product_of(entries, stays));
    visits_above_.push_back(depth == 0 ? diagonal_matrix(states_, 0) : visits_above_.back());
    add_product(entries, stays, visits_above_.back());
  }
}

// The position is uniform and independent of the state, if demand can take it to every level.
HiddenStateModel::Positions HiddenStateModel::in_batches(Quantity width) {
  tabulate_steps(width);
  Positions found{{}, 1};
  Quantity stride = width;
  bool mixes = true;
  for (std::size_t state = 0; state < states_; ++state) {
    found.chances.emplace_back(width, shares_[state] / static_cast<double>(width));
    for (Quantity k = 0; k < std::min(width, std::ssize(steps_)); ++k)
      found.order_chance -=
          found.chances[state][0] * sum_of(steps_[k][state]) * static_cast<double>(width - k);
    mixes = mixes && std::ranges::min(transitions_[state]) > 0;
    const Quantity least = masses_[state].front().value;
    stride = std::gcd(std::gcd(stride, period_ * least), least - masses_[0].front().value);
    for (auto mass = masses_[state].begin(); stride > 1 && mass != masses_[state].end(); ++mass)
      stride = std::gcd(stride, mass->value - least);
  }
  if (width > 1 && (stride > 1 || !mixes))
    throw NoAnswer(
        "rQ under hidden states needs every transition to be possible, and quantities that share "
        "no factor with order_quantity; use simulate");
  return found;
}

HiddenStateModel::Positions HiddenStateModel::positions(Quantity width) {
  require_room(static_cast<double>(width * states_), "the distribution of the position");
  spend(1000 + 5 * static_cast<double>(width * states_ * states_),
        "the distribution of the position");
  if (batches_) return in_batches(width);
  extend_visits(width);
  // From the state at one order to that at the next. Only the moves off the diagonal are needed.
  const Matrix& visits = visits_above_[width - 1];
  Matrix moves = product_of(visits, next_review_);
  for (std::size_t from = 0; from < states_; ++from) {
    for (std::size_t to = 0; to < states_; ++to) {
      const double chance = moves[from][to] - visits[from][to];
      moves[from][to] = chance > 1e-14 * visits[from][to] ? chance : 0;
    }
  }
  const std::vector<double> at_orders = stationary(moves);
  double cycle = 0;
  for (std::size_t from = 0; from < states_; ++from)
    cycle += at_orders[from] * sum_of(visits[from]);
  Positions found{Matrix(states_, std::vector<double>(width)), 1 / cycle, at_orders};
  for (Quantity depth = 0; depth < width; ++depth) {
    for (std::size_t from = 0; from < states_; ++from) {
      for (std::size_t state = 0; state < states_; ++state)
        found.chances[state][depth] += at_orders[from] / cycle * visits_[depth][from][state];
    }
  }
  return found;
}

std::pair<double, double> HiddenStateModel::reviews_to_cross(Quantity width) {
  if (batches_) return {width, width};  // in proportion, as the position is uniform
  extend_visits(width);
  const auto [least, most] = std::ranges::minmax(visits_above_[width - 1], {}, sum_of);
  return {sum_of(least), sum_of(most)};
}

Rates HiddenStateModel::rates(const Positions& positions, Quantity top) const {
  const auto period = static_cast<double>(period_);
  Rates rates{.demand = demand_rate_,
              .orders = positions.order_chance / period,
              .units_ordered = demand_rate_,
              .reviews = 1 / period};
  for (std::size_t state = 0; state < states_; ++state) {
    Quantity level = top + 1;
    for (const double chance : positions.chances[state]) {
      const LevelOutcome outcome = during_[state].at(--level);
      rates.on_hand += chance * outcome.on_hand;
      rates.backorders += chance * outcome.backorders;
      rates.shortage += chance *
                        (after_[state].at(level).backorders - before_[state].at(level).backorders) /
                        period;
    }
  }
  return rates;
}

// The chance of a backlog a lead time after a review, less that for the reviews that place no
// order.
double HiddenStateModel::short_deliveries(const Positions& positions, Quantity top) const {
  const Quantity width = std::ssize(positions.chances.front());
  double chance = 0;
  for (std::size_t state = 0; state < states_; ++state) {
    double unordered = 0;
    for (Quantity depth = 0; depth < width; ++depth) {
      const double here = positions.chances[state][depth];
      if (!batches_) {
        unordered = here - (depth == 0 ? positions.order_chance * positions.at_orders[state] : 0);
      } else if (depth < std::ssize(steps_)) {
        for (std::size_t from = 0; from < states_; ++from)
          unordered += positions.chances[from][depth] * steps_[depth][from][state];
      }
      chance += here * after_[state].at(top - depth + 1).empty -
                unordered * before_[state].at(top - depth + 1).empty;
    }
  }
  return chance / static_cast<double>(period_);
}

}  // namespace stockproof::detail
