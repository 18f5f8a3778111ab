#include "demand/period_arrivals.hpp"

#include <boost/random/uniform_01.hpp>
#include <utility>
#include <vector>

#include "random/tables_in_turn.hpp"
#include "random/whole_sampler.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/markov_matrices.hpp"
#include "stockproof/detail/smoothed_path.hpp"

namespace stockproof::detail {
namespace {

class ConstantQuantities final : public PeriodQuantities {
 public:
  explicit ConstantQuantities(Quantity quantity) : quantity_(quantity) {}

  void fill(const Column& column) override {
    const Quantity quantity = quantity_;
    const Column to = column;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < to.count; ++i) to[i] = quantity;
  }

 private:
  Quantity quantity_;
};

class IndependentQuantities final : public PeriodQuantities {
 public:
  IndependentQuantities(const WholeSampler& quantity, const engine::StreamKey& key)
      : quantity_(quantity), stream_(key) {}

  void fill(const Column& column) override { quantity_.fill(stream_, column); }

 private:
  const WholeSampler& quantity_;
  BlockStream stream_;
};

class SeasonalQuantities final : public PeriodQuantities {
 public:
  SeasonalQuantities(const TablesInTurn& tables, const engine::StreamKey& key)
      : tables_(tables), stream_(key) {}

  void fill(const Column& column) override {
    tables_.fill(period_, stream_, column);
    period_ += column.count;
  }

 private:
  const TablesInTurn& tables_;
  BlockStream stream_;
  std::size_t period_ = 0;
};

class ReplayedQuantities final : public PeriodQuantities {
 public:
  explicit ReplayedQuantities(std::span<const Arrival> history) : left_(history) {}

  void fill(const Column& column) override {
    const std::span<const Arrival> next = left_.first(std::min(column.count, left_.size()));
    const Column to = column;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < next.size(); ++i) to[i] = next[i].size;
    for (std::size_t i = next.size(); i < column.count; ++i) column[i] = 0;
    left_ = left_.subspan(next.size());
  }

 private:
  std::span<const Arrival> left_;
};

struct HiddenChain {
  static constexpr std::size_t kCells = 1024;
  static constexpr std::uint8_t kSplitCell = 255;

  explicit HiddenChain(const PeriodArrivals& arrivals) : start(stationary(arrivals.transitions)) {
    for (const std::vector<double>& row : arrivals.transitions) next.emplace_back(row);
    for (const Schedule<Distribution>& schedule : arrivals.by_period)
      seasons.push_back(single_draws(schedule));
    for (std::size_t state = 0; seasons.empty() && state < next.size(); ++state)
      quantities.emplace_back(arrivals.by_state[state], Rounding::kNearest,
                              QuantityTable::Use::kSingleDraws);
    for (int i = 0; i < static_cast<int>(kCells); ++i) {
      const double cell = i;
      for (const DiscreteSampler& row : next) {
        const std::size_t state = row.pick(cell / kCells);
        const bool is_whole = state == row.pick((cell + 1) / kCells);
        next_by_cell.push_back(is_whole ? static_cast<std::uint8_t>(state) : kSplitCell);
      }
    }
  }

  DiscreteSampler start;
  std::vector<DiscreteSampler> next;
  /// By the cell of the unit interval that a uniform draw falls in, and then by state.
  std::vector<std::uint8_t> next_by_cell;
  /// By state. It has one list or the other.
  std::vector<WholeSampler> quantities;
  std::vector<Schedule<WholeSampler>> seasons;
};

/// No policy is told its state.
class HiddenStateQuantities final : public PeriodQuantities {
 public:
  HiddenStateQuantities(const HiddenChain& chain, const engine::StreamKey& key)
      : chain_(chain), stream_(key), state_(chain.start.pick(uniform())) {}

  void fill(const Column& column) override {
    for (std::size_t done = 0; done < column.count; done += kBlock, period_ += kBlock) {
      const Column block{&column[done], kBlock, column.stride};
      if (chain_.seasons.empty()) {
        fill_block(block,
                   [quantities = chain_.quantities.data()](std::size_t state, std::size_t)
                       -> const WholeSampler& { return quantities[state]; });
      } else {
        fill_block(block, [this](std::size_t state, std::size_t i) -> const WholeSampler& {
          return chain_.seasons[state].at(static_cast<double>(period_ + i));
        });
      }
    }
  }

