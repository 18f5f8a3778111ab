#include "stockproof/engine/random_stream.hpp"

#include <boost/random/seed_seq.hpp>
#include <cstddef>

namespace stockproof::engine {

RandomStream::RandomStream(const StreamKey& key) {
  std::array<std::uint32_t, 8> words{};
  std::size_t next = 0;
  for (const std::uint64_t field : {key.seed, key.replication, key.entity, key.purpose}) {
    words[next++] = static_cast<std::uint32_t>(field);
    words[next++] = static_cast<std::uint32_t>(field >> 32U);
  }
  // seed_seq mixes poorly when it gives no more words than it takes, so ask for more.
  std::array<std::uint32_t, 24> mixed{};
  boost::random::seed_seq(words.begin(), words.end()).generate(mixed.begin(), mixed.end());
  for (std::size_t i = 0; i < state_.size(); ++i) {
    state_[i] = std::uint64_t{mixed[2 * i]} << 32U | mixed[2 * i + 1];
  }
}

}  // namespace stockproof::engine
