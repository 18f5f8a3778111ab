#include "stockproof/detail/recent_answers.hpp"

#include <type_traits>

#include "stockproof/detail/overloaded.hpp"

namespace stockproof::detail {
namespace {

void append_bytes(const auto& value, std::string& key) {
  static_assert(std::is_trivially_copyable_v<std::remove_cvref_t<decltype(value)>>);
  key.append(reinterpret_cast<const char*>(&value), sizeof value);
}

void append_key(const Distribution& distribution, std::string& key) {
  const auto append_list = [&](const std::vector<double>& values) {
    append_bytes(values.size(), key);
    for (const double value : values) append_bytes(value, key);
  };
  append_bytes(distribution.family.index(), key);
  append_bytes(distribution.shift, key);
  std::visit(Overloaded{[&](const dist::Discrete& d) {
                          append_list(d.values);
                          append_list(d.probabilities);
                        },
                        [&](const dist::Mixture& d) {
                          append_list(d.weights);
                          for (const Distribution& part : d.components) append_key(part, key);
                        },
                        [&](const dist::PhaseType& d) {
                          append_list(d.initial);
                          std::ranges::for_each(d.generator, append_list);
                        },
                        [&](const auto& d) { append_bytes(d, key); }},
             distribution.family);
}

}  // namespace

std::string key_of(const Distribution& distribution, std::initializer_list<double> arguments) {
  std::string key;
  for (const double argument : arguments) append_bytes(argument, key);
  append_key(distribution, key);
  return key;
}

}  // namespace stockproof::detail
