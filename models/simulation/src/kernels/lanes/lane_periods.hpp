#pragma once

// The periods of several paths at once, with no branch that depends on a path. All amounts are
// whole, so every kind of vector gives the same figures.

#include <algorithm>
#include <cstring>
#include <type_traits>

#include "kernels/lanes/lane_amounts.hpp"

// Vectors pass only between functions that are inlined, so how calls pass them does not matter.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace stockproof::detail {

using Ageing = LanePlan::Ageing;

template <class Value, std::size_t kBytes>
struct VectorOf {
  typedef Value Type __attribute__((vector_size(kBytes)));  // NOLINT(modernize-use-using): for GCC
};

/// Runs as many lanes as a vector of `kBytes` holds. Its members are copies, which the compiler can
/// keep in registers. With `kVaries`, each period has its own levels and sums.
template <class Amount, std::size_t kBytes, Ageing kAgeing, bool kScatters, bool kVaries>
class LanePeriods {
 public:
  static constexpr std::size_t kWidth = kBytes / sizeof(Amount);

  [[gnu::always_inline]] LanePeriods(LaneAmounts<Amount>& amounts, const LaneStretch& stretch,
                                     std::size_t first_lane)
      : amounts_(amounts), stretch_(stretch), plan_(*stretch.plan), lane_(first_lane) {}

  [[gnu::always_inline]] void run() {
    const std::int64_t lead_time = plan_.lead_time;
    const std::int64_t review_period = plan_.review_period;
    const bool is_instant = plan_.is_instant;
    const Vector lowest_net = all(plan_.loses ? 0 : -kNever);
    std::int64_t next_review = stretch_.first_review;
    const auto* demands = first_demands();
    const std::int64_t end = stretch_.end;
    for (std::int64_t now = stretch_.first; now < end; ++now, demands += kLanes) {
      if constexpr (kVaries) start_period();
      // A delivery leaves the position alone, so the review may come first. Then an order with no
      // lead time needs no second round of deliveries.
      if (now == next_review) [[likely]] {
        next_review += review_period;
        const Vector order = decide();
        position_ += order;
        accrue(orders_, Sums::kOrders, one_where_positive(order));
        if constexpr (kVaries) accrue(orders_, Sums::kOrdered, order);
        if constexpr (kScatters) {
          scatter(order, now);
        } else {
          store(order, slots_[(now + lead_time) & last_slot_].units);
        }
      }
      const Vector delivered = take_deliveries(slots_[now & last_slot_]);
      const Vector demand = as_amounts(demands);
      const Vector before = net_ + delivered;
      const Vector left = net_ + (delivered - demand);
      const Vector lacking = least(demand, most(-left, Vector()));
      net_ = most(left, lowest_net);
      short_cycles_ += one_where_positive(least(delivered, shortfall_));
      shortfall_ = most(delivered > 0 ? Vector() : shortfall_, -left);
      if (is_instant) [[unlikely]] {
        events_ += one_where_positive(lacking);
      }
      if constexpr (kAgeing != Ageing::kNone) expire(delivered);
      position_ += net_ - before;
      accrue(demanded_, Sums::kDemanded, demand);
      accrue(short_units_, Sums::kShort, lacking);
      accrue(net_sum_, Sums::kNet, net_);
      accrue(on_hand_sum_, Sums::kOnHand, most(net_, Vector()));
    }
    save();
  }

 private:
  using Vector = typename VectorOf<Amount, kBytes>::Type;
  using Floats = typename VectorOf<float, kBytes>::Type;
  using Slot = typename LaneAmounts<Amount>::Slot;
  static constexpr bool kIsNarrow = std::is_integral_v<Amount>;
  using Real = std::conditional_t<kIsNarrow, float, double>;
  using Sums = LanePeriodSums<Amount>;
  using Levels = LaneLevels<Amount, Real>;

  // Narrow amounts never come near the limit that this puts on a constant.
  [[gnu::always_inline]] static Vector all(double value) {
    return static_cast<Amount>(kIsNarrow ? std::clamp(value, -0x1p30, 0x1p30) : value) - Vector();
  }
  [[gnu::always_inline]] static Vector least(const Vector& a, const Vector& b) {
    return a < b ? a : b;
  }
  [[gnu::always_inline]] static Vector most(const Vector& a, const Vector& b) {
    return a > b ? a : b;
  }
  [[gnu::always_inline]] static Vector one_where_positive(const Vector& amounts) {
    if constexpr (kIsNarrow) return -(amounts > 0);
    return amounts > 0 ? all(1) : Vector();
  }

  template <class Lanes = Vector>
  [[gnu::always_inline]] static Lanes load_from(const void* first) {
    Lanes lanes{};
    std::memcpy(&lanes, first, sizeof lanes);
    return lanes;
  }
  [[nodiscard, gnu::always_inline]] Vector load(const ByLane<Amount>& from) const {
    return load_from(&from[lane_]);
  }
  [[gnu::always_inline]] void store(const Vector& lanes, ByLane<Amount>& to) const {
    std::memcpy(&to[lane_], &lanes, sizeof lanes);
  }

