#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "report/charts.hpp"
#include "stockproof/engine/random_stream.hpp"
#include "stockproof/frontend/table.hpp"

namespace stockproof::detail {
namespace {

double number_in(const Cell& cell) {
  const double* number = std::get_if<double>(&cell);
  return number != nullptr ? *number : NAN;
}

/// The values of one input, gathered in at most a given number of groups.
class Grouping {
 public:
  Grouping(const std::vector<Row>& rows, std::size_t place, std::string label)
      : place_(place), label_(std::move(label)) {
    for (const Row& row : rows) ranks_[row[place]];
    for (auto& [value, rank] : ranks_) {
      rank = values_.size();
      values_.push_back(value);
      numeric_ = numeric_ && !std::isnan(number_in(value));
    }
  }

  [[nodiscard]] const std::string& label() const { return label_; }
  [[nodiscard]] bool numeric() const { return numeric_; }
  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] std::size_t groups(std::size_t most) const {
    return (size() + stride(most) - 1) / stride(most);
  }
  [[nodiscard]] std::size_t group_of(const Row& row, std::size_t most) const {
    return ranks_.at(row[place_]) / stride(most);
  }
  [[nodiscard]] bool leads_group(const Row& row, std::size_t most) const {
    return ranks_.at(row[place_]) % stride(most) == 0;
  }
  [[nodiscard]] double value_in(const Row& row) const {
    return numeric_ ? number_in(row[place_]) : static_cast<double>(ranks_.at(row[place_]));
  }

  [[nodiscard]] std::vector<std::string> names(std::size_t most, bool of_leaders = false) const {
    const auto shown = [&](std::size_t i) {
      return numeric_ ? format_number(number_in(values_[i])) : text_of(values_[i]);
    };
    std::vector<std::string> all;
    for (std::size_t first = 0; first < size(); first += stride(most)) {
      const std::size_t last = std::min(first + stride(most), size()) - 1;
      all.push_back(shown(first) + (last > first && !of_leaders ? "\u2013" + shown(last) : ""));
    }
    return all;
  }

 private:
  [[nodiscard]] std::size_t stride(std::size_t most) const { return (size() + most - 1) / most; }

  std::size_t place_;
  std::string label_;
  bool numeric_ = true;
  std::vector<Cell> values_;
  std::map<Cell, std::size_t> ranks_;
};

struct Outcome {
  std::string name;
  std::size_t place;  // in a sampled row; its half-width comes next
};

struct CellMean {
  double count = 0;
  double x = 0;
  double y = 0;
  double half_width = NAN;

  void add(double at, const Row& row, const Outcome& outcome) {
    const double value = number_in(row[outcome.place]);
    if (!std::isfinite(value)) return;
    x += (at - x) / ++count;
    y += (value - y) / count;
    half_width = count == 1 ? number_in(row[outcome.place + 1]) : NAN;
  }
};

std::string caption_for(const std::vector<CellMean>& cells) {
  if (std::ranges::any_of(cells, [](const CellMean& cell) { return cell.count > 1; }))
    return "Where several cases fall together, their mean is shown.";
  return "";
}

Chart lines_of(const std::vector<Row>& rows, const Outcome& outcome, const Grouping& x,
               const Grouping* by) {
  constexpr std::size_t kMostPoints = 60;
  constexpr std::size_t kMostLines = 7;
  const std::size_t points = x.groups(kMostPoints);
  // Of a grid's many values some are picked; scattered values are grouped.
  const bool picks = by != nullptr && 4 * by->size() <= rows.size();
  const std::vector<std::string> names =
      by != nullptr ? by->names(kMostLines, picks) : std::vector<std::string>(1);
  std::vector<CellMean> cells(points * names.size());
  for (const Row& row : rows) {
    if (picks && !by->leads_group(row, kMostLines)) continue;
    const std::size_t line = by != nullptr ? by->group_of(row, kMostLines) : 0;
    cells[line * points + x.group_of(row, kMostPoints)].add(x.value_in(row), row, outcome);
  }
  Chart chart{outcome.name + " by " + x.label(), caption_for(cells), x.label(), outcome.name};
  if (by != nullptr) chart.caption += " The legend gives " + by->label() + ".";
  if (std::ranges::any_of(cells, [](const CellMean& cell) { return cell.half_width > 0; }))
    chart.caption += " Intervals are 95%.";
  if (!x.numeric()) chart.categories = x.names(kMostPoints);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (i % points == 0)
      chart.series.push_back({names[i / points], x.numeric() ? Mark::kLine : Mark::kPoints});
    if (cells[i].count > 0)
      chart.series.back().points.push_back(
          with_interval(cells[i].x, {cells[i].y, cells[i].half_width}));
  }
  return chart;
}

