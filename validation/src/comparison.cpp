#include "comparison.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

namespace stockproof::detail {
namespace {

constexpr double kRounding = 1e-9;
// An estimate whose margin is this large beside itself rests on a few dozen sightings at most.
constexpr double kThinEvidence = 0.5;
// A share of demand or stock this large is no rare event, and a precise run must have seen it.
constexpr double kMaterialShare = 0.01;

struct Standard {
  double critical = 0;        // in standard errors
  double row_alarm_rate = 0;  // Bonferroni's share of the whole
  double material_share = 0;  // infinite if the run was too short to judge by absence
};

void add_rows(const std::string& node, const Metrics<double>& analytic,
              const Metrics<Estimate>& simulated, std::vector<std::vector<Comparison>>& groups) {
  std::vector<Comparison>& rows = groups.emplace_back();
  for (const auto& [metric, value] : analytic) {
    if (simulated.contains(metric)) rows.push_back({node, metric, value, simulated.at(metric)});
  }
}

double analytic_value(std::span<const Comparison> rows, Metric metric) {
  const auto row = std::ranges::find(rows, metric, &Comparison::metric);
  return row == rows.end() ? 0 : row->analytic;
}

// What an unseen amount is a share of. Costs have no such scale: a tiny chance can be dear.
double natural_scale(std::span<const Comparison> rows, Metric metric) {
  if (metric == Metric::kFillRate) return 1;
  if (metric == Metric::kOnHand || metric == Metric::kBackorders) {
    return analytic_value(rows, Metric::kOnHand) + analytic_value(rows, Metric::kBackorders);
  }
  return std::numeric_limits<double>::infinity();
}

void judge(Comparison& row, const Standard& standard, double scale, double allowance) {
  // Every metric is an amount from 0 up, once a fill rate near 1 is read as the share unfilled.
  const bool complement = row.metric == Metric::kFillRate && row.analytic > 0.5;
  const double exact = complement ? 1 - row.analytic : row.analytic;
  const double seen = complement ? 1 - row.simulated.mean : row.simulated.mean;
  const double rounding = kRounding * std::max(row.analytic, row.simulated.mean);
  const double margin = standard.critical * row.simulated.standard_error + rounding;
  const double difference = std::abs(seen - exact);

  // A run that sees too little of a skewed amount also sees too little of its spread.
  row.tolerance = margin * (seen > 0 ? std::max(1.0, exact / seen) : 1) + allowance;
  const bool thin = margin >= kThinEvidence * seen && std::max(seen, exact) > rounding;
  if (!thin) {
    row.finding = difference <= row.tolerance ? Finding::kAgree : Finding::kDisagree;
    row.ruled_out = difference + row.tolerance;
    return;
  }
  // By Markov's inequality an amount is this far above its mean no more often than the alarm rate.
  const bool too_much = seen > std::min(exact + margin, exact / standard.row_alarm_rate + rounding);
  const bool too_little = exact - seen - margin > standard.material_share * scale ||
                          (seen > 0 && exact - seen > row.tolerance);
  row.finding = too_much || too_little ? Finding::kDisagree : Finding::kTooRare;
  if (row.finding == Finding::kTooRare) row.tolerance = std::max(row.tolerance, difference);
}

// The cost's own spread knows nothing of a part that was barely seen, so it takes on that part's
// extra tolerance.
void judge_group(std::vector<Comparison>& rows, const Standard& standard) {
  double allowance = 0;
  for (Comparison& row : rows) {
    if (row.metric == Metric::kCost) continue;
    judge(row, standard, natural_scale(rows, row.metric), 0);
    const double extra = row.tolerance - standard.critical * row.simulated.standard_error;
    if (is_cost_part(row.metric) && extra > 0) allowance += extra;
  }
  const auto cost = std::ranges::find(rows, Metric::kCost, &Comparison::metric);
  if (cost != rows.end()) judge(*cost, standard, natural_scale(rows, Metric::kCost), allowance);
}

}  // namespace

std::vector<Comparison> compare_metrics(const Analysis& analysis, const Simulation& simulation) {
  std::vector<std::vector<Comparison>> groups;
  add_rows("", analysis.metrics, simulation.metrics, groups);
  const std::size_t nodes = std::min(analysis.nodes.size(), simulation.nodes.size());
  for (std::size_t i = 0; nodes > 1 && i < nodes; ++i) {
    add_rows(analysis.nodes[i].id, analysis.nodes[i].metrics, simulation.nodes[i].metrics, groups);
  }

  double tests = 0;
  for (const auto& rows : groups) {
    for (const Comparison& row : rows)
      tests += row.analytic != 0 || row.simulated.mean != 0 ? 1 : 0;
  }
  const engine::Diagnosis& diagnosis = simulation.diagnosis;
  const double rate = kFalseAlarmRate / std::max(tests, 1.0);
  const Standard standard{
      engine::student_critical_value(rate, std::max<std::uint64_t>(diagnosis.sample_count, 2) - 1),
      rate,
      diagnosis.precision_reached ? std::max(kMaterialShare, 2 * simulation.run.precision)
                                  : std::numeric_limits<double>::infinity()};

  std::vector<Comparison> all;
  for (std::vector<Comparison>& rows : groups) {
    judge_group(rows, standard);
    all.insert(all.end(), rows.begin(), rows.end());
  }
  return all;
}

}  // namespace stockproof::detail
