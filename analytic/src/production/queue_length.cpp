// With a(j) = P(more than j arrivals in a service), crossings of each level balance when
//
//   (1 - a(0)) p(n) = p(0) a(n - 1) + p(1) a(n - 1) + p(2) a(n - 2) + ... + p(n - 1) a(1).
//
// Summing this once and twice over n gives the mass and the excess beyond the table. All three add
// only positive terms, so they hold their accuracy at any load and level.

#include "production/queue_length.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "numerics/work.hpp"
#include "production/arrival_counts.hpp"

namespace stockproof::detail {
namespace {

// p(0) w(n) + p(1) w(n) + p(2) w(n - 1) + ... + p(n) w(1), with w 0 past its end.
double crossings(const std::vector<double>& p, const std::vector<double>& w) {
  const std::size_t n = p.size() - 1;
  double sum = n < w.size() ? p[0] * w[n] : 0;
  const std::size_t terms = std::min(n + 1, w.size());
  for (std::size_t j = 1; j < terms; ++j) sum += p[n + 1 - j] * w[j];
  return sum;
}

std::vector<double> tail_sums(std::vector<double> terms, double rest) {
  for (std::size_t i = terms.size(); i-- > 0;) rest = terms[i] += rest;
  return terms;
}

}  // namespace

CountDistribution queue_length(const Distribution& service, double rate, Quantity level) {
  constexpr double kUnderflow = 1e-200;
  const double idle = 1 - rate * mean(service);
  const CountTail tail = arrivals_during(service, rate, level + 2);
  const std::vector<double>& a = tail.beyond;
  if (a.empty()) return {0, {1.0}};

  std::vector<double> p{idle};
  Work work("the machine's queue");
  while (static_cast<Quantity>(p.size()) <= level) {
    work.spend(10 + static_cast<double>(std::min(p.size(), a.size())));
    p.push_back(crossings(p, a) / (1 - a[0]));
    if (p.back() < kUnderflow) return {0, std::move(p)};
    if (p.size() % 1024 == 0) require_room(static_cast<double>(p.size()), "the machine's queue");
  }
  const std::vector<double> once = tail_sums(a, tail.rest);
  const std::vector<double> twice = tail_sums(once, tail.rest + tail.rest_depth);
  const double mass = crossings(p, once) / idle;
  const double excess = (crossings(p, twice) + mass * twice[1]) / idle;
  return {0, std::move(p), mass, excess};
}

}  // namespace stockproof::detail
