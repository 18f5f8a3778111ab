#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "search/pattern_search.hpp"
#include "search/searches.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/simulator.hpp"

namespace stockproof::detail {
namespace {

constexpr std::uint64_t kSearchWorkLimit = 600'000'000;
constexpr double kSearchPrecision = 0.005;
constexpr double kEventsInFirstSample = 6e4;
constexpr double kSampleGrowth = 8;
constexpr double kShareBeforeSelection = 0.6;
constexpr std::size_t kMostCandidates = 24;

// A trace is left out, as a policy tuned to one history would flatter itself.
constexpr Features kSearchableFeatures = kAnyDemandModel + kAnySupply + kAnyShelfLife + kAnyPolicy +
                                         kAnyCountUnitAndStart +
                                         Features{Feature::kNetwork, Feature::kLostSales,
                                                  Feature::kCustomDemand, Feature::kBatchedReviews};

class SimulationSearch {
 public:
  SimulationSearch(const Scenario& scenario, const SearchOptions& options,
                   const engine::Control& control)
      : scenario_(scenario),
        space_(keep_only(scenario, options.optimize.fixed)),
        target_(options.min_fill_rate.value_or(0)),
        limit_(scenario.run.max_events.value_or(kSearchWorkLimit)),
        indifference_(scenario.run.precision.value_or(kSearchPrecision) / 2),
        progress_(control) {}

  SimulatedOptimum run() {
    require_opposing_costs(scenario_, space_, target_ > 0);
    std::vector<Point> leaders{space_.guess()};
    if (const auto own = own_policies(scenario_); own && space_.scenario_at(space_.point_of(*own)))
      leaders.push_back(space_.point_of(*own));
    if (!space_.scenario_at(leaders.front())) leaders.erase(leaders.begin());
    if (leaders.empty())
      throw NoAnswer("the search found no policy to start from; give one in the scenario");
    find_time_scales(leaders.front());
    leaders = explore(leaders);
    // Larger samples follow for as long as they change the answer enough to matter.
    for (double gain = 1; gain > indifference_ / 4 && can_afford_a_larger_sample();)
      gain = refine(leaders);
    return report(select(leaders));
  }

 private:
  [[nodiscard]] double share_spent() const {
    return static_cast<double>(progress_.events()) / static_cast<double>(limit_);
  }