Chart heat_of(const std::vector<Row>& rows, const Outcome& outcome, const Grouping& x,
              const Grouping& y) {
  constexpr std::size_t kMostColumns = 36;
  constexpr std::size_t kMostRows = 20;
  std::vector<CellMean> cells(x.groups(kMostColumns) * y.groups(kMostRows));
  for (const Row& row : rows)
    cells[y.group_of(row, kMostRows) * x.groups(kMostColumns) + x.group_of(row, kMostColumns)].add(
        0, row, outcome);
  Chart chart{fmt::format("{} by {} and {}", outcome.name, x.label(), y.label()),
              caption_for(cells),
              x.label(),
              y.label(),
              {},
              x.names(kMostColumns),
              {outcome.name, y.names(kMostRows)}};
  for (const CellMean& cell : cells) chart.heat.values.push_back(cell.count > 0 ? cell.y : NAN);
  return chart;
}

bool is_plotted(const std::string& column) {
  return column == "cost" || column == "fill_rate" || column.ends_with("_relative_error") ||
         (column.starts_with("details.") && !column.ends_with("_half_width"));
}

}  // namespace

void SweepSample::add(const Row& row, const SweepSummary& summary) {
  constexpr std::size_t kMostListed = 50;
  constexpr std::size_t kMostSampled = 40'000;
  if (first_rows_.size() < kMostListed) first_rows_.push_back(row);
  Row kept(row.begin() + 1, row.begin() + 1 + static_cast<std::ptrdiff_t>(summary.input_count));
  columns_.clear();
  for (std::size_t i = summary.input_count + 1; i < row.size(); ++i) {
    if (!is_plotted(summary.columns[i])) continue;
    columns_.push_back(i);
    kept.insert(kept.end(), {row[i], summary.cell(row, summary.columns[i] + "_half_width")});
  }
  if (sample_.size() < kMostSampled) return sample_.push_back(std::move(kept));
  // Each row so far is as likely as any other to be in the sample.
  const std::uint64_t place =
      engine::RandomStream(engine::StreamKey{summary.finished})() % summary.finished;
  if (place < kMostSampled) sample_[place] = std::move(kept);
}

Charts SweepSample::charts(const SweepSummary& summary) const {
  constexpr std::size_t kMostCategories = 24;
  std::vector<Grouping> inputs;
  for (std::size_t i = 0; i < summary.input_count; ++i) {
    const std::string& name = summary.columns[i + 1];
    if (std::ranges::count(summary.labels, name) > 0 || name.starts_with("claims")) continue;
    Grouping input(sample_, i, name);
    if (input.size() > 1 && (input.numeric() || input.size() <= kMostCategories))
      inputs.push_back(std::move(input));
  }
  std::ranges::stable_sort(inputs, std::greater(), [](const Grouping& input) {
    return std::pair(input.numeric(), input.size());
  });
  // Two inputs that move together give no grid.
  const Grouping* second = nullptr;
  for (std::size_t i = 1; i < inputs.size() && second == nullptr; ++i) {
    std::set<std::pair<std::size_t, std::size_t>> met;
    for (const Row& row : sample_)
      met.emplace(inputs[0].group_of(row, 8), inputs[i].group_of(row, 8));
    if (2 * met.size() > inputs[0].groups(8) * inputs[i].groups(8)) second = &inputs[i];
  }
  Charts charts;
  for (std::size_t i = 0; i < std::min<std::size_t>(columns_.size(), 4); ++i) {
    const Outcome outcome{summary.columns[columns_[i]], summary.input_count + 2 * i};
    std::vector<double> values;
    for (const Row& row : sample_) values.push_back(number_in(row[outcome.place]));
    if (std::ranges::none_of(values, [](double value) { return std::isfinite(value); })) continue;
    charts.push_back(inputs.empty() ? histogram_chart(outcome.name, values, "cases")
                                    : lines_of(sample_, outcome, inputs[0], second));
    if (second != nullptr) charts.push_back(heat_of(sample_, outcome, inputs[0], *second));
  }
  for (Chart& chart : charts) {
    if (sample_.size() < summary.finished)
      chart.caption += fmt::format(" Drawn from a random {} of the cases.", sample_.size());
  }
  return charts;
}

}  // namespace stockproof::detail
