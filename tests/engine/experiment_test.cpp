#include "stockproof/engine/experiment.hpp"

#include <gtest/gtest.h>
#include <sched.h>

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>
#include <thread>
#include <utility>

#include "stockproof/engine/detail/ordered_parallel.hpp"
#include "stockproof/engine/event_queue.hpp"
#include "stockproof/engine/random_stream.hpp"

namespace stockproof::engine {
namespace {

/// An M/M/1 queue with service rate 1. Its mean length is load / (1 - load).
class SingleServer final : public Replication {
 public:
  SingleServer(double load, int start, const StreamKey& key)
      : load_(load), length_(start), stream_(key) {
    events_.schedule(draw() / load_, 0, 1);
    events_.schedule(draw(), 0, -1);
  }

  std::uint64_t advance(double until, std::uint64_t max_events) override {
    for (std::uint64_t handled = 0; handled < max_events; ++handled) {
      const double before = now();
      const std::optional<int> step = events_.next_before(until);
      area_ += (now() - before) * length_;
      if (!step) return handled;
      length_ = std::max(0, length_ + *step);
      events_.schedule(now() + draw() / (*step > 0 ? load_ : 1), 0, *step);
    }
    return max_events;
  }

  [[nodiscard]] double now() const override { return events_.now(); }
  void take_totals(std::span<double> totals) override { totals[0] += std::exchange(area_, 0); }

 private:
  double draw() { return boost::random::exponential_distribution<double>()(stream_); }

