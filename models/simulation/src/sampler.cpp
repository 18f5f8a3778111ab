#include "sampler.hpp"

#include <boost/random/discrete_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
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

double gamma_variate(RandomStream& stream, double shape, double mean) {
  return boost::random::gamma_distribution<double>(shape, mean / shape)(stream);
}

// Each overload returns a function from a stream to one draw, before the shift.

auto drawer(const dist::Constant& d) {
  return [d](RandomStream& /*stream*/) { return d.value; };
}

auto drawer(const dist::Exponential& d) {
  return [d](RandomStream& stream) { return d.mean * unit_exponential(stream); };
}

auto drawer(const dist::Gamma& d) {
  return [d](RandomStream& stream) { return gamma_variate(stream, d.shape, d.mean); };
}

auto drawer(const dist::Uniform& d) {
  return [d](RandomStream& stream) {
    return d.min + (d.max - d.min) * boost::random::uniform_01<double>()(stream);
  };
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
  return [mean = d.mean, shape = mixing_shape(d)](RandomStream& stream) {
    const double rate = gamma_variate(stream, shape, mean);
    return rate > 0 ? static_cast<double>(PoissonCount(rate)(stream)) : 0.0;
  };
}

auto drawer(const dist::Discrete& d) {
  return [values = d.values, choice = Choice(d.probabilities)](RandomStream& stream) {
    return values[choice(stream)];
  };
}

auto drawer(const dist::Mixture& d) {
  std::vector<Sampler> parts;
  for (const Distribution& component : d.components) parts.push_back(make_sampler(component));
  return [parts = std::move(parts), choice = Choice(d.weights)](RandomStream& stream) {
    double draw = 0;
    parts[choice(stream)](stream, {&draw, 1});
    return draw;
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

}  // namespace

Sampler make_sampler(const Distribution& distribution) {
  const auto in_blocks = [shift = distribution.shift](const auto& family) -> Sampler {
    return [shift, draw = drawer(family)](RandomStream& stream, std::span<double> block) {
      RandomStream local = stream;  // lets the state live in registers
      for (double& value : block) value = std::max(0.0, draw(local) + shift);
      stream = local;
    };
  };
  return std::visit(in_blocks, distribution.family);
}

}  // namespace stockproof::detail
