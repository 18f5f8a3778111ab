#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "search/policy_shape.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {

/// A value for each free parameter. A delay or a real target is counted in small steps.
using Point = std::vector<Quantity>;

Point moved(Point point, const Point& direction, Quantity times);

struct Move {
  Point direction;
  Quantity scale = 1;  ///< a distance along it that makes a real difference
};

/// The parameters that a single node's policy leaves out, and the ways to move among them.
class PolicySpace {
 public:
  /// With `free_cap`, `max_order` is one of them. With `by_period`, each also has an offset in each
  /// period or, where those are many, in each of a few runs of them.
  explicit PolicySpace(Scenario open, bool free_cap = false, bool by_period = false);

  [[nodiscard]] std::size_t size() const { return coordinates_.size(); }
  [[nodiscard]] bool is_by_period() const { return runs_ > 0; }
  [[nodiscard]] const std::vector<Move>& moves() const { return moves_; }
  /// The move that gives more stock; it is 0 if nothing free does.
  [[nodiscard]] const Point& lift() const { return lift_; }

  /// How many lifts make a real difference.
  [[nodiscard]] Quantity level_scale() const { return level_scale_; }
  /// The steps of stock in one lift.
  [[nodiscard]] double stock_in_lift() const;

  /// By rules of thumb.
  [[nodiscard]] Point guess() const;
  [[nodiscard]] Point point_of(const Policy& own) const;
  /// With the free order quantity, or each gap from s to S, scaled.
  [[nodiscard]] Point with_lots_times(const Point& point, double factor) const;
  [[nodiscard]] Point with_lot(const Point& point, Quantity lot) const;
  /// Those that may lie in other valleys of the cost, such as a lot that lasts one more review.
  [[nodiscard]] std::vector<Point> other_lots(const Point& point) const;

  [[nodiscard]] Policy policy_at(const Point& point) const;
  /// Empty where the policy has no meaning or no steady state.
  [[nodiscard]] std::optional<Scenario> scenario_at(const Point& point) const;

 private:
  using Role = ParameterRole;
  struct Coordinate {
    const PolicyParameter* parameter;
    std::size_t state;
    double step = 1;                 ///< of a real parameter
    std::optional<std::size_t> run;  ///< of periods, if it is an offset
  };

  void add_coordinates(const FirstGuess& guess, bool free_cap);
  [[nodiscard]] Point along(Role role, std::optional<std::size_t> state = {}) const;
  void add_offsets();
  [[nodiscard]] std::size_t run_of(std::size_t period) const {
    return period * runs_ / shape_.periods();
  }
  [[nodiscard]] Policy plain_at(const Point& point) const;
  [[nodiscard]] Point with_plain(Point point, const Policy& plain) const;
  void add_moves(const FirstGuess& guess);
  [[nodiscard]] Point with_lots(const Point& point,
                                const std::function<Quantity(Quantity)>& changed) const;
  void add_move(const Point& direction, Quantity scale);

  Scenario open_;
  PolicyShape shape_;
  std::size_t runs_ = 0;
  Policy guessed_;
  std::vector<Coordinate> coordinates_;
  std::vector<Move> moves_;
  Point lift_;
  Quantity level_scale_ = 1;
};

}  // namespace stockproof::detail
