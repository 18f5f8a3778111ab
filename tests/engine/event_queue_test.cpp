#include "stockproof/engine/event_queue.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <map>
#include <random>
#include <tuple>
#include <vector>

namespace stockproof::engine {
namespace {

template <class Queue>
class EveryQueue : public testing::Test {
 protected:
  std::vector<int> drain() {
    std::vector<int> order;
    while (const auto event = queue.next_before(1e9)) order.push_back(*event);
    return order;
  }

  Queue queue;
};

using Queues = testing::Types<EventQueue<int>, FusedEventQueue<int>>;
TYPED_TEST_SUITE(EveryQueue, Queues, );

TYPED_TEST(EveryQueue, OrdersByTimeThenPriorityThenScheduling) {
  this->queue.schedule(2, 0, 5);
  this->queue.schedule(1, 7, 3);
  this->queue.schedule(1, 7, 4);
  this->queue.schedule(1, 2, 2);
  this->queue.schedule(-0.0, 255, 1);
  EXPECT_THAT(this->drain(), testing::ElementsAre(1, 2, 3, 4, 5));
}

TYPED_TEST(EveryQueue, OrdersTiesByEntityBeforeScheduling) {
  this->queue.schedule(1, 4, 0, 5);
  this->queue.schedule(1, 3, (1U << 20U) - 1, 4);
  this->queue.schedule(1, 3, 7, 2);
  this->queue.schedule(1, 3, 7, 3);
  this->queue.schedule(1, 3, 6, 1);
  EXPECT_THAT(this->drain(), testing::ElementsAre(1, 2, 3, 4, 5));
}

TYPED_TEST(EveryQueue, StopsShortOfTheLimitAndMovesTheClockThere) {
  this->queue.schedule(5, 0, 1);
  EXPECT_EQ(this->queue.next_before(5), std::nullopt);
  EXPECT_EQ(this->queue.now(), 5);
  EXPECT_EQ(this->queue.next_before(6), 1);
  EXPECT_EQ(this->queue.now(), 5);
}

TYPED_TEST(EveryQueue, RefusesThePastAndNotANumber) {
  this->queue.next_before(3);
  EXPECT_THROW(this->queue.schedule(2, 0, 1), std::invalid_argument);
  EXPECT_THROW(this->queue.schedule(NAN, 0, 1), std::invalid_argument);
}

TYPED_TEST(EveryQueue, CancelledEventsDoNotPileUp) {
  this->queue.schedule(1, 0, 7);
  for (int i = 0; i < 10'000; ++i) this->queue.cancel(this->queue.schedule(1e6 + i, 0, i));
  EXPECT_LT(this->queue.stored(), 100);
  EXPECT_THAT(this->drain(), testing::ElementsAre(7));
}

// The reference is a sorted map. Ids are cancelled at random, whether pending, past or cancelled.
TYPED_TEST(EveryQueue, MatchesASortedMapUnderRandomUse) {
  using Key = std::tuple<double, int, int>;
  std::mt19937_64 random(1);
  std::map<Key, int> reference;
  std::vector<std::pair<EventId, Key>> ids;
  for (int step = 0; step < 30'000; ++step) {
    const auto action = random() % 10;
    if (action < (step % 4000 < 2000 ? 6U : 2U)) {
      const double time = this->queue.now() + static_cast<double>(random() % 8);
      const auto priority = static_cast<std::uint8_t>(random() % 3);
      ids.emplace_back(this->queue.schedule(time, priority, step), Key{time, priority, step});
      reference[ids.back().second] = step;
    } else if (action < 7 && !ids.empty()) {
      const auto& [id, key] =
          ids[ids.size() - 1 - random() % std::min<std::size_t>(ids.size(), 50)];
      this->queue.cancel(id);
      reference.erase(key);
    } else if (!reference.empty()) {
      ASSERT_LE(this->queue.next_event_time(), std::get<0>(reference.begin()->first));
      ASSERT_EQ(this->queue.next_before(1e9), reference.begin()->second);
      reference.erase(reference.begin());
    }
  }
  EXPECT_EQ(this->drain().size(), reference.size());
}

}  // namespace
}  // namespace stockproof::engine
