// Rydén's EM for an MMPP that starts in its steady state, sped up by Varadhan and Roland's SQUAREM.

#include <fmt/format.h>

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "fit/mmpp_evidence.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

using StateRow = Eigen::RowVector4d;

ByState in_use(const Mmpp& model) {
  ByState used = ByState::Zero();
  used.head(model.states).setOnes();
  return used;
}

// The inverse of this gives both the steady state and how it answers to each rate.
Square anchored(const Mmpp& model) {
  const ByState used = in_use(model);
  return used * used.transpose() - model.generator() / model.moves.maxCoeff() +
         Square((ByState::Ones() - used).asDiagonal());
}

StateRow steady_state(const Mmpp& model) {
  return (in_use(model).transpose() * anchored(model).inverse()).cwiseMax(0);
}

struct Scored {
  Mmpp model;
  double log_likelihood = -HUGE_VAL;
};

class LikelihoodAscent {
 public:
  LikelihoodAscent(const Series& gaps, const engine::Control& control)
      : likelihood_(gaps), control_(control) {
    const Moments moments = moments_of(gaps);
    const double rate = 1 / moments.mean;
    slowest_ = std::max(1e-11, 1e-3 / moments.count * rate);
    least_rate_ = std::max(1e-11, 1e-7 * rate);
    most_rate_ = std::min(1e11, 1e7 * rate);
  }

  /// Stops once a round gains nothing that BIC would notice, or its share of `work` is spent.
  Scored from(const Mmpp& start, double work, int most_rounds) {
    const double each =
        3 * (likelihood_.work() + 2 * static_cast<double>(likelihood_.sequence().size()));
    Scored best{bounded(start)};
    Mmpp model = best.model;
    for (int round = 0; round < std::clamp(work / each, 4.0, 1.0 * most_rounds); ++round) {
      if (control_.stopped()) throw NoAnswer("interrupted before the fit was complete");
      const Scored once = step(model);
      const double gain = once.log_likelihood - best.log_likelihood;
      if (gain > 0) best = {model, once.log_likelihood};
      if (!(gain > 1e-3)) break;
      const Scored twice = step(once.model);
      const Scored leap = step(extrapolated(model, once.model, twice.model));
      const bool landed = leap.log_likelihood >= twice.log_likelihood;
      longest_leap_ = landed ? 4 * longest_leap_ : std::max(2.0, longest_leap_ / 16);
      model = landed ? leap.model : twice.model;
    }
    longest_leap_ = 2;
    return best;
  }

 private:
  [[nodiscard]] Mmpp bounded(Mmpp model) const {
    for (int i = 0; i < model.states; ++i) {
      model.rates[i] = std::fmin(std::fmax(model.rates[i], least_rate_), most_rate_);
      for (int j = 0; j < model.states; ++j)
        model.moves(i, j) =
            i == j ? 0 : std::fmin(std::fmax(model.moves(i, j), slowest_), most_rate_);
    }
    return model;
  }

  [[nodiscard]] Mmpp extrapolated(const Mmpp& first, const Mmpp& second, const Mmpp& third) const {
    const auto logs = [](const Mmpp& model) -> Square {
      return (model.moves + Square(model.rates.asDiagonal())).cwiseMax(1e-300).array().log();
    };
    const Square pace = logs(second) - logs(first);
    const Square bend = logs(third) - logs(second) - pace;
    const double leap = std::fmax(1, std::fmin(pace.norm() / bend.norm(), longest_leap_));
    const Square values = (logs(first) + 2 * leap * pace + leap * leap * bend).array().exp();
    Mmpp model{first.states};
    model.rates.head(model.states) = values.diagonal().head(model.states);
    model.moves.topLeftCorner(model.states, model.states) =
        values.topLeftCorner(model.states, model.states);
    return bounded(model);
  }

