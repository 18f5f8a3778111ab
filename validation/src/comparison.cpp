#include "comparison.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <span>
#include <utility>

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
  bool has_refund = false;
  double noise = 0;        // that rounding may leave in a figure which is truly 0
  double stock_noise = 0;  // that the slack at the end of a period may leave in a mean stock
};

void add_rows(const std::string& node, const Metrics<double>& analytic,
              const Metrics<Estimate>& simulated, std::vector<std::vector<Comparison>>& groups) {
  std::vector<Comparison>& rows = groups.emplace_back();
  for (const auto& [metric, value] : analytic) {
    if (simulated.contains(metric)) rows.push_back({node, metric, value, simulated.at(metric)});
  }
}

void add_period_rows(const Analysis& analysis, const Simulation& simulation,
                     std::vector<std::vector<Comparison>>& groups) {
  if (analysis.by_period.size() != simulation.by_period.size()) return;
  for (std::size_t period = 0; period < analysis.by_period.size(); ++period) {
    add_rows("", analysis.by_period[period].metrics, simulation.by_period[period].metrics, groups);
    for (Comparison& row : groups.back()) row.period = period;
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

// With a refund in it, a cost is no amount from 0 up, and the rules for rare ones do not apply.
void judge_plainly(Comparison& row, const Standard& standard, double allowance) {
  const double difference = std::abs(row.simulated.mean - row.analytic);
  row.tolerance = standard.critical * row.simulated.standard_error +
                  kRounding * std::abs(row.analytic) + allowance;
  row.finding = difference <= row.tolerance ? Finding::kAgree : Finding::kDisagree;
  row.ruled_out = difference + row.tolerance;
}

void judge(Comparison& row, const Standard& standard, double scale, double allowance) {
  if (standard.has_refund && may_be_negative(row.metric) && row.metric != Metric::kSalvageCost)
    return judge_plainly(row, standard, allowance);
  // Every metric is an amount from 0 up, once a fill rate near 1 is read as the share unfilled.
  const bool complement = is_share(row.metric) && row.analytic > 0.5;
  const double exact = complement ? 1 - row.analytic : std::abs(row.analytic);
  const double seen = complement         ? 1 - row.simulated.mean
                      : row.analytic < 0 ? -row.simulated.mean
                                         : std::abs(row.simulated.mean);
  const double rounding =
      kRounding * std::max(std::abs(row.analytic), std::abs(row.simulated.mean)) + standard.noise +
      (row.metric == Metric::kOnHand || row.metric == Metric::kBackorders ? standard.stock_noise
                                                                          : 0);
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
  const bool too_little = exact - seen - margin - allowance > standard.material_share * scale ||
                          (seen > 0 && exact - seen > row.tolerance);
  row.finding = too_much || too_little ? Finding::kDisagree : Finding::kTooRare;
  if (row.finding == Finding::kTooRare) row.tolerance = std::max(row.tolerance, difference);
}

/// What one unit of each amount costs on average, and the horizon as the price of the total.
using Prices = Metrics<double>;

Prices prices_in(const Analysis& analysis, double horizon) {
  Prices prices{{Metric::kTotalCost, horizon}};
  for (const auto& [amount, cost] : {std::pair(Metric::kOnHand, Metric::kHoldingCost),
                                     {Metric::kBackorders, Metric::kBackorderCost},
                                     {Metric::kShortageRate, Metric::kShortageCost},
                                     {Metric::kOrderRate, Metric::kOrderCost},
                                     {Metric::kWasteRate, Metric::kWasteCost}}) {
    const Metrics<double>& metrics = analysis.metrics;
    const bool is_known =
        metrics.contains(amount) && metrics.contains(cost) && metrics.at(amount) > 0;
    prices[amount] = is_known ? metrics.at(cost) / metrics.at(amount) : 0;
  }
  return prices;
}

// In a given period an order or a shortage may be all but certain, and then the rare event is that
// there is none. This rate of such events can go unseen, with the chance of a row's false alarm.
double unseen_events(const Simulation& simulation, const Standard& standard,
                     std::optional<std::size_t> period) {
  if (simulation.by_period.empty()) return 0;
  const PeriodMetrics<Estimate>& last = simulation.by_period.back();
  const double share =
      period ? simulation.by_period[*period].length / (last.time + last.length) : 1;
  return -std::log(standard.row_alarm_rate) /
         (share * simulation.run.horizon * static_cast<double>(simulation.run.replications));
}

// The cost's own spread knows nothing of a part that was barely seen, so it takes on that part's
// extra tolerance.
void judge_group(std::vector<Comparison>& rows, const Standard& standard, const Prices& prices,
                 double unseen, double length) {
  const bool lacks_parts = !rows.empty() && rows.front().period;
  double allowance = 0;
  for (Comparison& row : rows) {
    if (row.metric == Metric::kCost || row.metric == Metric::kTotalCost) continue;
    // One such event changes a count by a unit, or by its whole amount in the period.
    const double effect = row.metric == Metric::kOrderCost ? prices.at(Metric::kOrderRate)
                          : is_cost_part(row.metric)       ? 0
                                                           : std::max(1.0, length * row.analytic);
    judge(row, standard, natural_scale(rows, row.metric), unseen * effect);
    const double extra = row.tolerance - standard.critical * row.simulated.standard_error;
    if (is_cost_part(row.metric) && extra > 0) allowance += extra;
    if (lacks_parts && prices.contains(row.metric) && extra > 0)
      allowance += extra * prices.at(row.metric);
  }
  for (Comparison& row : rows) {
    if (row.metric == Metric::kCost)
      judge(row, standard, natural_scale(rows, row.metric), allowance);
    if (row.metric == Metric::kTotalCost)
      judge(row, standard, natural_scale(rows, row.metric), allowance * prices.at(row.metric));
  }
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
    if (is_cost_part(metric) && margin >= kThinEvidence * std::abs(part.mean)) allowance += margin;
  }
  allowance *= claim.metric == Metric::kCost        ? 1
               : claim.metric == Metric::kTotalCost ? validation.simulation.run.horizon
                                                    : 0;
  const std::array<Comparison, 2> stock{
      {{"", Metric::kOnHand, simulated.at(Metric::kOnHand).mean},
       {"", Metric::kBackorders, simulated.at(Metric::kBackorders).mean}}};
  judge(row, standard, natural_scale(stock, claim.metric), allowance);
  const bool possible = (nearest >= 0 || (standard.has_refund && may_be_negative(claim.metric))) &&
                        (!is_share(claim.metric) || nearest <= 1);
  check.finding = check.against_simulation = possible ? row.finding : Finding::kDisagree;
  check.error = claim.value - check.simulated.mean;
  check.tolerance = row.tolerance + claim.rounding;

  const Analysis& analysis = validation.analysis;
  const Metrics<double>& exact = metrics_at(analysis, claim.node);
  if (!analysis.exact || !exact.contains(claim.metric)) return check;
  check.exact = exact.at(claim.metric);
  check.error = claim.value - *check.exact;
  check.tolerance = claim.rounding + solver_accuracy(analysis) * std::abs(*check.exact) + 1e-12;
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

  add_period_rows(analysis, simulation, groups);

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
                                  : std::numeric_limits<double>::infinity(),
      simulation.metrics.contains(Metric::kSalvageCost), analysis.by_period.empty() ? 0 : 1e-12};
  // One period has only a part of the run, so it may well miss an amount that is large for it.
  Standard of_period = standard;
  of_period.material_share = std::numeric_limits<double>::infinity();
  of_period.stock_noise = 1e-6 * natural_scale(groups.front(), Metric::kOnHand);
  const Prices prices = prices_in(analysis, simulation.run.horizon);

  std::vector<Comparison>& all = validation.comparisons;
  for (std::vector<Comparison>& rows : groups) {
    const std::optional<std::size_t> period = rows.empty() ? std::nullopt : rows.front().period;
    judge_group(rows, period ? of_period : standard, prices,
                unseen_events(simulation, standard, period),
                period ? simulation.by_period[*period].length : 0);
    all.insert(all.end(), rows.begin(), rows.end());
  }
  for (const Claim& claim : claims)
    validation.claims.push_back(check_claim(claim, validation, standard));
}

}  // namespace stockproof::detail
