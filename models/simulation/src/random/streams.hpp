#pragma once

#include <cstdint>
#include <string_view>

#include "stockproof/engine/random_stream.hpp"

namespace stockproof::detail {

/// The numbers are part of what a seed means: add to them, and never change one.
enum class Purpose : std::uint64_t {
  kArrivals = 1,
  kSizes = 2,
  kLeadTimes = 3,
  kProductionTimes = 4,
  kSetupTimes = 5,
  kLives = 6,
  kUptimes = 7,
  kDowntimes = 8,
  kShocks = 9,
};

/// The streams of one copy of a node in one replication. They follow its id, not its place in the
/// list, so that editing the rest of a scenario leaves them alone.
class Streams {
 public:
  Streams(std::uint64_t seed, std::uint64_t replication, std::string_view id, std::int64_t copy)
      : key_{seed, replication, fnv1a(id), static_cast<std::uint64_t>(copy) << 16U} {}

  [[nodiscard]] engine::StreamKey key(Purpose purpose) const {
    engine::StreamKey key = key_;
    key.purpose |= static_cast<std::uint64_t>(purpose);
    return key;
  }

 private:
  // std::hash differs between standard libraries.
  static std::uint64_t fnv1a(std::string_view text) {
    std::uint64_t hash = 0xcbf29ce484222325;
    for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
    return hash;
  }

  engine::StreamKey key_;
};

}  // namespace stockproof::detail