  [[nodiscard, gnu::always_inline]] const Levels* first_levels() const {
    if constexpr (kIsNarrow) {
      return plan_.narrow_levels.data();
    } else {
      return plan_.wide_levels.data();
    }
  }

  // GCC builds a vector from a scalar in halves, through memory, where a loop becomes one
  // broadcast.
  [[gnu::always_inline]] static Vector spread(Amount value) {
    std::array<Amount, kWidth> lanes;
#pragma GCC unroll 1
    for (Amount& lane : lanes) lane = value;
    return load_from(lanes.data());
  }

  [[gnu::always_inline]] void start_period() {
    const Levels& levels = levels_[turn_];
    reorder_point_ = spread(levels.reorder_point);
    amount_ = spread(levels.amount);
    max_order_ = spread(levels.max_order);
    reciprocal_ = levels.reciprocal;
    sums_ = first_sums_ + (turn_ & sums_mask_);
    turn_ = turn_ + 1 == turns_ ? 0 : turn_ + 1;
  }

  [[gnu::always_inline]] void accrue(Vector& total, typename Sums::Sum sum, const Vector& more) {
    if constexpr (kVaries) {
      store(load(sums_->sums[sum]) + more, sums_->sums[sum]);
    } else {
      total += more;
    }
  }

  [[nodiscard, gnu::always_inline]] const auto* first_demands() const {
    if constexpr (kIsNarrow) {
      return stretch_.demand->narrow_row(stretch_.first) + lane_;
    } else {
      return stretch_.demand->wide_row(stretch_.first) + lane_;
    }
  }

  [[gnu::always_inline]] static Vector as_amounts(const std::int32_t* quantities) {
    return load_from(quantities);
  }
  // Only AVX-512 can convert them, but a number below 2^52 fits in the low bits of 2^52.
  [[gnu::always_inline]] static Vector as_amounts(const Quantity* quantities) {
    const auto bits = load_from<typename VectorOf<Quantity, kBytes>::Type>(quantities);
    return reinterpret_cast<Vector>(bits | 0x4330000000000000) - 0x1p52;
  }

  [[nodiscard, gnu::always_inline]] Vector decide() const {
    if constexpr (!kIsNarrow) {
      if (rule_ == LanePlan::Rule::kGiven)
        return least(as_amounts(stretch_.orders + lane_), max_order_);
    }
    Vector wanted = rule_ == LanePlan::Rule::kBatches ? in_batches() : amount_ - position_;
    if (raises_) [[unlikely]] {
      wanted = rounded_up(most(wanted, smallest_), multiple_, per_multiple_);
    }
    return position_ > reorder_point_ ? Vector() : least(wanted, max_order_);
  }

  [[nodiscard, gnu::always_inline]] Vector in_batches() const {
    // One is usually enough, and then the next period need not wait for a quotient.
    using Words = typename VectorOf<std::uint64_t, kBytes>::Type;
    const auto is_deep = reinterpret_cast<Words>(reorder_point_ - amount_ >= position_);
    std::uint64_t any = 0;
    for (std::size_t i = 0; i < kBytes / 8; ++i) any |= is_deep[i];
    if (any == 0) return amount_;
    return rounded_up(reorder_point_ + 1 - position_, amount_, reciprocal_);
  }

  // Taking a half from the units keeps their quotient clear of whole numbers, and so of rounding.
  [[gnu::always_inline]] static Vector rounded_up(const Vector& units, const Vector& multiple,
                                                  Real reciprocal) {
    if constexpr (kIsNarrow) {
      const Vector twice = (units + units) + (2 * multiple - 1);
      const Floats quotient = __builtin_convertvector(twice, Floats) * (reciprocal / 2);
      return __builtin_convertvector(quotient, Vector) * multiple;
    } else {  // adding 2^52 rounds to the nearest
      return ((units + (multiple - 1) / 2) * reciprocal + 0x1p52 - 0x1p52) * multiple;
    }
  }