  // The next model, with the log-likelihood of this one.
  Scored step(const Mmpp& model) {
    const std::vector<Symbol> symbols = likelihood_.symbols(model);
    const std::vector<std::size_t>& sequence = likelihood_.sequence();
    before_.resize(sequence.size());
    shrinks_.resize(sequence.size());
    const StateRow steady = steady_state(model);
    StateRow state = steady;
    double log_likelihood = 0;
    for (std::size_t t = 0; t < sequence.size(); ++t) {
      before_[t] = state;
      state = state * symbols[sequence[t]].chances;
      shrinks_[t] = 1 / state.sum();
      state *= shrinks_[t];
      log_likelihood += symbols[sequence[t]].log_scale - std::log(shrinks_[t]);
    }
    if (!std::isfinite(log_likelihood)) return {model};
    std::vector<Square> slopes(symbols.size(), Square::Zero());
    ByState after = in_use(model);
    for (std::size_t t = sequence.size(); t-- > 0;) {
      after *= shrinks_[t];
      slopes[sequence[t]].noalias() += before_[t].transpose() * after.transpose();
      after = symbols[sequence[t]].chances * after;
    }
    const HiddenTotals totals = likelihood_.totals(model, slopes);
    const ByState worth = anchored(model).inverse() * after / model.moves.maxCoeff();
    Mmpp next = model;
    for (int i = 0; i < model.states; ++i) {
      next.rates[i] = totals.arrivals[i] / totals.time[i];
      for (int j = 0; j < model.states; ++j) {
        // The first state is evidence on the rates too, for or against each.
        const double slope = steady[i] * (worth[j] - worth[i]);
        next.moves(i, j) = (totals.moves(i, j) + model.moves(i, j) * std::max(slope, 0.0)) /
                           (totals.time[i] + std::max(-slope, 0.0));
      }
    }
    return {bounded(next), log_likelihood};
  }

  GapLikelihood likelihood_;
  const engine::Control& control_;
  double slowest_ = 0;
  double least_rate_ = 0;
  double most_rate_ = 0;
  double longest_leap_ = 2;
  std::vector<StateRow> before_;
  std::vector<double> shrinks_;
};

// Rates from the quantiles of a running mean, and spells a few of its windows long.
Mmpp start_from_windows(const Series& gaps, int states, std::ptrdiff_t window) {
  const std::vector<double> means = spread_of_windows(gaps, states, window);
  Mmpp model{states};
  for (int i = 0; i < states; ++i) model.rates[i] = 1 / means[states - 1 - i];
  const double spell = 3 * static_cast<double>(window) * moments_of(gaps).mean;
  model.moves.topLeftCorner(states, states).setConstant(1 / spell / (states - 1));
  return model;
}

Json mmpp_json(const Mmpp& model) {
  std::vector<int> order(model.states);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int state) { return model.rates[state]; });
  const Square generator = model.generator();
  Json json{{"type", "mmpp"}};
  for (const int from : order) {
    json["rates"].push_back(shortened(model.rates[from]));
    Json& row = json["generator"].emplace_back();
    for (const int to : order) row.push_back(shortened(generator(from, to)));
  }
  return json;
}

void judge_gaps(const Mmpp& model, const Series& gaps, Candidate& candidate) {
  const Square d0 = model.d0();
  StateRow state = steady_state(model);
  const StateRow at_arrivals = state.cwiseProduct(model.rates.transpose()) / state.dot(model.rates);
  candidate.cdf = [=](double gap) {
    const Symbol quiet = exponential_of(d0, gap);
    return 1 - (at_arrivals * quiet.chances).sum() * std::exp(quiet.log_scale);
  };
  for (const double gap : gaps) {
    const Symbol quiet = exponential_of(d0, gap);
    state = state * quiet.chances;
    const double rank = 1 - state.sum() * std::exp(quiet.log_scale);
    candidate.ranks.emplace_back(rank, rank);
    state = state.cwiseProduct(model.rates.transpose());
    candidate.log_likelihood += quiet.log_scale + std::log(state.sum());
    state /= state.sum();
  }
}

}  // namespace

std::optional<Candidate> fit_mmpp(const Series& gaps, int states, const engine::Control& control) {
  constexpr std::ptrdiff_t kForStarts = 10'000;
  const Series part(gaps.begin(), gaps.begin() + std::min(kForStarts, std::ssize(gaps)));
  LikelihoodAscent trial(part, control);
  Scored best;
  for (const std::ptrdiff_t window : {1, 4, 16, 128}) {
    if (4 * window > std::ssize(part)) break;
    const Scored end = trial.from(start_from_windows(part, states, window), 5e6, 12);
    if (end.log_likelihood > best.log_likelihood) best = end;
  }
  if (!std::isfinite(best.log_likelihood)) return std::nullopt;
  const Mmpp model = LikelihoodAscent(gaps, control).from(best.model, 5e7, 200).model;
  Candidate candidate{fmt::format("mmpp{}", states), mmpp_json(model), states * states};
  judge_gaps(model, gaps, candidate);
  candidate.mean = 1 / steady_state(model).dot(model.rates);
  const Moments moments = moments_of(gaps);
  candidate.warnings = warnings_on_changes(
      (steady_state(model) * model.moves).sum() * moments.count * moments.mean, states);
  return candidate;
}

}  // namespace stockproof::detail
