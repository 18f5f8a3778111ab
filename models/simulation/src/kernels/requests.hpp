#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "kernels/unit_matching.hpp"
#include "world/calendar.hpp"

namespace stockproof::detail {

/// When an event happens, and its place in the order of ties.
struct Moment {
  Moment() = default;
  Moment(double at, EventKind kind, Index point)
      : time(at), rank(static_cast<std::uint32_t>(kind) << 24U | point) {}

  friend bool operator<(const Moment& a, const Moment& b) {
    return a.time <= b.time && (a.time < b.time || a.rank < b.rank);
  }

  double time = 0;
  std::uint32_t rank = 0;
};

/// Units asked of a stock point, within the event that set off the chain of orders.
struct Request : Moment {
  Index buyer = 0;  ///< or BackorderQueue::kCustomers
  Quantity units = 0;
};

/// A stable sort of a window's requests. Their times are spread about evenly, so dealing them into
/// buckets leaves little to compare.
class RequestSorter {
 public:
  void sort(std::vector<Request>& requests, TimeWindow window) {
    if (std::is_sorted(requests.begin(), requests.end())) return;
    deal(requests, window);
    std::size_t moves_left = 8 * requests.size();  // many ties would take quadratic time
    for (auto next = requests.begin() + 1; next != requests.end(); ++next) {
      if (!(*next < next[-1])) continue;
      const Request request = *next;
      auto place = next;
      for (; place != requests.begin() && request < place[-1]; --place) *place = place[-1];
      *place = request;
      const auto moves = static_cast<std::size_t>(next - place);
      if (moves > moves_left) return std::stable_sort(requests.begin(), requests.end());
      moves_left -= moves;
    }
  }

 private:
  void deal(std::vector<Request>& requests, TimeWindow window) {
    const std::size_t buckets = 2 * requests.size();
    const double scale = static_cast<double>(buckets) / std::max(window.end - window.start, 1e-200);
    const auto bucket_of = [&](const Request& request) {
      return static_cast<std::int64_t>((request.time - window.start) * scale);
    };
    places_.assign(buckets + 1, 0);  // rounding may reach the last
    for (const Request& request : requests) ++places_[bucket_of(request)];
    std::exclusive_scan(places_.begin(), places_.end(), places_.begin(), std::uint32_t{0});
    dealt_.resize(requests.size());
    for (const Request& request : requests) dealt_[places_[bucket_of(request)]++] = request;
    requests.swap(dealt_);
  }

  std::vector<std::uint32_t> places_;
  std::vector<Request> dealt_;
};

}  // namespace stockproof::detail