  [[gnu::always_inline]] void scatter(const Vector& order, std::int64_t now) {
    ByLane<Amount> units;
    ByLane<Amount> counts;
    store(order, units);
    store(one_where_positive(order), counts);
    LaneLeadTimes& lead_times = *lead_times_;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kWidth; ++i) {
      const std::size_t lane = lane_ + i;
      const Quantity lead_time = lead_times.times[lead_times.next[lane]];
      if (static_cast<std::size_t>(lead_time) > last_slot_) [[unlikely]] {
        lead_times.add_late(now + lead_time, static_cast<double>(units[lane]), lane);
        continue;
      }
      Slot& slot = slots_[(now + lead_time) & last_slot_];
      slot.units[lane] += units[lane];
      slot.deliveries[lane] += counts[lane];
    }
    using Places = typename VectorOf<std::int32_t, 4 * kWidth>::Type;
    const Places next = load_from<Places>(&lead_times.next[lane_]) +
                        __builtin_convertvector(one_where_positive(order), Places);
    std::memcpy(&lead_times.next[lane_], &next, sizeof next);
  }

  [[gnu::always_inline]] Vector take_deliveries(Slot& slot) {
    const Vector units = load(slot.units);
    store(Vector(), slot.units);
    cycles_ += one_where_positive(units);
    if constexpr (kScatters) {
      events_ += load(slot.deliveries);
      store(Vector(), slot.deliveries);
    }
    return units;
  }

  // What may stay is the part of the pile above the units that came a life ago.
  [[gnu::always_inline]] void expire(const Vector& delivered) {
    const std::size_t oldest = age_ + 1 == life_ ? 0 : age_ + 1;
    if constexpr (kAgeing == Ageing::kFifo) base_ += delivered;
    const Vector top = kAgeing == Ageing::kFifo ? base_ : base_ + most(net_, Vector());
    store(top, tops_[age_]);
    Vector old = load(tops_[oldest]);
    if constexpr (kAgeing == Ageing::kLifo) {
      // Those units reach up to the lowest that the top has been since. Van Herk's method finds
      // that from the least in this round of periods, and the least in the last round's end.
      lowest_top_ = age_ == 0 ? top : least(lowest_top_, top);
      old = least(old, lowest_top_);
      if (oldest == 0) end_round(top);
    }
    const Vector kept = least(net_, top - old);
    const Vector waste = net_ - kept;
    net_ = kept;
    accrue(wasted_, Sums::kWasted, waste);
    if constexpr (kAgeing == Ageing::kLifo) base_ += waste;
    events_ += one_where_positive(waste);
    age_ = oldest;
  }

  [[gnu::always_inline]] void end_round(const Vector& top) {
    Vector lowest = top;
    for (std::size_t age = life_ - 1; age-- > 1;) {
      lowest = least(lowest, load(tops_[age]));
      store(lowest, tops_[age]);
    }
  }

  [[gnu::always_inline]] void save() const {
    store(net_, amounts_.net);
    store(position_, amounts_.position);
    store(on_hand_sum_, amounts_.sums.on_hand);
    store(net_sum_, amounts_.sums.net);
    store(demanded_, amounts_.sums.demanded);
    store(short_units_, amounts_.sums.short_units);
    store(orders_, amounts_.sums.orders);
    store(cycles_, amounts_.sums.cycles);
    store(short_cycles_, amounts_.sums.short_cycles);
    store(shortfall_, amounts_.shortfall);
    store(kScatters ? events_ : events_ + cycles_, amounts_.events);
    if constexpr (kAgeing == Ageing::kNone) return;
    store(wasted_, amounts_.sums.wasted);
    store(base_, amounts_.base);
    store(lowest_top_, amounts_.lowest_top);
  }

  LaneAmounts<Amount>& amounts_;
  const LaneStretch& stretch_;
  const LanePlan& plan_;
  std::size_t lane_;

  LanePlan::Rule rule_ = plan_.rule;
  Vector reorder_point_ = all(plan_.levels.reorder_point);
  Vector amount_ = all(plan_.levels.amount);
  Vector max_order_ = all(plan_.levels.max_order);
  Real reciprocal_ = static_cast<Real>(plan_.levels.reciprocal);
  bool raises_ = plan_.raises;
  Vector smallest_ = all(static_cast<double>(plan_.model->sizes.smallest));
  Vector multiple_ = all(static_cast<double>(plan_.model->sizes.multiple));
  Real per_multiple_ = static_cast<Real>(1 / static_cast<double>(plan_.model->sizes.multiple));
  Slot* slots_ = amounts_.slots.data();
  std::size_t last_slot_ = plan_.slots - 1;
  LaneLeadTimes* lead_times_ = stretch_.lead_times;
  ByLane<Amount>* tops_ = amounts_.tops.data();
  std::size_t life_ = plan_.life;
  std::size_t age_ = stretch_.age;
  const Levels* levels_ = first_levels();
  std::size_t turns_ = plan_.wide_levels.size();
  std::size_t turn_ = kVaries ? stretch_.first % turns_ : 0;
  Sums* first_sums_ = amounts_.by_period.data();
  std::size_t sums_mask_ = amounts_.by_period.size() > 1 ? SIZE_MAX : 0;
  Sums* sums_ = nullptr;

  Vector net_ = load(amounts_.net);
  Vector position_ = load(amounts_.position);
  Vector shortfall_ = load(amounts_.shortfall);
  Vector base_ = load(amounts_.base);
  Vector lowest_top_ = load(amounts_.lowest_top);

  Vector on_hand_sum_{};
  Vector net_sum_{};
  Vector demanded_{};
  Vector short_units_{};
  Vector wasted_{};
  Vector orders_{};
  Vector cycles_{};
  Vector short_cycles_{};
  Vector events_{};
};

}  // namespace stockproof::detail
