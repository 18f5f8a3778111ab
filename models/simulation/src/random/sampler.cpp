#include "random/sampler.hpp"

#include <boost/random/discrete_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/markov_matrices.hpp"

namespace stockproof::detail {
namespace {

using engine::RandomStream;
using Choice = boost::random::discrete_distribution<std::size_t>;
using PoissonCount = boost::random::poisson_distribution<std::int64_t>;

double unit_exponential(RandomStream& stream) {
  return boost::random::exponential_distribution<double>()(stream);
}

double unit_normal(RandomStream& stream) {
  return boost::random::normal_distribution<double>()(stream);
}

// Marsaglia and Tsang's method, which is several times as fast as Boost's.
class GammaVariate {
 public:
  GammaVariate(double shape, double mean)
      : shape_(shape),
        d_(shape + (shape < 1 ? 1 : 0) - 1.0 / 3),
        c_(1 / std::sqrt(9 * d_)),
        scale_(d_ * mean / shape) {}

  double operator()(RandomStream& stream) const {
    while (true) {
      const double x = unit_normal(stream);
      const double root = 1 + c_ * x;
      if (root <= 0) continue;
      const double v = root * root * root;
      const double u = boost::random::uniform_01<double>()(stream);
      if (u < 1 - 0.0331 * x * x * x * x || std::log(u) < x * x / 2 + d_ * (1 - v + std::log(v)))
        return scale_ * v * (shape_ < 1 ? std::exp(-unit_exponential(stream) / shape_) : 1);
    }
  }

