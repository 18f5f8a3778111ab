// A Poisson process whose rate is constant by periods. Each gap is a draw of mean 1, which is used
// up at the rate of each period that it meets.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "demand/arrival_process.hpp"
#include "stockproof/errors.hpp"
#include "world/timing.hpp"

namespace stockproof::detail {
namespace {

class SeasonalProcess final : public ArrivalProcess {
 public:
  SeasonalProcess(const Schedule<double>& rates, double in_cycle, const Sampler& draw,
                  const engine::StreamKey& key)
      : rates_(rates), in_cycle_(in_cycle), draw_(draw), stream_(key) {}

  bool surge(double from, double to, double factor) override {
    surge_from_ = from;
    surge_to_ = to;
    surge_factor_ = factor;
    return true;
  }

  void fill(ArrivalBlock& block) override {
    draw_(stream_, block.gaps);
    for (double& gap : block.gaps) {
      const double before = time_;
      double left = gap;
      while (left >= rate_ * (end_ - time_)) {
        left -= rate_ * (end_ - time_);
        start_stretch(left);
      }
      time_ += left / rate_;
      gap = time_ - before;
    }
  }

 private:
  // A stretch ends with its period, or where a surge starts or ends.
  void start_stretch(double& left) {
    time_ = end_;
    if (time_ >= (periods_ + 1) * rates_.length) {
      ++periods_;
      entry_ = entry_ + 1 == rates_.by_period.size() ? 0 : entry_ + 1;
      if (left > 2 * in_cycle_ && (surge_from_ == kNever || time_ >= surge_to_)) skip_cycles(left);
    }
    const bool surges = time_ >= surge_from_ && time_ < surge_to_;
    rate_ = rates_.by_period[entry_] * (surges ? surge_factor_ : 1);
    end_ = std::min((periods_ + 1) * rates_.length, surges                ? surge_to_
                                                    : time_ < surge_from_ ? surge_from_
                                                                          : kNever);
  }

  void skip_cycles(double& left) {
    // The count of periods must stay exact.
    const auto entries = static_cast<double>(rates_.by_period.size());
    const double cycles = std::floor(left / in_cycle_) - 1;
    if (periods_ + cycles * entries > 0x1p52) throw NoAnswer("demand is too rare for its schedule");
    left -= cycles * in_cycle_;
    periods_ += cycles * entries;
    time_ = periods_ * rates_.length;
  }

  const Schedule<double>& rates_;
  double in_cycle_;  // the mean count
  const Sampler& draw_;
  BlockStream stream_;
  double surge_from_ = kNever;
  double surge_to_ = kNever;
  double surge_factor_ = 1;
  double time_ = 0;
  double periods_ = 0;  // that have ended
  std::size_t entry_ = 0;
  double rate_ = 0;  // of the present stretch
  double end_ = 0;
};

}  // namespace

ArrivalFactory seasonal_arrivals(const Schedule<double>& rates) {
  const double in_cycle =
      rates.length * std::reduce(rates.by_period.begin(), rates.by_period.end());
  return
      [rates, in_cycle, draw = make_sampler({dist::Exponential{1}})](const engine::StreamKey& key) {
        return std::make_unique<SeasonalProcess>(rates, in_cycle, draw, key);
      };
}

}  // namespace stockproof::detail
