#include "comparison.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <span>

#include "stockproof/detail/metric_table.hpp"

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

bool is_share(Metric metric) {
  return form_of(metric).unit == MetricUnit::kShare;
}

// What an unseen amount is a share of. Costs have no such scale: a tiny chance can be dear.
double natural_scale(std::span<const Comparison> rows, Metric metric) {
  if (is_share(metric)) return 1;
  if (metric == Metric::kOnHand || metric == Metric::kBackorders) {
    return analytic_value(rows, Metric::kOnHand) + analytic_value(rows, Metric::kBackorders);
  }
  return std::numeric_limits<double>::infinity();
}

void judge(Comparison& row, const Standard& standard, double scale, double allowance) {
  // Every metric is an amount from 0 up, once a fill rate near 1 is read as the share unfilled.
  const bool complement = is_share(row.metric) && row.analytic > 0.5;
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

template <class Result>
const auto& metrics_at(const Result& result, const std::string& node) {
  const auto found =
      std::ranges::find_if(result.nodes, [&](const auto& entry) { return entry.id == node; });
  return found == result.nodes.end() ? result.metrics : found->metrics;
}

// The share by which an exact solver may be off, through truncation or quadrature.
double solver_accuracy(const Analysis& analysis) {
  const bool on_lattice =
      std::ranges::count(analysis.details, "numerical_error", &Detail::name) > 0;
  return on_lattice ? 1e-5 : 1e-7;
}

ClaimCheck check_claim(const Claim& claim, const Validation& validation, const Standard& standard) {
  const Metrics<Estimate>& simulated = metrics_at(validation.simulation, claim.node);
  ClaimCheck check{claim, std::nullopt, simulated.at(claim.metric)};
  const double nearest =
      std::clamp(check.simulated.mean, claim.value - claim.rounding, claim.value + claim.rounding);
  Comparison row{claim.node, claim.metric, nearest, check.simulated};
  double allowance = 0;
  for (const auto& [metric, part] : simulated) {
    const double margin = standard.critical * part.standard_error;
    if (claim.metric == Metric::kCost && is_cost_part(metric) &&
        margin >= kThinEvidence * part.mean)
      allowance += margin;
  }
  const std::array<Comparison, 2> stock{
      {{"", Metric::kOnHand, simulated.at(Metric::kOnHand).mean},
       {"", Metric::kBackorders, simulated.at(Metric::kBackorders).mean}}};
  judge(row, standard, natural_scale(stock, claim.metric), allowance);
  const bool possible = nearest >= 0 && (!is_share(claim.metric) || nearest <= 1);
  check.finding = check.against_simulation = possible ? row.finding : Finding::kDisagree;
  check.error = claim.value - check.simulated.mean;
  check.tolerance = row.tolerance + claim.rounding;

  const Analysis& analysis = validation.analysis;
  const Metrics<double>& exact = metrics_at(analysis, claim.node);
  if (!analysis.exact || !exact.contains(claim.metric)) return check;
  check.exact = exact.at(claim.metric);
  check.error = claim.value - *check.exact;
  check.tolerance = claim.rounding + solver_accuracy(analysis) * *check.exact + 1e-12;
  check.finding = std::abs(check.error) <= check.tolerance ? Finding::kAgree : Finding::kDisagree;
  return check;
}

}  // namespace

void compare_metrics(Validation& validation, std::span<const Claim> claims) {
  const Analysis& analysis = validation.analysis;
  const Simulation& simulation = validation.simulation;
  std::vector<std::vector<Comparison>> groups;
  add_rows("", analysis.metrics, simulation.metrics, groups);
  const std::size_t nodes = std::min(analysis.nodes.size(), simulation.nodes.size());
  for (std::size_t i = 0; nodes > 1 && i < nodes; ++i) {
    add_rows(analysis.nodes[i].id, analysis.nodes[i].metrics, simulation.nodes[i].metrics, groups);
  }

  auto tests = static_cast<double>(claims.size());
  for (const auto& rows : groups) {
    for (const Comparison& row : rows)
      tests += row.analytic != 0 || row.simulated.mean != 0 ? 1 : 0;
  }
  const engine::Diagnosis& diagnosis = simulation.diagnosis;
  const double rate = validation.false_alarm_rate / std::max(tests, 1.0);
  const Standard standard{
      engine::student_critical_value(rate, std::max<std::uint64_t>(diagnosis.sample_count, 2) - 1),
      rate,
      diagnosis.precision_reached ? std::max(kMaterialShare, 2 * simulation.run.precision)
                                  : std::numeric_limits<double>::infinity()};

  std::vector<Comparison>& all = validation.comparisons;
  for (std::vector<Comparison>& rows : groups) {
    judge_group(rows, standard);
    all.insert(all.end(), rows.begin(), rows.end());
  }
  for (const Claim& claim : claims)
    validation.claims.push_back(check_claim(claim, validation, standard));
}

}  // namespace stockproof::detail