 private:
  void fill_block(Column column, const auto& sampler_of) {
    std::array<std::uint64_t, kBlock + kBlock / 4> words;  // 16 bits for each move come last
    stream_.fill_bits(words);
    const std::size_t states = chain_.next.size();
    const std::uint8_t* const next_by_cell = chain_.next_by_cell.data();
    std::size_t state = state_;
    for (std::size_t i = 0; i < kBlock; ++i) {
      column[i] = sampler_of(state, i).draw(words[i], stream_);
      const std::size_t cell = (words[kBlock + i / 4] >> (i % 4 * 16)) % HiddenChain::kCells;
      const std::uint8_t next = next_by_cell[cell * states + state];
      state = next != HiddenChain::kSplitCell ? next : move_within(cell, state);
    }
    state_ = state;
  }

  [[gnu::cold]] std::size_t move_within(std::size_t cell, std::size_t state) {
    return chain_.next[state].pick((static_cast<double>(cell) + uniform()) / HiddenChain::kCells);
  }

  double uniform() { return boost::random::uniform_01<double>()(stream_.single); }

  const HiddenChain& chain_;
  BlockStream stream_;
  std::size_t state_;
  std::size_t period_ = 0;
};

struct SmoothedSeasons {
  explicit SmoothedSeasons(const Demand& demand)
      : start(*smoothed_level(demand), mean(demand.size)) {
    const auto& schedules = std::get<PeriodArrivals>(demand.arrivals).by_period;
    const Schedule<Distribution> quantities =
        schedules.empty() ? Schedule<Distribution>{{demand.size}} : schedules.front();
    moments.length = quantities.length;
    for (const Distribution& quantity : quantities.by_period)
      moments.by_period.emplace_back(mean(quantity), variance(quantity));
  }

  SmoothedPath start;
  Schedule<std::pair<double, double>> moments;
};

class SmoothedQuantities final : public PeriodQuantities {
 public:
  SmoothedQuantities(const SmoothedSeasons& seasons, const engine::StreamKey& key)
      : seasons_(seasons), path_(seasons.start), stream_(key) {}

  void fill(const Column& column) override {
    for (std::size_t i = 0; i < column.count; ++i) {
      const auto [mean, variance] = seasons_.moments.at(static_cast<double>(period_++));
      column[i] = path_.draw(mean, variance, stream_);
    }
  }

 private:
  const SmoothedSeasons& seasons_;
  SmoothedPath path_;
  engine::RandomStream stream_;
  std::size_t period_ = 0;
};

class PeriodProcess final : public ArrivalProcess {
 public:
  explicit PeriodProcess(std::unique_ptr<PeriodQuantities> quantities)
      : quantities_(std::move(quantities)) {}

  void fill(ArrivalBlock& block) override {
    block.gaps.fill(1);
    block.gaps[0] = std::exchange(first_gap_, 1);
    quantities_->fill({block.sizes.data(), kBlock});
  }

 private:
  std::unique_ptr<PeriodQuantities> quantities_;
  double first_gap_ = 0;
};

// For quantities whose constructor takes what the paths share, and a key.
template <class Quantities, class Shared>
PeriodFactory paths_sharing(Shared shared) {
  return [held = std::make_shared<const Shared>(std::move(shared))](const engine::StreamKey& key) {
    return std::make_unique<Quantities>(*held, key);
  };
}

}  // namespace

PeriodFactory period_quantities(const Demand& demand) {
  if (demand.source) {
    return [history = demand.source->history](const engine::StreamKey& /*key*/) {
      return std::make_unique<ReplayedQuantities>(*history);
    };
  }
  const auto& arrivals = std::get<PeriodArrivals>(demand.arrivals);
  if (arrivals.smoothed) return paths_sharing<SmoothedQuantities>(SmoothedSeasons(demand));
  if (!arrivals.by_state.empty())
    return paths_sharing<HiddenStateQuantities>(HiddenChain(arrivals));
  if (!arrivals.by_period.empty()) {
    return [tables = TablesInTurn::of(arrivals.by_period.front())](const engine::StreamKey& key) {
      return std::make_unique<SeasonalQuantities>(*tables, key);
    };
  }
  if (const std::optional<double> value = constant_value(demand.size)) {
    return [quantity = to_quantity(*value)](const engine::StreamKey& /*key*/) {
      return std::make_unique<ConstantQuantities>(quantity);
    };
  }
  return paths_sharing<IndependentQuantities>(WholeSampler(demand.size, Rounding::kNearest));
}

ArrivalFactory period_arrivals(PeriodFactory quantities) {
  return [start = std::move(quantities)](const engine::StreamKey& key) {
    return std::make_unique<PeriodProcess>(start(key));
  };
}

}  // namespace stockproof::detail
