// A catalogue has too many items for a drawing of each, so the page holds their figures and draws
// the few that are in view.

#include <algorithm>
#include <map>

#include "json_parts.hpp"
#include "plan_output.hpp"
#include "stockproof/detail/policy_json.hpp"

namespace stockproof::detail {
namespace {

// Each figure is one or two digits of base 64, counted in steps from the least. A dot is missing.
class PathCode {
 public:
  PathCode(std::initializer_list<const std::vector<float>*> paths, int digits)
      : paths_(paths), digits_(digits) {
    double most = 0;
    bool is_whole = true;
    for (const std::vector<float>* path : paths_) {
      for (const double value : *path) {
        least_ = std::fmin(least_, value);
        most = std::fmax(most, value);
        is_whole = is_whole && !(value > std::floor(value));
      }
    }
    step_ = std::max((most - least_) / (std::pow(64, digits) - 1), 1e-9);
    if (is_whole) step_ = std::ceil(step_);
  }

  [[nodiscard]] Json json() const {
    constexpr std::string_view kDigits =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    Json all{static_cast<float>(least_), step_};
    if (step_ == std::floor(step_)) all = {std::llround(least_), std::llround(step_)};
    for (const std::vector<float>* path : paths_) {
      std::string text;
      for (const double value : *path) {
        const auto code = static_cast<std::size_t>(
            std::isnan(value) ? 0 : std::llround((value - least_) / step_));
        if (digits_ > 1) text += std::isnan(value) ? '.' : kDigits[code / 64];
        text += std::isnan(value) ? '.' : kDigits[code % 64];
      }
      all.push_back(std::move(text));
    }
    return all;
  }

 private:
  std::vector<const std::vector<float>*> paths_;
  int digits_;
  double least_ = 0;
  double step_;
};

// Many items share a note or a model, which is written once.
class Phrases {
 public:
  std::size_t number_of(const std::string& phrase) {
    const auto [entry, is_new] = numbers_.try_emplace(phrase, numbers_.size());
    if (is_new) all_.push_back(phrase);
    return entry->second;
  }
  Json numbers_of(const std::vector<std::string>& phrases) {
    Json numbers = Json::array();
    for (const std::string& phrase : phrases) numbers.push_back(number_of(phrase));
    return numbers;
  }
  [[nodiscard]] const std::vector<std::string>& all() const { return all_; }

 private:
  std::map<std::string, std::size_t> numbers_;
  std::vector<std::string> all_;
};

Json short_figure(double value, double scale) {
  return number_json(std::round(value * scale) / scale);
}

}  // namespace

std::string item_charts(const CataloguePlan& plan) {
  constexpr std::size_t kMostInDetail = 1000;
  const int digits = plan.items.size() <= kMostInDetail ? 2 : 1;
  Phrases phrases;
  Json items = Json::array();
  std::vector<std::string> labels;
  for (const ItemPlan& item : plan.items) {
    const ItemPaths& paths = item.paths;
    while (labels.size() < paths.low.size())
      labels.push_back(plan.label(static_cast<double>(paths.first + labels.size())));
    Json holdout = Json::array();
    for (const Performance& part :
         {item.holdout.delivered, item.holdout.promised, item.holdout.current}) {
      if (std::isnan(part.cost)) continue;
      holdout.push_back(short_figure(part.cost, part.cost < 10 ? 1000 : 10));
      holdout.push_back(short_figure(100 * part.fill_rate, 10));
    }
    items.push_back(Json::array(
        {item.name, short_figure(item.today.order, 1e6), phrases.number_of(item.model),
         phrases.numbers_of(item.flags),
         phrases.numbers_of(item.problem.empty() ? item.notes : std::vector{item.problem}),
         std::move(holdout), PathCode({&paths.sales, &paths.low, &paths.high}, digits).json(),
         PathCode({&paths.stock}, digits).json()}));
  }
  std::string html = R"(<script type="application/json" id="plan">)";
  const Json all{{"digits", digits},
                 {"holdout", plan.holdout},
                 {"labels", labels},
                 {"phrases", phrases.all()},
                 {"items", std::move(items)}};
  for (const char c : json_text(all))
    c == '<' ? html += "\\u003c" : html += c;  // a name could end the element
  const std::vector<std::pair<std::string_view, std::string_view>> page{
#include "item_charts.inc"
  };
  return html + "</script>\n" + std::string(page.front().second);
}

}  // namespace stockproof::detail
