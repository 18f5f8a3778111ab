#pragma once

#include <vector>

#include "plan/forecast.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// When a node can order, how long its orders take, and which periods each must therefore cover.
class Reviews {
 public:
  /// The node must outlive it. Throws InputError if a cover is too long.
  explicit Reviews(const Node& node);

  static constexpr std::size_t kLongestCover = 1000;

  [[nodiscard]] bool can_order(std::size_t time) const;
  /// The periods until it next can.
  [[nodiscard]] std::size_t gap_after(std::size_t time) const;
  [[nodiscard]] std::size_t usual_gap() const { return usual_gap_; }

  /// The mean, to the nearest period.
  [[nodiscard]] std::size_t lead_time() const { return lead_time_; }
  [[nodiscard]] double lead_time_variance() const { return lead_time_variance_; }
  /// The chance that an order has come after 0, 1, ... periods, up to the first that is certain.
  [[nodiscard]] const std::vector<double>& arrived_by() const { return arrived_by_; }
  [[nodiscard]] bool is_lead_time_random() const { return lead_time_variance_ > 0; }

  /// Each order serves one period, and nothing is carried over.
  [[nodiscard]] bool is_newsvendor() const { return is_newsvendor_; }
  /// The stock in each period is a level less the demand since the review, as `OrderCover` needs.
  [[nodiscard]] bool has_plain_stock() const;
  /// For the usual gap.
  [[nodiscard]] Cover cover() const;

 private:
  const Node& node_;
  std::size_t period_;
  std::size_t usual_gap_ = 1;
  std::vector<double> arrived_by_;
  std::size_t lead_time_ = 0;
  double lead_time_variance_ = 0;
  bool is_newsvendor_ = false;
};

}  // namespace stockproof::detail