  void find_time_scales(const Point& point) {
    Scenario start = space_.scenario_at(point).value();
    event_rate_ = Simulator(start).model().event_rate;
    if (scenario_.run.horizon) return;
    start.run = {.seed = fresh_seed(scenario_.run.seed, 0),
                 .warmup = scenario_.run.warmup,
                 .precision = 0.2,
                 .max_events = std::max<std::uint64_t>(limit_ / 16, 1000),
                 .shortcuts = scenario_.run.shortcuts};
    const Paired rough = simulate_paired({&start, 1}, start.run, progress_.control());
    progress_.count(rough.members.front().events);
    // A system near its capacity asks for more than a search can give every policy.
    warmup_ = scenario_.run.warmup.value_or(std::min(
        rough.members.front().run.warmup, static_cast<double>(limit_) / 16'000 / event_rate_));
  }

  // About `events` for one policy, in at least `replications`.
  [[nodiscard]] RunSettings sample(double events, std::uint64_t replications,
                                   double time_scale) const {
    RunSettings run = scenario_.run;
    run.seed = fresh_seed(run.seed, stage_);
    run.precision.reset();
    run.max_events.reset();
    if (run.horizon) {
      const double each = std::max(50.0, event_rate_ * (*run.horizon + run.warmup.value_or(0)));
      run.replications = std::max(replications, static_cast<std::uint64_t>(events / each));
      return run;
    }
    // A power of two gives neighbouring policies the same stretch of time.
    const double cycles = std::exp2(std::ceil(std::log2(4 * time_scale)));
    run.warmup = std::max(warmup_, cycles);
    run.stagger = cycles;
    run.horizon =
        std::max(4 * *run.warmup, events / event_rate_ / static_cast<double>(replications));
    run.replications = replications;
    return run;
  }

  Score score(const Scenario& candidate) {
    constexpr std::uint64_t kReplications = 4;
    try {
      RunSettings run =
          sample(sample_events_, kReplications, Simulator(candidate).model().time_scale);
      run.max_events = std::max<std::uint64_t>(limit_ / 8, 1'000'000);
      const Simulation result =
          simulate_together({&candidate, 1}, run, progress_.control()).front();
      progress_.count(result.events + 1000);  // setting up is work too
      progress_.set_share_done(share_spent());
      ++tried_;
      return {result.metrics.at(Metric::kCost).mean, result.metrics.at(Metric::kFillRate).mean};
    } catch (const InputError&) {
      return {};  // its cycles are too long to simulate, or it has too much in transit
    }
  }

  PatternSearch next_stage(double until_share) {
    ++stage_;
    return {space_, target_, [this](const Scenario& candidate) { return score(candidate); },
            [this, until_share] { return share_spent() > until_share; }};
  }

  std::vector<Point> explore(const std::vector<Point>& starts) {
    PatternSearch search = next_stage(0.25);
    Point start = search.lifted(starts.front());
    if (const Point own = search.lifted(starts.back()); search.is_better(own, start)) start = own;
    std::vector<Point> ends = search.descend_widely(start);
    if (!std::isfinite(search.score(ends.front()).cost))
      throw NoAnswer("the work limit is too low to simulate one policy; raise run.max_events");
    if (!search.meets_target(ends.front()))
      refuse_target(target_, search.score(ends.front()).fill_rate);
    const double near = 1.03 * search.score(ends.front()).cost;
    std::erase_if(ends, [&](const Point& end) { return search.score(end).cost > near; });
    return ends;
  }

  [[nodiscard]] bool can_afford_a_larger_sample() const {
    const double events =
        kSampleGrowth * sample_events_ * 4 * static_cast<double>(space_.moves().size());
    return space_.size() > 0 &&
           share_spent() + events / static_cast<double>(limit_) < kShareBeforeSelection;
  }

  // Returns the share of the cost that it saved over the leader.
  double refine(std::vector<Point>& leaders) {
    sample_events_ *= kSampleGrowth;
    PatternSearch search = next_stage(kShareBeforeSelection);
    const double before = search.score(search.lifted(leaders.front())).cost;
    Point best = leaders.front();
    for (const Point& leader : leaders) {
      if (const Point start = search.lifted(leader); search.is_better(start, best)) best = start;
    }
    best = search.descend(best, 4);
    std::erase(leaders, best);
    leaders.insert(leaders.begin(), best);
    // One quiet stage on a small sample may be luck.
    return stage_ < 3 || !std::isfinite(before) ? 1 : 1 - search.score(best).cost / before;
  }

  [[nodiscard]] std::vector<Point> candidates_around(const std::vector<Point>& leaders) const {
    std::vector<Point> candidates;
    const auto add = [&](const Point& point) {
      if (candidates.size() < kMostCandidates && std::ranges::count(candidates, point) == 0 &&
          space_.scenario_at(point))
        candidates.push_back(point);
    };
    for (std::size_t i = 0; i < std::min<std::size_t>(leaders.size(), 3); ++i) add(leaders[i]);
    for (Quantity step = 1; target_ > 0 && step <= 16; step *= 2)
      add(moved(leaders.front(), space_.lift(), step));
    for (const Move& move : space_.moves()) {
      for (const Quantity sign : {1, -1})
        add(moved(leaders.front(), move.direction, sign * std::max<Quantity>(1, move.scale / 8)));
    }
    return candidates;
  }

  Selection select(const std::vector<Point>& leaders) {
    constexpr std::uint64_t kFirstReplications = 16;
    const std::vector<Point> candidates = candidates_around(leaders);
    compared_ = candidates.size();
    ++stage_;
    const double cycle = Simulator(space_.scenario_at(leaders.front()).value()).model().time_scale;
    const double affordable = static_cast<double>(limit_) / 16 / static_cast<double>(compared_);
    const RunSettings run =
        sample(std::min(sample_events_ / 4, affordable), kFirstReplications, cycle);
    return select_best(space_, candidates, run, indifference_, target_, limit_, progress_);
  }

  SimulatedOptimum report(const Selection& selection) {
    Scenario winner = space_.scenario_at(selection.winner).value();
    if (!winner.run.horizon) winner.run.max_events = scenario_.run.max_events.value_or(limit_ / 3);
    SimulatedOptimum optimum{.policies = space_.policies_at(selection.winner),
                             .simulation = simulate(winner, progress_.control()),
                             .selected = selection.complete,
                             .policies_tried = tried_};
    progress_.count(optimum.simulation.events);
    std::vector<std::string>& notes = optimum.simulation.notes;
    notes.push_back(selection.complete
                        ? fmt::format("With 95% confidence, this is within {:g}% of the best of "
                                      "the last {} candidates{}. A "
                                      "policy that the search did not reach could be better.",
                                      100 * indifference_, compared_,
                                      target_ > 0 ? ", and meets the target" : "")
                        : fmt::format("The work limit ended the choice among the last {} "
                                      "candidates, so one of them may be over "
                                      "{:g}% cheaper. Raise run.max_events to go on.",
                                      compared_, 100 * indifference_));
    if (!selection.meets_target)
      notes.emplace_back("The fill rate was not confirmed to meet the target.");
    if (own_policies(scenario_)) {
      const Paired paired =
          simulate_paired(std::array{scenario_, winner}, winner.run, progress_.control());
      progress_.count(paired.members.front().events);
      optimum.current_cost = paired.members.front().metrics.at(Metric::kCost);
      optimum.saving = paired.cost_gaps[0][1];
    }
    optimum.events = progress_.events();
    return optimum;
  }

  const Scenario& scenario_;
  PolicySpace space_;
  double target_;
  std::uint64_t limit_;
  double indifference_;
  ProgressMeter progress_;
  double event_rate_ = 1;
  double warmup_ = 0;
  double sample_events_ = kEventsInFirstSample;
  std::uint64_t stage_ = 0;
  std::uint64_t tried_ = 0;
  std::size_t compared_ = 0;
};

}  // namespace

SimulatedOptimum search_by_simulation(const Scenario& scenario, const SearchOptions& options,
                                      const engine::Control& control) {
  if (const Features beyond = features_of(scenario) - kSearchableFeatures; !beyond.empty())
    throw NoAnswer(fmt::format("the search by simulation needs {}",
                               assumption_against(beyond.list().front())));
  return SimulationSearch(scenario, options, control).run();
}

}  // namespace stockproof::detail