 private:
  double shape_;
  double d_;
  double c_;
  double scale_;
};

// Each overload returns a function from a stream to one draw, before the shift.

auto drawer(const dist::Gamma& d) {
  return GammaVariate(d.shape, d.mean);
}

auto drawer(const dist::Normal& d) {
  return [d](RandomStream& stream) { return d.mean + d.sd * unit_normal(stream); };
}

auto drawer(const dist::Lognormal& d) {
  return [log = log_parameters(d)](RandomStream& stream) {
    return std::exp(log.location + log.scale * unit_normal(stream));
  };
}

auto drawer(const dist::Weibull& d) {
  return [d](RandomStream& stream) {
    return d.scale * std::pow(unit_exponential(stream), 1 / d.shape);
  };
}

auto drawer(const dist::Poisson& d) {
  return [count = PoissonCount(d.mean)](RandomStream& stream) {
    return static_cast<double>(count(stream));
  };
}

auto drawer(const dist::Geometric& d) {
  return [rate = std::log1p(1 / d.mean)](RandomStream& stream) {
    return std::floor(unit_exponential(stream) / rate);
  };
}

// Boost's negative binomial takes only a whole number of successes.
auto drawer(const dist::NegativeBinomial& d) {
  return [mixing = GammaVariate(mixing_shape(d), d.mean)](RandomStream& stream) {
    const double rate = mixing(stream);
    return rate > 0 ? static_cast<double>(PoissonCount(rate)(stream)) : 0.0;
  };
}

auto drawer(const dist::Discrete& d) {
  return [values = d.values, choice = Choice(d.probabilities)](RandomStream& stream) {
    return values[choice(stream)];
  };
}

// The index after the last phase stands for the end.
auto drawer(const dist::PhaseType& d) {
  const std::size_t end = d.initial.size();
  const std::vector<double> exits = exit_rates(d.generator);
  std::vector<double> first = d.initial;
  first.push_back(std::max(0.0, 1 - std::reduce(first.begin(), first.end())));
  std::vector<double> stays;
  std::vector<Choice> moves;
  for (std::size_t phase = 0; phase < end; ++phase) {
    std::vector<double> rates = d.generator[phase];
    stays.push_back(-1 / std::exchange(rates[phase], 0));
    rates.push_back(exits[phase]);
    moves.emplace_back(rates);
  }
  return [end, start = Choice(first), stays, moves](RandomStream& stream) {
    double time = 0;
    for (std::size_t phase = start(stream); phase != end; phase = moves[phase](stream)) {
      time += stays[phase] * unit_exponential(stream);
    }
    return time;
  };
}

// Each overload returns a function that fills a block, before the shift.

template <class Family>
Sampler filler(const Family& family) {
  return [draw = drawer(family)](BlockStream& stream, std::span<double> block) {
    RandomStream local = stream.single;  // lets the state live in registers
    for (double& value : block) value = draw(local);
    stream.single = local;
  };
}

Sampler filler(const dist::Constant& d) {
  return
      [d](BlockStream& /*stream*/, std::span<double> block) { std::ranges::fill(block, d.value); };
}

Sampler filler(const dist::Exponential& d) {
  return
      [d](BlockStream& stream, std::span<double> block) { stream.fill_exponential(block, d.mean); };
}

Sampler filler(const dist::Gamma& d) {
  if (d.shape != std::floor(d.shape) || d.shape > BlockStream::kLargestShape)
    return filler<dist::Gamma>(d);
  return [d](BlockStream& stream, std::span<double> block) {
    stream.fill_erlang(block, static_cast<int>(d.shape), d.mean / d.shape);
  };
}

Sampler filler(const dist::Uniform& d) {
  return [d](BlockStream& stream, std::span<double> block) {
    stream.fill_uniform(block);
    for (double& value : block) value = d.min + (d.max - d.min) * value;
  };
}

// The likeliest component fills the block, and each of the others' places is then drawn again.
Sampler filler(const dist::Mixture& d) {
  std::vector<Sampler> parts;
  for (const Distribution& component : d.components) parts.push_back(make_sampler(component));
  return [parts = std::move(parts), choice = DiscreteSampler(d.weights)](BlockStream& stream,
                                                                         std::span<double> block) {
    std::array<double, kBlock> uniforms;
    stream.fill_uniform({uniforms.data(), block.size()});
    const std::size_t likeliest = choice.pick(0);
    if (block.size() == 1) return parts[choice.pick(uniforms[0])](stream, block);
    parts[likeliest](stream, block);
    const double share = choice.likeliest_share();
    std::array<std::uint8_t, kBlock> others;  // listed first, which takes no branch
    std::size_t count = 0;
    for (std::size_t i = 0; i < block.size(); ++i) {
      others[count] = static_cast<std::uint8_t>(i);
      count += uniforms[i] >= share ? 1 : 0;
    }
    for (const std::size_t i : std::span(others).first(count))
      parts[choice.pick(uniforms[i])](stream, block.subspan(i, 1));
  };
}

}  // namespace

DiscreteSampler::DiscreteSampler(const std::vector<double>& weights) {
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] > 0) indices_.push_back(i);
  }
  std::ranges::stable_sort(indices_, std::greater(), [&](std::size_t i) { return weights[i]; });
  const double total = std::reduce(weights.begin(), weights.end());
  double share = 0;
  for (const std::size_t i : indices_) bounds_.push_back(share += weights[i] / total);
  likeliest_share_ = bounds_.front();
  likeliest_ = indices_.front();
}

void Variates::count_used() {
  sum_ += std::reduce(block_.begin() + counted_, block_.begin() + next_);
  count_ += static_cast<double>(next_ - std::exchange(counted_, next_));
}

void Variates::refill() {
  count_used();
  (*sampler_)(stream_, block_);
  next_ = counted_ = 0;
}

double Variates::take_excess(double mean) {
  count_used();
  return std::exchange(sum_, 0) / mean - std::exchange(count_, 0);
}

Input::Input(const Distribution& distribution) {
  if (const std::optional<double> value = constant_value(distribution)) {
    constant = *value;
  } else {
    sampler = make_sampler(distribution);
    mean = stockproof::mean(distribution);
  }
}

Sampler make_sampler(const Distribution& distribution) {
  const auto& family = distribution.family;
  if (const auto value = constant_value(distribution)) return filler(dist::Constant{*value});
  Sampler fill = std::visit([](const auto& d) { return filler(d); }, family);
  const bool never_negative = std::holds_alternative<dist::Exponential>(family) ||
                              std::holds_alternative<dist::Gamma>(family) ||
                              std::holds_alternative<dist::Mixture>(family);
  if (never_negative && distribution.shift == 0) return fill;
  return [fill = std::move(fill), shift = distribution.shift](BlockStream& stream,
                                                              std::span<double> block) {
    fill(stream, block);
    for (double& value : block) value = std::max(0.0, value + shift);
  };
}

}  // namespace stockproof::detail