  double load_;
  int length_;
  double area_ = 0;
  RandomStream stream_;
  EventQueue<int> events_;
};

Model single_server(double load, int start = 0) {
  return {.start =
              [=](std::uint64_t seed, std::uint64_t replication) {
                return std::make_unique<SingleServer>(load, start, StreamKey{seed, replication});
              },
          .total_count = 1,
          .measures = {{0}},
          .watched = {0},
          .event_rate = 1 + load};
}

void expect_length(const Outcome& outcome, double length) {
  EXPECT_NEAR(outcome.estimates[0].mean, length, 4 * outcome.estimates[0].standard_error);
}

TEST(Experiment, RunsToTheRequestedPrecision) {
  const Outcome outcome = run_experiment(single_server(0.5), {.precision = 0.01});
  EXPECT_EQ(outcome.diagnosis.ending, StopReason::kComplete);
  EXPECT_TRUE(outcome.diagnosis.precision_reached);
  EXPECT_LE(outcome.estimates[0].half_width, 0.01 * outcome.estimates[0].mean);
  expect_length(outcome, 1);
}

TEST(Experiment, WarmsUpPastAFarStart) {
  const Outcome outcome = run_experiment(single_server(0.5, 2000), {.precision = 0.02});
  EXPECT_GT(outcome.plan.warmup, 2000 / 0.5);
  expect_length(outcome, 1);
}

TEST(Experiment, GivesTheSameBitsOnAnyNumberOfThreads) {
  const Outcome one = run_experiment(single_server(0.6), {.precision = 0.02}, {.threads = 1});
  const Outcome many = run_experiment(single_server(0.6), {.precision = 0.02}, {.threads = 5});
  EXPECT_EQ(one.estimates[0].mean, many.estimates[0].mean);
  EXPECT_EQ(one.estimates[0].half_width, many.estimates[0].half_width);
  EXPECT_EQ(one.events, many.events);
}

TEST(Experiment, HoldsAGivenNumberOfReplicationsAndLengthensThem) {
  for (const std::uint64_t count : {1, 10}) {
    const Outcome outcome =
        run_experiment(single_server(0.5), {.replications = count, .precision = 0.02});
    EXPECT_EQ(outcome.plan.replications, count);
    EXPECT_EQ(outcome.diagnosis.from_batches, count == 1);
    EXPECT_TRUE(outcome.diagnosis.precision_reached);
    expect_length(outcome, 1);
  }
}

TEST(Experiment, AddsReplicationsOfAGivenHorizonOnlyIfPrecisionIsAsked) {
  EXPECT_EQ(run_experiment(single_server(0.5), {.horizon = 300}).plan.replications, 32);
  const Outcome outcome =
      run_experiment(single_server(0.5), {.horizon = 300, .warmup = 100, .precision = 0.02});
  EXPECT_EQ(outcome.plan.horizon, 300);
  EXPECT_GT(outcome.plan.replications, 32);
  EXPECT_TRUE(outcome.diagnosis.precision_reached);
}

TEST(Experiment, SaysWhenTheWorkLimitComesFirst) {
  const Outcome outcome =
      run_experiment(single_server(0.5), {.precision = 1e-4, .max_events = 1'000'000});
  EXPECT_EQ(outcome.diagnosis.ending, StopReason::kWorkLimit);
  EXPECT_FALSE(outcome.diagnosis.precision_reached);
  EXPECT_TRUE(outcome.diagnosis.settled);
  EXPECT_NEAR(static_cast<double>(outcome.events), 1e6, 2e4);
  expect_length(outcome, 1);
}

TEST(Experiment, ReportsDriftWithOrWithoutAHorizon) {
  const Outcome automatic = run_experiment(single_server(1.2), {.max_events = 1'000'000});
  EXPECT_EQ(automatic.diagnosis.ending, StopReason::kWorkLimit);
  for (const Outcome& outcome :
       {automatic, run_experiment(single_server(1.2), {.horizon = 2000})}) {
    EXPECT_TRUE(outcome.diagnosis.drifting);
    EXPECT_FALSE(outcome.diagnosis.settled);
  }
}

TEST(Experiment, NoticesAWarmUpThatIsTooShort) {
  const Outcome outcome = run_experiment(single_server(0.5, 100), {.horizon = 1000});
  EXPECT_FALSE(outcome.diagnosis.settled);
  EXPECT_FALSE(outcome.diagnosis.drifting);
}

TEST(Experiment, RunsOnToMeetRareInputs) {
  Model model = single_server(0.5);
  model.min_total_time = 5e5;
  const Outcome outcome = run_experiment(model, {.precision = 0.1});
  EXPECT_GE(outcome.plan.horizon * static_cast<double>(outcome.plan.replications), 5e5);
  EXPECT_FALSE(run_experiment(model, {.horizon = 100}).diagnosis.rare_inputs_met);
}

// With two threads, the replications in hand are cut at very different lengths.
TEST(Experiment, ManySeedsKeepTheirCoverageWhenStoppedEarly) {
  constexpr int kSeeds = 60;
  int covered = 0;
  for (int seed = 0; seed < kSeeds; ++seed) {
    std::atomic<bool> stop = false;
    const Control control{2, &stop, [&](const Progress& p) { stop = p.events >= 12'000'000; }};
    const Outcome outcome = run_experiment(single_server(0.5),
                                           {.seed = static_cast<std::uint64_t>(seed),
                                            .precision = 1e-6,
                                            .max_events = 1'000'000'000'000},
                                           control);
    EXPECT_GE(outcome.diagnosis.sample_count, 16);
    EXPECT_GT(outcome.plan.horizon, 2e6);  // far more than the pilot's
    covered += std::abs(outcome.estimates[0].mean - 1) <= outcome.estimates[0].half_width ? 1 : 0;
  }
  EXPECT_GE(covered, 0.95 * kSeeds - 5 * std::sqrt(0.95 * 0.05 * kSeeds));
}

#ifdef __linux__
TEST(Experiment, CountsOnlyTheCoresThatItMayUse) {
  std::thread([] {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
    EXPECT_EQ(detail::usable_cores(), 1);
  }).join();
}
#endif

TEST(Experiment, ReturnsEstimatesWheneverItIsStopped) {
  for (const std::uint64_t stop_at : {20'000, 1'000'000}) {
    for (const Request& request : {Request{.precision = 1e-5}, Request{.horizon = 1e5}}) {
      std::atomic<bool> stop = false;
      const Control control{1, &stop, [&](const Progress& p) { stop = p.events >= stop_at; }};
      const Outcome outcome = run_experiment(single_server(0.5), request, control);
      EXPECT_EQ(outcome.diagnosis.ending, StopReason::kInterrupted);
      EXPECT_LT(outcome.events, stop_at + 70'000);
      ASSERT_EQ(outcome.estimates.size(), 1);
      EXPECT_NEAR(outcome.estimates[0].mean, 1, 3 * outcome.estimates[0].half_width);
    }
  }
}

}  // namespace
}  // namespace stockproof::engine
